#include "symmetry/refinement.hpp"

#include <algorithm>

namespace symssc {

static Lists vertices_by_colour(const Graph& graph) {
    uint32_t last_colour = *std::max_element(graph.colours.begin(), graph.colours.end());
    return Lists::gather(last_colour + 1, [&](auto add) {
        for (uint32_t vertex = 0; vertex < graph.size(); ++vertex)
            add(graph.colours[vertex], vertex);
    });
}

Partition::Partition(const Graph& graph) : Partition(graph, vertices_by_colour(graph)) {}

Partition::Partition(const Graph& graph, const Lists& by_colour)
    : OrderedPartition(by_colour.items),
      graph_(graph),
      visited_(graph.hyperedges.size() + graph.given_xors.size()) {
    // Unused literals are fixed from the start.
    for (uint32_t at = 0; at < by_colour[Graph::kUnused].size(); ++at) add_cell(at, 1, 0);
    refined_ = cell_count();
    for (uint32_t colour = Graph::kLiteral; colour < by_colour.size(); ++colour)
        if (!by_colour[colour].empty())
            add_cell(by_colour.starts[colour], by_colour[colour].size(), 0);
    refine([](uint64_t) { return true; });
}

void Partition::touch_neighbours(uint32_t cell) {
    uint64_t edge_weight = mix(cell), complement_weight = mix(edge_weight);
    for (uint32_t vertex : members(cell)) {
        heed_signals();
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

// Each round refines against all new cells at once.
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

}  // namespace symssc
