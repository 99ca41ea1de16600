// The `m` lines of a lex-leader block. Each clause comes with a word in the block's permutations,
// whose image of any point that falsifies the clause is better. So the best model satisfies it.
#pragma once

#include <algorithm>
#include <climits>
#include <map>
#include <unordered_map>
#include <vector>

#include "words.hpp"

namespace checker {

class Leaders {
public:
    explicit Leaders(const std::vector<int>& order) : size_(order.size()), holds_(2 * size_) {
        for (uint32_t k = 0; k < size_; ++k) {
            require(order[k] != 0 && order[k] != INT_MIN, "the order holds no literal here");
            places_[order[k]] = 2 * k, places_[-order[k]] = 2 * k + 1;
        }
    }

    void add(const std::map<int, int>& images) {
        require((maps_.size() + 1) * size_ <= kMostImages, "the permutations are past the limit");
        std::vector<uint32_t>& map = maps_.emplace_back(2 * size_);
        for (uint32_t literal = 0; literal < map.size(); ++literal) map[literal] = literal;
        for (auto [from, to] : images) map[place(from)] = place(to), map[place(-from)] = place(-to);
    }

    size_t count() const { return maps_.size(); }

    // Takes the `m` lines at the start of the text. Returns how many bytes they have.
    size_t feed(std::string_view text) {
        size_t at = 0;
        for (size_t end; at < text.size(); at = end + 1) {
            end = std::min(text.find('\n', at), text.size());
            Words words(text.substr(at, end - at));
            if (!words.take('m')) return at;
            ++lines;
            check(words);
        }
        return text.size();
    }

    std::vector<int> clauses;  // each followed by 0
    uint64_t lines = 0;

private:
    static constexpr size_t kMostImages = 1 << 27;

    uint32_t place(int literal) const {
        auto found = places_.find(literal);
        require(found != places_.end(), "the order lacks a variable");
        return found->second;
    }

    void check(Words& words) {
        while (int literal = words.number())
            holds_[place(literal)] = lines, clauses.push_back(literal);
        clauses.push_back(0);
        word_.clear();
        while (int number = words.number()) {
            require(number > 0 && size_t(number) <= maps_.size(), "there is no such permutation");
            word_.push_back(maps_[size_t(number) - 1].data());
        }
        require(words.ended(), "the line goes on after its word");
        auto image = [&](uint32_t literal) {
            for (const uint32_t* map : word_) literal = map[literal];
            return literal;
        };
        for (uint32_t own = 0; own < 2 * size_; own += 2) {
            uint32_t to = image(own);
            if (to == own) continue;
            bool is_false = holds_[own] == lines, is_true = holds_[to ^ 1] == lines;
            if (is_false && is_true) return;
            // The second half of a swap ties whenever the first does.
            if (!is_false && !is_true && !(to < own && image(to) == own)) break;
        }
        require(false, "the word does not improve each point that falsifies the clause");
    }

    size_t size_;
    std::unordered_map<int, uint32_t> places_;
    std::vector<std::vector<uint32_t>> maps_;
    std::vector<uint64_t> holds_;  // by literal: the last line whose clause had it
    std::vector<const uint32_t*> word_;
};

}  // namespace checker
