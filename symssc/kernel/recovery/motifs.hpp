// Signs, in the clauses alone, that a variable belongs to an encoding. Each is only a guess.
#pragma once

#include "recovery/block.hpp"

namespace symssc::recovery {

using Mask = std::vector<uint8_t>;  // by variable

// Outputs of cells that add: comparators, a totalizer's nodes, a counter's layers.
struct CellOutputs {
    Mask any;
    Mask sole;  // those whose literal lies in no other cell, as in one-directional encodings
};
CellOutputs cell_outputs(Layout& layout);

// Each of its literals implies another, as in the links of an at-most-one encoding.
bool is_link(const Layout& layout, uint32_t v);

}  // namespace symssc::recovery
