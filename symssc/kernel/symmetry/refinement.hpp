// Colour refinement on the graph of a formula.
#pragma once

#include "graph/partition.hpp"
#include "symmetry/graph.hpp"

namespace symssc {

// A hash after each step of a refinement. Two colourings that a symmetry joins have equal traces.
using Trace = std::vector<uint64_t>;

// An equitable partition. The order of its cells is part of the checkpoint format.
class Partition : public OrderedPartition {
public:
    explicit Partition(const Graph& graph);

    // Splits the vertices off their cells, refines, and leaves the steps in `trace`.
    void record(Span vertices, Trace& trace);
    // The same, but gives up at the first step that differs from `trace`. Then only `undo` may
    // follow.
    bool replay(Span vertices, const Trace& trace);

private:
    Partition(const Graph& graph, const Lists& by_colour);

    template <class Step>
    bool refine(Step step);
    void touch_neighbours(uint32_t cell);
    void touch_by_parity(uint32_t given_xor);

    const Graph& graph_;
    Marks visited_;  // hyperedges, then XOR constraints
};

}  // namespace symssc
