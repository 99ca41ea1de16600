// The formula that remains under a cube, and its independent parts.
#pragma once

#include "formula/propagator.hpp"

namespace symssc {

struct Residual {
    SharedCnf cnf;          // in the same numbering
    std::vector<Lit> pure;  // in an order in which each is pure once those before it are set
};

// Drops satisfied clauses, false literals and clauses that a shortened clause subsumes, since
// each may hide a symmetry.
Residual residual(const Propagator& state, bool drop_pure);

// The connected components in which `point` falsifies a clause, smallest first. Beyond `most`
// of them, the last holds all the rest. A formula with linear constraints is not taken apart.
std::vector<SharedCnf> falsified_components(const SharedCnf& cnf, const Point& point, size_t most);

// Parts without a common variable, each numbered from 1 and with the variables that it has here.
// Components are put together until a part has the least size.
std::vector<std::pair<SharedCnf, std::vector<uint32_t>>> parts_of(const Cnf& cnf, size_t least);

}  // namespace symssc
