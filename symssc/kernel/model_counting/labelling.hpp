// Canonical forms, by individualisation and refinement (McKay, Practical graph isomorphism, 1981).
#pragma once

#include "model_counting/graph.hpp"

namespace symssc::models {

struct Labelling {
    // The formula and its marking under new names. Equal forms prove an isomorphism, always.
    std::string form;
    // Whether the search ended. Then isomorphic inputs have equal forms, and the group is whole.
    bool complete = false;
    std::vector<Lit> renamed;           // by variable: its positive literal in the form
    std::vector<uint32_t> orbit_sizes;  // along a chain of stabilisers, without the ones
    // Each is verified, and lists literals beside their images. One literal stands for both.
    std::vector<std::vector<std::pair<Lit, Lit>>> generators;
    uint64_t hash = 0;  // equal for isomorphic inputs, whatever the budget
    uint64_t work = 0;

    // By literal, the least one of its orbit; under the new names if asked. Empty without symmetry.
    std::vector<Lit> leaders(bool in_form) const;
};

Labelling label(const Constraints& formula, const Marking& marking, uint64_t budget);

}  // namespace symssc::models
