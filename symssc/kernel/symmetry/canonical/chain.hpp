// A strong generating set, by Sims's method in Knuth's form. Nothing in it is left to chance.
#pragma once

#include <optional>

#include "symmetry/group.hpp"

namespace symssc::canonical {

// For each k, those that fix the base's first k literals generate all that do, as far as they act
// on the base. Nothing if `work` passes the budget.
std::optional<std::vector<Permutation>> strong_generators(const Group& group,
                                                          const std::vector<Lit>& base,
                                                          uint64_t budget, uint64_t& work);

}  // namespace symssc::canonical
