// Generators of a formula's symmetry group, along a chain of stabilisers.
#pragma once

#include <optional>

#include "symmetry/permutation.hpp"

namespace symssc {

struct Detection {
    std::vector<Permutation> generators;  // each verified against the clauses
    std::vector<uint32_t> orbit_sizes;    // their product is the order, or a lower bound
    // A literal of each variable, in the order in which the chain fixes them. It follows the
    // formula's structure, row by row in a matrix, whatever the numbering.
    std::vector<Lit> literal_order;
    bool exact = false;
    uint64_t work = 0;
};

// A thorough search backtracks until the budget is spent, where the other soon gives an image up.
// Each known symmetry comes with a literal that it moves and the other known ones do not.
using Known = std::vector<std::pair<Lit, Permutation>>;

Detection detect_symmetry(SharedCnf cnf, uint64_t budget, bool thorough, const Known& known,
                          std::optional<uint32_t> milliseconds = std::nullopt);

// Fixes the literals in the given order, and takes each to the earliest images that it lacks. In a
// matrix that gives the swaps of adjacent rows and columns.
Detection detect_along(SharedCnf cnf, uint64_t budget, const std::vector<Lit>& order);

}  // namespace symssc
