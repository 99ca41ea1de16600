// A formula as the search for near symmetries reads it. Hashes stand for constraints here, since
// any part of a formula is sound to refute.
#pragma once

#include <unordered_map>

#include "symmetry/permutation.hpp"

namespace symssc {

// Clauses come first, and then the linear constraints.
class Pattern {
public:
    static constexpr uint32_t kMissing = UINT32_MAX;
    struct Edge {
        uint32_t to, type;
        bool operator<(Edge other) const {
            return std::pair(to, type) < std::pair(other.to, other.type);
        }
    };
    // What a permutation does to the constraints that hold a moved literal.
    struct Action {
        std::vector<std::pair<uint32_t, uint32_t>> images;  // each, and its image or kMissing
        double loss = 1;  // the share of their literals whose constraint has no image
    };

    explicit Pattern(SharedCnf formula);

    uint32_t size() const { return uint32_t(keys_.size()); }
    Span literals(uint32_t constraint) const;
    bool holds(uint32_t constraint, const Point& point) const;
    uint32_t occurrences(uint32_t v) const {
        return terms_[2 * v].size() + terms_[2 * v + 1].size();
    }
    // Of equal constraints, the one that stands for all.
    uint32_t first_copy(uint32_t constraint) const { return by_key_.at(keys_[constraint]); }
    // Its constraints that the other has too.
    std::vector<uint32_t> common(const Pattern& other) const;
    // The constraints by their length and bound, rarest first, while a kind is so small.
    // One that holds most variables belongs to the problem.
    std::vector<std::vector<uint32_t>> rare_kinds(size_t most_literals) const;
    // The constraints of comparisons such as a lex-leader's: long chains of helper variables, in
    // which many constraints hold two of the problem's variables. A counter's hold only one.
    std::vector<uint32_t> chains() const;
    Action action(const Permutation& permutation);

    // The graph joins the literals of each short constraint, with a type for all that two share.
    // A long constraint is a vertex. It has an even number, so that each vertex has a complement.
    uint32_t vertices() const { return literal_count + 2 * uint32_t(longs_.size()); }
    const std::vector<Edge>& edges(uint32_t vertex);

    const SharedCnf cnf;
    const uint32_t literal_count;
    uint64_t work = 0;

private:
    uint64_t weight(uint32_t term) const;
    uint64_t hash(uint32_t term, Lit literal) const { return mix(weight(term) + literal); }
    uint32_t first_term(uint32_t constraint) const;

    Lists terms_;                  // by literal, of the first copies
    std::vector<uint32_t> owner_;  // by term
    std::vector<uint32_t> longs_;
    std::vector<uint64_t> kinds_, keys_, shifts_;
    std::unordered_map<uint64_t, uint32_t> by_key_;
    std::vector<std::vector<Edge>> edges_;
    std::vector<uint32_t> types_;
    Marks touched_, near_;
};

}  // namespace symssc
