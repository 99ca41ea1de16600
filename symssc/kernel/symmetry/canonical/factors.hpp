// Finds the factors Sym(n) of a group, for n from 3 on, by their classes of transpositions.
//
// A power of a random element is often a transposition. Its conjugates then behave like the edges
// of complete graphs: two commute unless they share an end.
#pragma once

#include "symmetry/canonical/maps.hpp"
#include "symmetry/group.hpp"

namespace symssc::canonical {

struct Factors {
    std::vector<Star> stars;  // the largest first. They commute, and together they are normal
    // With the factors they generate the group. Each keeps the order of every factor's elements.
    std::vector<Map> others;
    uint64_t work = 0;
};

Factors find_factors(const Group& group, uint64_t budget);

}  // namespace symssc::canonical
