#pragma once

#include <algorithm>

#include "linear.hpp"

namespace checker {

// Sorted clauses in order of arrival, without repeats.
class ClauseSet {
public:
    bool insert(const Literal* first, size_t size) {
        size_t& entry = slot(first, size);
        if (entry) return false;
        entry = words.size() + 1;
        words.push_back(Literal(size));
        words.insert(words.end(), first, first + size);
        if (2 * ++count_ < slots_.size()) return true;
        slots_.assign(2 * slots_.size(), 0);
        for (size_t at = 0; at < words.size(); at += 1 + words[at])
            slot(words.data() + at + 1, words[at]) = at + 1;
        return true;
    }

    bool contains(const Clause& clause) { return slot(clause.data(), clause.size()); }

    std::vector<Literal> words;  // each clause's size, then its literals

private:
    size_t& slot(const Literal* first, size_t size) {
        uint64_t hash = 0;
        for (size_t i = 0; i < size; ++i)
            hash = (hash ^ (hash >> 32) ^ first[i]) * 0x9e3779b97f4a7c15ULL;
        for (size_t at = hash >> 24;; ++at) {
            size_t& entry = slots_[at & (slots_.size() - 1)];
            if (!entry) return entry;
            if (words[entry - 1] == size && std::equal(first, first + size, words.data() + entry))
                return entry;
        }
    }

    std::vector<size_t> slots_ = std::vector<size_t>(64);
    size_t count_ = 0;
};

}  // namespace checker
