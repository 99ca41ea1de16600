// The choice of a point's transport clause: lines 7 and 9 of Gen_SSP.
#pragma once

#include <optional>

#include "formula/cnf.hpp"

namespace symssc {

// Of the clauses that the point falsifies, the one whose worst neighbour falsifies fewest, and
// among those the shortest. This keeps a stable set among the nearly satisfying points, of which
// there are few. Nothing if the point is a model.
std::optional<std::vector<Lit>> transport_clause(const Cnf& cnf, const Point& point);

}  // namespace symssc
