#include "graph/partition.hpp"

#include <algorithm>

namespace symssc {

OrderedPartition::OrderedPartition(std::vector<uint32_t> order)
    : order_(std::move(order)), vertices_(order_.size()), touched_(order_.size() + 1) {
    for (uint32_t at = 0; at < order_.size(); ++at) vertices_[order_[at]] = {0, at, 0};
}

void OrderedPartition::add_cell(uint32_t start, uint32_t size, uint32_t parent) {
    uint32_t cell = cell_count();
    assert(size > 0 && start + size <= order_.size());
    cells_.push_back({start, size, parent, 0});
    for (uint32_t vertex : members(cell)) vertices_[vertex].cell = cell;
    work += size;
}

// Moves a touched vertex to the back of its cell.
void OrderedPartition::gather(uint32_t vertex) {
    Vertex& state = vertices_[vertex];
    Cell& cell = cells_[state.cell];
    assert(order_[state.position] == vertex && state.position - cell.start < cell.size);
    if (cell.size == 1) {
        hash_ += scramble(state.count + state.cell);
        state.count = 0;
        return;
    }
    if (!cell.touched++) touched_cells_.push_back(state.cell);
    uint32_t back = cell.start + cell.size - cell.touched, displaced = order_[back];
    order_[state.position] = displaced;
    vertices_[displaced].position = state.position;
    order_[back] = vertex;
    state.position = back;
}

void OrderedPartition::split(uint32_t cell) {
    uint32_t start = cells_[cell].start, end = start + cells_[cell].size;
    uint32_t first = end - cells_[cell].touched;
    cells_[cell].touched = 0;
    auto count_of = [&](uint32_t vertex) { return vertices_[vertex].count; };
    auto fewer = [&](uint32_t a, uint32_t b) { return count_of(a) < count_of(b); };
    uint32_t *from = order_.data() + first, *to = order_.data() + end;
    if (!std::is_sorted(from, to, fewer)) {
        // Most splits are in two, and then the sort finds nothing left to do.
        uint64_t least = count_of(*std::min_element(from, to, fewer));
        from = std::partition(from, to, [&](uint32_t vertex) { return count_of(vertex) == least; });
        if (!std::is_sorted(from, to, fewer)) std::sort(from, to, fewer);
        work += 4 * (end - first);
    }
    bounds_.assign(first != start, start);
    uint64_t previous = 0;
    for (uint32_t at = first; at < end; ++at) {
        Vertex& vertex = vertices_[order_[at]];
        if (vertex.count != previous) {
            bounds_.push_back(at);
            hash_ = scramble(hash_ + (hash_ >> 32) + vertex.count + at);
        }
        previous = vertex.count;
        vertex = {cell, at, 0};
    }
    bounds_.push_back(end);
    size_t largest = 0;
    auto size_of = [&](size_t part) { return bounds_[part + 1] - bounds_[part]; };
    for (size_t part = 1; part + 1 < bounds_.size(); ++part)
        if (size_of(part) > size_of(largest)) largest = part;
    cells_[cell].start = bounds_[largest];
    cells_[cell].size = size_of(largest);
    for (size_t part = 0; part + 1 < bounds_.size(); ++part)
        if (part != largest) add_cell(bounds_[part], size_of(part), cell);
}

void OrderedPartition::split_touched() {
    for (uint32_t i = 0; i < touched_count_; ++i) gather(touched_[i]);
    std::sort(touched_cells_.begin(), touched_cells_.end());
    for (uint32_t cell : touched_cells_) split(cell);
    work += 3 * touched_count_ + 12 * touched_cells_.size();
    touched_count_ = 0;
    touched_cells_.clear();
}

void OrderedPartition::undo(uint32_t count) {
    assert(count <= cell_count() && !touched_count_);
    while (cell_count() > count) {
        Cell cell = cells_.back();
        for (uint32_t vertex : members(cell_count() - 1)) vertices_[vertex].cell = cell.parent;
        cells_[cell.parent].start = std::min(cells_[cell.parent].start, cell.start);
        cells_[cell.parent].size += cell.size;
        cells_.pop_back();
    }
    refined_ = cell_count();
}

}  // namespace symssc
