// Binary trees over a block's inputs that follow the way its encoding adds them up.
#pragma once

#include "recovery/block.hpp"

namespace symssc::recovery {

// The leaves are the nodes 0..n-1, and the i-th join is the node n+i.
using Joins = std::vector<std::pair<uint32_t, uint32_t>>;

enum class TreeKind { kReached, kPropagated, kOccurrence, kDistance, kCount };

Joins make_tree(TreeKind kind, const EncodingBlock& block, const std::vector<Lit>& literals,
                uint64_t& work);

}  // namespace symssc::recovery
