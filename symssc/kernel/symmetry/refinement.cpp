#include "symmetry/refinement.hpp"

#include <algorithm>

namespace symssc {

Partition::Partition(const Graph& graph)
    : graph_(graph),
      vertices_(graph.size()),
      visited_(graph.hyperedges.size() + graph.given_xors.size()) {
    uint32_t last_colour = *std::max_element(graph.colours.begin(), graph.colours.end());
    Lists by_colour = Lists::gather(last_colour + 1, [&](auto add) {
        for (uint32_t vertex = 0; vertex < graph.size(); ++vertex)
            add(graph.colours[vertex], vertex);
    });
    order_ = by_colour.items;
    for (uint32_t at = 0; at < order_.size(); ++at) vertices_[order_[at]] = {0, at, 0};
    // Unused literals are fixed from the start.
    for (uint32_t at = 0; at < by_colour[Graph::kUnused].size(); ++at) add_cell(at, 1, 0);
    refined_ = cell_count();
    for (uint32_t colour = Graph::kLiteral; colour <= last_colour; ++colour)
        if (!by_colour[colour].empty())
            add_cell(by_colour.starts[colour], by_colour[colour].size(), 0);
    refine([](uint64_t) { return true; });
}

void Partition::add_cell(uint32_t start, uint32_t size, uint32_t parent) {
    uint32_t cell = cell_count();
    assert(size > 0 && start + size <= order_.size());
    cells_.push_back({start, size, parent, 0});
    for (uint32_t vertex : members(cell)) vertices_[vertex].cell = cell;
    work += size;
}

// The low bit keeps a touched vertex's count from being zero.
inline void Partition::touch(uint32_t vertex, uint64_t weight) {
    uint64_t& count = vertices_[vertex].count;
    if (!count) touched_.push_back(vertex);
    count = (count + (weight << 1)) | 1;
}

void Partition::touch_neighbours(uint32_t cell) {
    uint64_t edge_weight = mix(cell), complement_weight = mix(edge_weight);
    for (uint32_t vertex : members(cell)) {
        for (uint32_t neighbour : graph_.edges[vertex]) touch(neighbour, edge_weight);
        work += 2 + graph_.edges[vertex].size();
        if (vertex >= graph_.literal_count) continue;
        touch(vertex ^ 1, complement_weight);
        for (uint32_t hyperedge : graph_.hyperedges_of[vertex]) {
            if (!visited_.add(hyperedge)) continue;
            Span literals = graph_.hyperedges[hyperedge];
            uint64_t colour = 0;
            for (Lit literal : literals) colour += scramble(cell_of(literal) + 1);
            colour = scramble(colour ^ (colour >> 29));
            for (Lit literal : literals) touch(literal, colour);
            work += 1 + literals.size();
        }
        if (!graph_.given_xors.size()) continue;
        for (uint32_t x : graph_.given_xors_of[variable(vertex)])
            if (visited_.add(graph_.hyperedges.size() + x)) touch_by_parity(x);
    }
}

// Of two complementary literals in different cells, take the earlier cell's for true. Then the
// constraint is told apart by its value, or else its last open variable's literals by theirs.
void Partition::touch_by_parity(uint32_t given_xor) {
    Lit open = 0, odd = 0;
    for (Lit literal : graph_.given_xors[given_xor]) {
        ++work;
        if (cell_of(literal) != cell_of(literal ^ 1))
            odd ^= cell_of(literal) < cell_of(literal ^ 1);
        else if (open) return;
        else open = literal;
    }
    if (open) touch(open ^ odd, mix(Graph::kXor + (uint64_t(1) << 32)));
    else touch(graph_.first_given_xor + given_xor, 1 + odd);
}

// Moves a touched vertex to the back of its cell.
void Partition::gather(uint32_t vertex) {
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

void Partition::split(uint32_t cell) {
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

void Partition::split_touched() {
    for (uint32_t vertex : touched_) gather(vertex);
    std::sort(touched_cells_.begin(), touched_cells_.end());
    for (uint32_t cell : touched_cells_) split(cell);
    work += 3 * touched_.size() + 12 * touched_cells_.size();
    touched_.clear();
    touched_cells_.clear();
}

// Each round refines against all new cells at once. Counts are sums of hashes, so a collision can
// leave a cell unsplit; that hides no symmetry, and every proposal is verified.
template <class Step>
bool Partition::refine(Step step) {
    for (;;) {
        split_touched();
        if (!step(hash_ = mix(hash_))) return false;
        if (refined_ == cell_count()) return true;
        visited_.clear();
        while (refined_ < cell_count()) touch_neighbours(refined_++);
    }
}

void Partition::record(Span vertices, Trace& trace) {
    trace.clear();
    hash_ = 0;
    for (uint32_t vertex : vertices) touch(vertex, 1);
    work += vertices.size();
    refine([&](uint64_t hash) { return trace.push_back(hash), true; });
}

bool Partition::replay(Span vertices, const Trace& trace) {
    size_t step = 0;
    hash_ = 0;
    for (uint32_t vertex : vertices) touch(vertex, 1);
    work += vertices.size();
    return refine([&](uint64_t hash) { return step < trace.size() && trace[step++] == hash; }) &&
           step == trace.size();
}

void Partition::undo(uint32_t count) {
    assert(count <= cell_count() && touched_.empty());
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
