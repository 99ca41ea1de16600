// Long clauses that ask for one of several things, as a pigeon asks for a hole.
#pragma once

#include "formula/cnf.hpp"

namespace symssc {

// Undoes the splitting of long clauses: two that hold a variable's only occurrences become their
// resolvent, unless the variable is among `kept`. Every new clause follows by unit propagation.
// Returns null if no two join.
SharedCnf rejoined(const Cnf& cnf, Span kept);

struct Choices {
    SharedCnf short_clauses;  // the formula's unit and binary clauses
    // Long clauses without their guards. No other long clause holds an option, and several clauses
    // hold its negation.
    Lists options;
    std::vector<Lit> guards;  // the one further literal of each, or 0
};

Choices find_choices(const Cnf& cnf);

}  // namespace symssc
