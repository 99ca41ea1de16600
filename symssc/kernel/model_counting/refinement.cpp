#include "model_counting/refinement.hpp"

#include <numeric>

namespace symssc::models {

static std::vector<uint32_t> all_vertices(const Network& network) {
    std::vector<uint32_t> vertices(network.size());
    std::iota(vertices.begin(), vertices.end(), 0);
    return vertices;
}

Cells::Cells(const Network& network) : OrderedPartition(all_vertices(network)), network_(network) {
    for (uint32_t label = 0; label < network.label_count; ++label)
        label_hashes_.push_back(mix(label) | 1);
    if (!network.size()) return;
    add_cell(0, network.size(), 0);
    for (uint32_t vertex = 0; vertex < network.size(); ++vertex)
        touch(vertex, network.colours[vertex]);  // exact: colours are far below 2^63
    split_touched();
    colour_hash = hash_;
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

uint64_t Cells::refine() {
    const Lists& edges = network_.edges;
    for (; !is_stable(); ++refined_) {
        uint64_t hash = mix(refined_);
        for (uint32_t vertex : members(refined_)) {
            uint32_t first = edges.starts[vertex], last = edges.starts[vertex + 1];
            for (uint32_t e = first; e < last; ++e)
                touch(edges.items[e], hash * label_hashes_[network_.labels[e]]);
            work += 1 + (last - first) / 2;
        }
    }
    hash_ = 0;
    split_touched();
    if (is_stable() && !network_.xors.empty()) touch_by_parity(), split_touched();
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
