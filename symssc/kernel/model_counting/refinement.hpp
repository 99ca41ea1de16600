// Colour refinement on a model graph, round by round, as a canonical labelling needs it.
#pragma once

#include "graph/partition.hpp"
#include "model_counting/graph.hpp"

namespace symssc::models {

class Cells : public OrderedPartition {
public:
    explicit Cells(const ModelGraph& graph);

    void single_out(uint32_t vertex) { touch(vertex, 0), split_touched(); }
    // One round. Returns a hash of what happened in it.
    uint64_t refine();
    bool is_stable() const { return refined_ == cell_count(); }
    bool is_discrete() const { return cell_count() == order().size(); }
    uint32_t largest_cell();

    uint64_t colour_hash = 0;

private:
    void touch_by_parity();

    const ModelGraph& graph_;
    std::vector<uint64_t> label_hashes_;
};

}  // namespace symssc::models
