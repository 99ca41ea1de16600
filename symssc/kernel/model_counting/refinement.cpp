#include "model_counting/refinement.hpp"

#include <algorithm>

namespace symssc::models {

Cells::Cells(const Network& network)
    : order(network.size()),
      network_(network),
      vertices_(network.size()),
      cells_(network.size()),
      touched_(network.size() + 1) {
    for (uint32_t label = 0; label < network.label_count; ++label)
        label_hashes_.push_back(mix(label) | 1);
    if (order.empty()) return;
    for (uint32_t vertex = 0; vertex < network.size(); ++vertex) {
        order[vertex] = vertices_[vertex].position = vertex;
        touch(vertex, network.colours[vertex]);  // exact: colours are far below 2^63
    }
    cells_[0].size = network.size();
    colour_hash = split_touched();
    pending_ = splits;
    pending_.push_back(0);
}

// The low bit tells a touched vertex from the others.
inline void Cells::touch(uint32_t vertex, uint64_t hash) {
    uint64_t& sum = vertices_[vertex].sum;
    touched_[touched_count_] = vertex;
    touched_count_ += !sum;
    sum = (sum + 2 * hash) | 1;
}

void Cells::single_out(uint32_t vertex) {
    touch(vertex, 0);
    split_touched();
}

// Where a variable's literals lie in different cells, call the earlier one true. An XOR then has a
// value, or gives one to its last variable.
void Cells::touch_by_parity() {
    for (uint32_t vertex : network_.xors) {
        uint32_t c = network_.constraint(vertex), undecided = 0;
        Lit last = 0, odd = Lit(network_.formula.bounds[c]);
        for (Lit literal : network_.formula.literals[c]) {
            uint32_t positive = cell_of(network_.vertex_of[literal]);
            uint32_t negative = cell_of(network_.vertex_of[literal ^ 1]);
            if (positive == negative) ++undecided, last = literal;
            odd ^= positive < negative;
        }
        work += network_.formula.literals[c].size();
        if (undecided == 0 && odd) touch(vertex, 1);
        if (undecided == 1) touch(network_.vertex_of[last ^ odd], mix(cell_of(vertex)));
    }
}

// The touched vertices are at the cell's end. The largest part need not be refined against, since
// the others say all that it would (Hopcroft).
uint64_t Cells::split(uint32_t cell) {
    uint32_t end = cell + size(cell), first = end - cells_[cell].touched;
    cells_[cell].touched = 0;
    sorted_.clear();
    bool alike = true;
    for (uint32_t at = first; at < end; ++at) {
        sorted_.emplace_back(vertices_[order[at]].sum, order[at]);
        vertices_[order[at]].sum = 0;
        alike &= sorted_.back().first == sorted_[0].first;
    }
    if (!alike) {
        auto lower = [](const auto& a, const auto& b) { return a.first < b.first; };
        uint64_t least = std::min_element(sorted_.begin(), sorted_.end(), lower)->first;
        // Most splits are in two, and then nothing is left to sort.
        auto rest = std::partition(sorted_.begin(), sorted_.end(),
                                   [&](const auto& entry) { return entry.first == least; });
        if (!std::is_sorted(rest, sorted_.end(), lower)) std::sort(rest, sorted_.end(), lower);
        work += 3 * sorted_.size();
    }
    uint64_t hash = 0, previous = 0;
    uint32_t part = cell, largest = cell;
    for (uint32_t at = first; at < end; ++at) {
        auto [sum, vertex] = sorted_[at - first];
        if (sum != previous) {
            hash += mix(sum + at);
            if (at != cell) cells_[part].size = at - part, splits.push_back(part = at);
        }
        previous = sum;
        order[at] = vertex;
        vertices_[vertex].cell = part, vertices_[vertex].position = at;
    }
    cells_[part].size = end - part;
    for (part = cell; part < end; part += size(part))
        if (size(part) > size(largest)) largest = part;
    for (part = cell; part < end; part += size(part))
        if (part != largest) pending_.push_back(part);
    return hash;
}

uint64_t Cells::split_touched() {
    uint64_t hash = 0;
    for (uint32_t i = 0; i < touched_count_; ++i) {
        Vertex& vertex = vertices_[touched_[i]];
        Cell& cell = cells_[vertex.cell];
        if (cell.size == 1) {
            hash += mix(vertex.sum + vertex.cell);
            vertex.sum = 0;
            continue;
        }
        if (!cell.touched++) touched_cells_.push_back(vertex.cell);
        uint32_t back = vertex.cell + cell.size - cell.touched;
        vertices_[order[back]].position = vertex.position;
        std::swap(order[back], order[vertex.position]);
        vertex.position = back;
    }
    for (uint32_t cell : touched_cells_) hash += split(cell);
    work += 2 * touched_count_ + 6 * touched_cells_.size();
    touched_count_ = 0;
    touched_cells_.clear();
    return hash;
}

uint64_t Cells::refine() {
    const Lists& edges = network_.edges;
    for (uint32_t cell : pending_) {
        uint64_t hash = mix(cell);
        for (uint32_t at = cell, end = cell + size(cell); at < end; ++at) {
            uint32_t first = edges.starts[order[at]], last = edges.starts[order[at] + 1];
            for (uint32_t e = first; e < last; ++e)
                touch(edges.items[e], hash * label_hashes_[network_.labels[e]]);
            work += 1 + (last - first) / 2;
        }
    }
    pending_.clear();
    uint64_t hash = split_touched();
    if (pending_.empty() && !network_.xors.empty()) touch_by_parity(), hash += split_touched();
    if (is_discrete()) pending_.clear();
    return hash;
}

uint32_t Cells::largest_cell() {
    uint32_t largest = 0;
    for (uint32_t cell = 0; cell < order.size(); cell += size(cell))
        if (size(cell) > size(largest)) largest = cell;
    work += 20 + splits.size() / 4;
    return largest;
}

void Cells::undo(size_t split_count) {
    pending_.clear();
    for (; splits.size() > split_count; splits.pop_back()) {
        uint32_t cell = splits.back(), parent = cell_of(order[cell - 1]);
        for (uint32_t at = cell; at < cell + size(cell); ++at) vertices_[order[at]].cell = parent;
        cells_[parent].size += size(cell);
    }
}

}  // namespace symssc::models
