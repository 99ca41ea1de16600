// An order of the variables that follows the formula's structure, whatever their numbers.
#pragma once

#include "formula/cnf.hpp"

namespace symssc {

struct NaturalOrder {
    std::vector<Lit> literals;  // one of each variable that a symmetry might move
    uint64_t work = 0;
};

// The kinds of variable come by how much they are constrained, so a problem's own come before
// those defined from them. Within a kind, the first is singled out, and the parts that refinement
// then splits off come before the rest. So a matrix has its rows in one order in every column.
// Of two complementary kinds of literal, it takes the one that is more often false at `typical`.
NaturalOrder natural_order(const Cnf& cnf, const Point& typical);

}  // namespace symssc
