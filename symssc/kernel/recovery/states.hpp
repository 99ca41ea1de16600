// Proves that a block's clauses bound a weighted sum, by propagation alone.
//
// Each node of a tree over the inputs gets a state for each of its sums: the literals that hold
// however its true inputs come to weigh that much. A parent's state is what is common to the pairs
// of its children's states, propagated together. A pair that conflicts drops out, and the largest
// sum left at the root is a bound. A poor tree only gives a weaker one.
#pragma once

#include <optional>

#include "recovery/trees.hpp"

namespace symssc::recovery {

struct SumNode {
    uint32_t left = 0, right = 0;  // of a join; the right child has no more sums than the left
    // Ascending. The node is at level i if it weighs more than sums[i - 1], and never above the
    // last.
    std::vector<Sum> sums;
    Lists facts;  // by level: literals that propagate its state, given those of the levels below
};

// The nodes, numbered as in `Joins`, if the sum is at most `most`.
std::optional<std::vector<SumNode>> prove_bound(const EncodingBlock& block,
                                                const std::vector<Lit>& literals,
                                                const std::vector<Sum>& weights, Sum most,
                                                const Joins& joins, uint64_t budget,
                                                uint64_t& work);

}  // namespace symssc::recovery
