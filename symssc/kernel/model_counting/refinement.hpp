// An ordered partition of a network's vertices. Its order depends on no vertex's number, which is
// what a canonical labelling needs.
#pragma once

#include "model_counting/graph.hpp"

namespace symssc::models {

// A cell is known by the position at which it starts. Hashes steer the splits; a collision can
// only leave a cell whole.
class Cells {
public:
    explicit Cells(const Network& network);

    // Gives the vertex a cell of its own, at the end of the one it was in.
    void single_out(uint32_t vertex);
    // One round of refinement. Returns a hash of what happened in it.
    uint64_t refine();
    bool is_stable() const { return pending_.empty(); }
    // Goes back to a stable partition that had this many splits.
    void undo(size_t split_count);

    bool is_discrete() const { return splits.size() + 1 >= order.size(); }
    uint32_t largest_cell();
    uint32_t cell_of(uint32_t vertex) const { return vertices_[vertex].cell; }
    uint32_t size(uint32_t cell) const { return cells_[cell].size; }

    std::vector<uint32_t> order;   // the vertices, cell by cell
    std::vector<uint32_t> splits;  // where the cells after the first start, oldest first
    uint64_t colour_hash = 0;
    uint64_t work = 0;

private:
    struct Vertex {
        uint64_t sum;  // of hashes, over its edges into the pending cells
        uint32_t cell, position;
    };
    struct Cell {
        uint32_t size, touched;
    };

    void touch(uint32_t vertex, uint64_t hash);
    void touch_by_parity();
    uint64_t split_touched();
    uint64_t split(uint32_t cell);

    const Network& network_;
    std::vector<Vertex> vertices_;
    std::vector<Cell> cells_;
    std::vector<uint64_t> label_hashes_;
    std::vector<uint32_t> pending_, touched_, touched_cells_;
    uint32_t touched_count_ = 0;
    std::vector<std::pair<uint64_t, uint32_t>> sorted_;
};

}  // namespace symssc::models
