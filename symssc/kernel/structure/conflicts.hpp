// Which literals of long clauses exclude each other: the raw material of pigeonhole sub-formulas.
#pragma once

#include "formula/propagator.hpp"

namespace symssc {

struct Conflicts {
    Lists demands;   // clauses in which every literal excludes a literal outside the clause
    Lists excluded;  // by literal of a demand: the literals of demands that cannot hold with it
    // By demand: the demands of its length that hold, for each of its literals, one that it
    // excludes. In a colouring formula these are the edges of the graph.
    Lists rivals;
};

// With `probe`, conflicts that take unit propagation count too, as in the sequential encoding of
// at-most-one; probing stops once the propagator has done `budget` work.
Conflicts find_conflicts(Propagator& state, bool probe, uint64_t budget);

}  // namespace symssc
