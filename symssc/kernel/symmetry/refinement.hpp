// Colour refinement, with undo.
#pragma once

#include "symmetry/graph.hpp"

namespace symssc {

// A hash after each step of a refinement. Two colourings that a symmetry joins have equal traces.
using Trace = std::vector<uint64_t>;

// Cheaper than `mix`, for the loops over hyperedges.
inline uint64_t scramble(uint64_t x) {
    x *= 0x9e3779b97f4a7c15ULL;
    return (x ^ (x >> 32)) * 0xd6e8feb86659fd93ULL;
}

// An equitable partition of the vertices into cells. Cells are numbered in order of creation, and
// that order depends on no vertex's number. When a cell splits, its largest part keeps its number
// and only the others are refined against, which bounds the work by m log n (Hopcroft).
class Partition {
public:
    explicit Partition(const Graph& graph);

    // Splits the vertices off their cells, refines, and leaves the steps in `trace`.
    void record(Span vertices, Trace& trace);
    // The same, but gives up at the first step that differs from `trace`. Then only `undo` may
    // follow.
    bool replay(Span vertices, const Trace& trace);
    // Goes back to when there were `count` cells.
    void undo(uint32_t count);

    uint32_t cell_count() const { return uint32_t(cells_.size()); }
    uint32_t cell_of(uint32_t vertex) const { return vertices_[vertex].cell; }
    Span members(uint32_t cell) const {
        const uint32_t* first = order_.data() + cells_[cell].start;
        return {first, first + cells_[cell].size};
    }
    uint32_t parent(uint32_t cell) const { return cells_[cell].parent; }
    bool is_alone(uint32_t vertex) const { return cells_[cell_of(vertex)].size == 1; }

    uint64_t work = 0;

private:
    struct Cell {
        uint32_t start, size, parent, touched;
    };
    struct Vertex {
        uint32_t cell, position;
        uint64_t count;  // a weighted count of its links to the cells being refined against
    };

    template <class Step>
    bool refine(Step step);
    void touch(uint32_t vertex, uint64_t weight);
    void touch_neighbours(uint32_t cell);
    void touch_by_parity(uint32_t given_xor);
    void split_touched();
    void gather(uint32_t vertex);
    void split(uint32_t cell);
    void add_cell(uint32_t start, uint32_t size, uint32_t parent);

    const Graph& graph_;
    std::vector<uint32_t> order_;  // the vertices, cell by cell
    std::vector<Vertex> vertices_;
    std::vector<Cell> cells_;
    uint32_t refined_ = 0;  // the cells from this one on have yet to be refined against
    Marks visited_;         // hyperedges, then XOR constraints
    std::vector<uint32_t> touched_cells_, touched_, bounds_;
    uint64_t hash_ = 0;
};

}  // namespace symssc
