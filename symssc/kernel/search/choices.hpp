// Clauses that stand for a variable of many values, so that local search can change it in one move.
#pragma once

#include "formula/cnf.hpp"

namespace symssc {

// Clauses without a common variable, of which some model, if there is one, makes exactly one
// literal true: their literals exclude each other, or no other constraint wants them true.
// `wanted` marks the literals that constraints beside the clauses hold.
Lists find_choices(const Cnf& cnf, const std::vector<uint8_t>& wanted);

}  // namespace symssc
