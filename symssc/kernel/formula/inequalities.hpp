// Linear constraints: the weights of the true literals add up to at least a bound.
#pragma once

#include <unordered_map>

#include "formula/lists.hpp"
#include "formula/weight.hpp"

namespace symssc {

// A term is a position in `literals.items`. In a constraint the variables ascend.
struct Inequalities {
    Lists literals;
    std::vector<Weight> weights;  // by term; none is 0
    std::vector<Weight> bounds;

    uint32_t size() const { return literals.size(); }
    uint32_t first_term(uint32_t constraint) const { return literals.starts[constraint]; }
    uint32_t end_term(uint32_t constraint) const { return literals.starts[constraint + 1]; }
    Lit literal(uint32_t term) const { return literals.items[term]; }

    void add_term(Lit literal, const Weight& weight) {
        literals.items.push_back(literal);
        weights.push_back(weight);
    }
    void close(const Weight& bound) {
        literals.close();
        bounds.push_back(bound);
    }
    void append(const Inequalities& others, uint32_t constraint);
};

// The constraints as a set, without those that always hold or never do.
struct InequalityIndex : Inequalities {
    InequalityIndex(const Inequalities& given, uint32_t literal_count);

    bool has_contradiction = false;
    std::vector<Weight> slacks;    // how much weight may be false
    std::vector<Weight> heaviest;  // by constraint
    std::vector<uint32_t> owner;   // by term: its constraint
    Lists terms_of;                // by literal

    // Whether the set holds a constraint of `from`, once its literals are replaced by `renamed`.
    bool has(const Inequalities& from, uint32_t constraint, Span renamed) const;

private:
    std::unordered_multimap<uint64_t, uint32_t> by_hash_;
};

}  // namespace symssc
