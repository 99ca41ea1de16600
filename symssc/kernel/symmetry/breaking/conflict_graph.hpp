// Which literals of long clauses exclude each other, and which of those clauses compete.
#pragma once

#include "formula/propagator.hpp"

namespace symssc {

struct ConflictGraph {
    Lists demands;  // clauses in which every literal excludes a literal outside the clause
    // By demand: the demands of its length that hold, for each of its literals, one that it
    // excludes. In a colouring formula these are the edges of the graph.
    Lists rivals;
};

// Rivals are sought until the propagator has done twice `budget` work.
ConflictGraph find_conflicts(Propagator& state, uint64_t budget);

}  // namespace symssc
