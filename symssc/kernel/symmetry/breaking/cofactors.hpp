// Compares what is left of a formula under each assignment to a few variables.
#pragma once

#include "formula/cnf.hpp"

namespace symssc {

// Assignment i gives variables[k] bit k of i. Its entry is -1 if it falsifies a clause, and
// otherwise the first assignment that leaves exactly the same clauses.
std::vector<int> cofactor_classes(const Index& index, const std::vector<uint32_t>& variables);

}  // namespace symssc
