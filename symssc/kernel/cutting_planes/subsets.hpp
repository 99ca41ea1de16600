// Cardinality constraints that are written out as a clause for every subset of some size.
#pragma once

#include "formula/cnf.hpp"

namespace symssc {

struct SubsetConstraints {
    Lists literals;
    std::vector<uint32_t> widths;  // every so many of the literals form a clause; at least three
    uint64_t work = 0;
};

// Each clause grows while it can. The search ends once it has wasted `patience` more work on
// clauses that do not grow than it has spent on those that do.
SubsetConstraints subset_constraints(const Index& index, uint64_t patience);

}  // namespace symssc
