// Images of a symmetric part's model that may satisfy the strays too.
#pragma once

#include "symmetry/near/pattern.hpp"

namespace symssc {

// A random descent to an image that violates few of the constraints. Returns those.
std::vector<uint32_t> descend(Point& point, const std::vector<Permutation>& generators,
                              Pattern& pattern, const std::vector<uint32_t>& constraints,
                              uint64_t budget);

// An image that no generator takes nearer to having this value first, by the variables' numbers.
// Constraints that are written to break symmetry mostly keep one of the two.
void sort_point(Point& point, const std::vector<Permutation>& generators, bool first,
                uint64_t budget);

}  // namespace symssc
