#include "model_counting/refinement.hpp"

#include <numeric>

namespace symssc::models {

static std::vector<uint32_t> all_vertices(const ModelGraph& graph) {
    std::vector<uint32_t> vertices(graph.size());
    std::iota(vertices.begin(), vertices.end(), 0);
    return vertices;
}

Cells::Cells(const ModelGraph& graph) : OrderedPartition(all_vertices(graph)), graph_(graph) {
    for (uint32_t label = 0; label < graph.label_count; ++label)
        label_hashes_.push_back(mix(label) | 1);
    if (!graph.size()) return;
    add_cell(0, graph.size(), 0);
    for (uint32_t vertex = 0; vertex < graph.size(); ++vertex)
        touch(vertex, graph.colours[vertex]);  // exact: colours are far below 2^63
    split_touched();
    colour_hash = hash_;
}

// Where a variable's literals lie in different cells, call the earlier one true. An XOR then has a
// value, or gives one to its last variable.
void Cells::touch_by_parity() {
    for (uint32_t vertex : graph_.xors) {
        uint32_t c = graph_.constraint(vertex), undecided = 0;
        Lit last = 0, odd = Lit(graph_.formula.bounds[c]);
        for (Lit literal : graph_.formula.literals[c]) {
            uint32_t positive = cell_of(graph_.vertex_of[literal]);
            uint32_t negative = cell_of(graph_.vertex_of[literal ^ 1]);
            if (positive == negative) ++undecided, last = literal;
            odd ^= positive < negative;
        }
        work += graph_.formula.literals[c].size();
        if (undecided == 0 && odd) touch(vertex, 1);
        if (undecided == 1) touch(graph_.vertex_of[last ^ odd], mix(cell_of(vertex)));
    }
}

uint64_t Cells::refine() {
    const Lists& edges = graph_.edges;
    for (; !is_stable(); ++refined_) {
        uint64_t hash = mix(refined_);
        for (uint32_t vertex : members(refined_)) {
            uint32_t first = edges.starts[vertex], last = edges.starts[vertex + 1];
            for (uint32_t e = first; e < last; ++e)
                touch(edges.items[e], hash * label_hashes_[graph_.labels[e]]);
            work += 1 + (last - first) / 2;
        }
    }
    hash_ = 0;
    split_touched();
    if (is_stable() && !graph_.xors.empty()) touch_by_parity(), split_touched();
    if (is_discrete()) refined_ = cell_count();
    return hash_;
}

uint32_t Cells::largest_cell() {
    uint32_t largest = 0;
    for (uint32_t cell = 1; cell < cell_count(); ++cell)
        if (members(cell).size() > members(largest).size()) largest = cell;
    work += 20 + cell_count() / 4;
    return largest;
}

}  // namespace symssc::models
