// The choice of a point's transport clause: lines 7 and 9 of Gen_SSP.
#pragma once

#include <optional>

#include "formula/cnf.hpp"

namespace symssc {

// Of the clauses that the point falsifies, the one whose worst neighbour falsifies fewest, and
// among those the shortest. This keeps a stable set among the nearly satisfying points, of which
// there are few. Nothing if the point is a model. A violated linear constraint offers the shortest
// falsified clause that it implies.
std::optional<std::vector<Lit>> transport_clause(const Cnf& cnf, const Point& point);

// A local minimum by the same measure, to start from where there are linear constraints.
Point local_minimum(const Cnf& cnf, uint64_t seed);

}  // namespace symssc
