// A group given by generators: its orbits on literals, and elements that realise them.
#pragma once

#include "formula/propagator.hpp"
#include "symmetry/permutation.hpp"

namespace symssc {

// `first`, then `second`.
Permutation product(const Permutation& first, const Permutation& second);

class Group {
public:
    Group(uint32_t variables, std::vector<Permutation> generators);

    // The generators that map the assigned literals onto themselves, without their moves on those.
    // If they were symmetries of the formula, they are symmetries of what remains of it.
    Group surviving(const Propagator& state) const;
    // The orbits of more than one literal. In each, the literal that fewest generators move is
    // first.
    const Lists& orbits() const { return orbits_; }
    // For each orbit, the longest remaining clause inside it, or an empty list. A linear constraint
    // counts for the shortest that it implies.
    Lists enclosed_clauses(Propagator& state, Span preferred) const;
    // For each target, an element that takes `literal` to it. Throws if it has none.
    std::vector<Permutation> transversal(Lit literal, const std::vector<Lit>& targets) const;

    const uint32_t variables;
    const std::vector<Permutation> generators;

private:
    static constexpr uint32_t kFixed = UINT32_MAX;

    Lists movers_;  // by variable: the generators that move it
    Lists orbits_;
    std::vector<uint32_t> orbit_of_;
};

}  // namespace symssc
