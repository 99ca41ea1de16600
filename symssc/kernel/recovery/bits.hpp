// A hint at binary encodings: the bits of one integer occur together in most of their clauses.
#pragma once

#include "formula/cnf.hpp"

namespace symssc::recovery {

// The positive literals of each integer. Empty unless they make up nearly all of the clauses.
Lists likely_bits(const Cnf& cnf);

}  // namespace symssc::recovery
