// The symmetric part of a formula that a stable set speaks of.
#pragma once

#include "formula/cnf.hpp"
#include "symmetry/permutation.hpp"

namespace symssc {

// The seeds and all their images under the group that the permutations generate, each once.
Cnf clause_orbits(const Cnf& seeds, const std::vector<Permutation>& permutations);

}  // namespace symssc
