// Quick signs of what kind of formula this is. They steer the portfolio, and prove nothing.
#pragma once

#include "formula/cnf.hpp"

namespace symssc {

double regularity(const Cnf& cnf);

// How many kinds of variable a few rounds of hashing tell apart. No symmetry joins two kinds.
size_t rough_kinds(const Cnf& cnf);

}  // namespace symssc
