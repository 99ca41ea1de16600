// Partition refinement, with undo: the core of symmetry detection and of canonical labelling.
// Each of the two has its own graph, and says here only how that graph tells vertices apart.
#pragma once

#include "formula/lists.hpp"
#include "formula/literal.hpp"

namespace symssc {

// Cheaper than `mix`, for inner loops.
inline uint64_t scramble(uint64_t x) {
    x *= 0x9e3779b97f4a7c15ULL;
    return (x ^ (x >> 32)) * 0xd6e8feb86659fd93ULL;
}

// Cells are numbered in order of creation. Neither that order nor their places depend on any
// vertex's number. When a cell splits, its largest part keeps its number and only the others are
// refined against, which bounds the work by m log n (Hopcroft).
class OrderedPartition {
public:
    // Goes back to when there were `count` cells, and nothing was left to refine against.
    void undo(uint32_t count);

    // The vertices, cell by cell.
    const std::vector<uint32_t>& order() const { return order_; }
    uint32_t cell_count() const { return uint32_t(cells_.size()); }
    uint32_t cell_of(uint32_t vertex) const { return vertices_[vertex].cell; }
    Span members(uint32_t cell) const {
        const uint32_t* first = order_.data() + cells_[cell].start;
        return {first, first + cells_[cell].size};
    }
    uint32_t parent(uint32_t cell) const { return cells_[cell].parent; }
    bool is_alone(uint32_t vertex) const { return cells_[cell_of(vertex)].size == 1; }

    uint64_t work = 0;

protected:
    // The vertices in this order, and in no cell yet.
    explicit OrderedPartition(std::vector<uint32_t> order);

    void add_cell(uint32_t start, uint32_t size, uint32_t parent);
    // The low bit keeps a touched vertex's count from being zero.
    void touch(uint32_t vertex, uint64_t weight) {
        uint64_t& count = vertices_[vertex].count;
        touched_[touched_count_] = vertex;
        touched_count_ += !count;
        count = (count + (weight << 1)) | 1;
    }
    // Splits the cells by their vertices' counts, and adds what happened to `hash_`. Counts are sums
    // of hashes, so a collision can leave a cell whole. That hides no symmetry.
    void split_touched();

    uint32_t refined_ = 0;  // the cells from this one on have yet to be refined against
    uint64_t hash_ = 0;

private:
    struct Cell {
        uint32_t start, size, parent, touched;
    };
    struct Vertex {
        uint32_t cell, position;
        uint64_t count;  // a weighted count of its links to the cells being refined against
    };

    void gather(uint32_t vertex);
    void split(uint32_t cell);

    std::vector<uint32_t> order_;
    std::vector<Vertex> vertices_;
    std::vector<Cell> cells_;
    std::vector<uint32_t> touched_cells_, touched_, bounds_;
    uint32_t touched_count_ = 0;
};

}  // namespace symssc
