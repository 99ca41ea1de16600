// Elements of a group that make strong lex-leader clauses.
#pragma once

#include "symmetry/group.hpp"

namespace symssc {

// The same group, with conjugates among its generators. Those that move least come first.
Group with_conjugates(const Group& group, uint64_t budget);

// A generator's *lead* is the first literal of the order that it moves. Among generators of one
// length, and from the last lead to the first, this keeps those that enlarge their lead's orbit and
// take it least far. Of all swaps of rows, that leaves those of adjacent rows.
Group nearest(const Group& group, const std::vector<Lit>& order);

// Up to `most` further elements, the shortest products of generators first.
std::vector<Permutation> products(const Group& group, size_t most);

}  // namespace symssc
