// Finds small blocks of variables that the rest of the formula cannot tell apart.
#pragma once

#include "formula/cnf.hpp"

namespace symssc {

// Blocks of 2 to `most` variables that all share clauses with the same variables outside the block.
// Substituting a function of a few variables for one leaves such a block.
Lists twin_blocks(const Index& index, uint32_t most);

}  // namespace symssc
