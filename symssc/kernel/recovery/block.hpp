// An encoding block: some auxiliary variables, the clauses that hold them, and those clauses' other
// variables, which are its inputs.
#pragma once

#include "formula/cnf.hpp"

namespace symssc::recovery {

using Sum = int64_t;
using Variables = std::vector<uint32_t>;

// A formula's clauses in their order, without tautologies or repeated literals. Its unit clauses
// are applied, since one constant may serve many encodings. They are not propagated, which would
// cut encodings into pieces.
struct Layout {
    explicit Layout(const Cnf& cnf);

    Span with(Lit literal) const { return occurrences[literal]; }
    // The clauses of both literals.
    Span around(uint32_t v) const { return {with(2 * v).begin(), with(2 * v + 1).end()}; }

    uint32_t variables;
    Lists clauses, occurrences;
    std::vector<Lit> units;
    uint64_t work = 0;
    // Room for the block at hand, so that making one takes no time for the rest of the formula.
    Marks variable_marks, clause_marks;
    std::vector<uint32_t> local;
};

// Its variables are numbered by first occurrence, inputs first, so that copies come out equal.
struct EncodingBlock {
    // An encoding may hold clauses over its inputs alone. `with_direct` takes in all such clauses.
    EncodingBlock(Layout& layout, const Variables& auxiliary, bool with_direct);

    uint32_t variables() const { return uint32_t(names.size() - 1); }

    Lists clauses;
    Variables names{0};  // the formula's variable for each local one
    uint32_t inputs = 0;
};

}  // namespace symssc::recovery
