// A quick sign of order encodings. It relies on the numbering, and proves nothing.
#pragma once

#include "formula/cnf.hpp"

namespace symssc::recovery {

struct Thresholds {
    Lists implications;  // binary clauses that look like "x > 3 implies x > 2"
    double share = 0;    // of the formula's literals that belong to their variables
};

Thresholds likely_thresholds(const Cnf& cnf);

}  // namespace symssc::recovery
