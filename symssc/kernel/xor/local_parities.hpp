// XOR constraints that a few clauses imply, however they spell them.
#pragma once

#include "formula/cnf.hpp"

namespace symssc {

struct LocalParity {
    std::vector<uint32_t> variables;
    bool odd;
    std::vector<uint32_t> others;  // the clauses over these and the variables imply it
};

// For each variable from `first` to before `stop` that shares clauses with only a few others: a
// basis of the parities that all models of the clauses over those variables agree on.
std::vector<LocalParity> local_parities(const Index& index, uint32_t first, uint32_t stop,
                                        uint64_t& work);

}  // namespace symssc
