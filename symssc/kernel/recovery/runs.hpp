// Candidate blocks from the order in which a formula was written.
#pragma once

#include "recovery/block.hpp"

namespace symssc::recovery {

// Sets of variables, the likeliest first. They may be nested, so each is a stretch of one list.
struct Candidates {
    Variables members;
    std::vector<std::pair<uint32_t, uint32_t>> stretches;

    Span operator[](size_t i) const {
        return {members.data() + stretches[i].first, members.data() + stretches[i].second};
    }
};

// An encoder numbers its new variables in one run, after its inputs.
Candidates runs_of_variables(Layout& layout);
// An encoder writes its clauses in one run, which its inputs outlast.
Candidates runs_of_clauses(Layout& layout);

}  // namespace symssc::recovery
