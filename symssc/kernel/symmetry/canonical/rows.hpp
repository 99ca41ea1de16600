// The order that follows from a group's factors: by the elements that each variable involves, row
// by row. For a graph that is its adjacency matrix, however the file numbers and signs the edges.
#pragma once

#include "symmetry/canonical/factors.hpp"

namespace symssc::canonical {

struct Rows {
    // A literal of each variable that moves: the problem's own, and the helpers that they define.
    std::vector<Lit> own, helpers;
    double involved = 0;  // elements, by the average own variable
};

// Without the clauses that are longer than any variable's shortest, unless all fit the room.
SharedCnf short_part(const Cnf& cnf, size_t room);

// If variables are `shown`, they are the own ones.
Rows rows_of(const Cnf& cnf, const Group& group, const Factors& factors, Span shown);

}  // namespace symssc::canonical
