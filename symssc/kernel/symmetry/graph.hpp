// The coloured graph whose automorphisms are the formula's symmetries.
#pragma once

#include "formula/cnf.hpp"

namespace symssc {

// The first vertices are the literals, by their own numbers. An edge between two of them is a
// binary clause; the link to the complement is implicit, so nothing can be confused with it.
// Each further vertex is a wide clause, or a whole at-most-one, linear or XOR constraint.
// The other clauses are hyperedges: they are many, and a vertex costs far more to refine.
struct Graph {
    // Linear constraints take the colours from `kLinear` on.
    enum Colour : uint32_t { kUnused, kLiteral, kUnit, kClause, kAtMostOne, kXor, kLinear };

    // An XOR vertex is joined to both literals of its variables and knows nothing of signs.
    // For one folded from clauses a point must supply them; see `colouring`. For one that was
    // given as such, refinement does.
    Graph(const Index& index, bool fold_xors);

    uint32_t size() const { return uint32_t(colours.size()); }
    // The true literals and the violated XOR constraints.
    std::vector<uint32_t> colouring(const Point& point) const;

    uint32_t literal_count;
    std::vector<uint32_t> colours;
    Lists edges;
    Lists hyperedges, hyperedges_of;          // their literals; and by literal, their indices
    const Lists &given_xors, &given_xors_of;  // as in the index
    uint32_t first_given_xor;                 // its vertex

private:
    void add_inequalities(const Inequalities& linear, Lists& members);

    std::vector<uint8_t> parities_;  // of the folded XOR vertices, which come last
};

}  // namespace symssc
