#include "model_counting/automorphisms.hpp"

#include <algorithm>
#include <numeric>

namespace symssc::models {

Automorphisms::Automorphisms(const ModelGraph& graph)
    : orbits(graph.size()), graph_(graph), image_(graph.size()), balance_(graph.size()) {
    std::iota(image_.begin(), image_.end(), 0);
    source_ = image_;
}

void Automorphisms::propose(uint32_t from, uint32_t to) {
    if (image_[from] == to) return;
    image_[from] = to, source_[to] = from;
    moves_.emplace_back(from, to);
}

// The labels between two vertices add up to a number that says exactly which they are.
bool Automorphisms::keeps_edges(uint32_t vertex) {
    const Lists& edges = graph_.edges;
    uint32_t image = image_[vertex], degree = edges[vertex].size();
    if (graph_.colours[vertex] != graph_.colours[image] || edges[image].size() != degree)
        return false;
    for (uint32_t i = 0; i < degree; ++i) {
        balance_[image_[edges[vertex][i]]] += graph_.labels[edges.starts[vertex] + i];
        balance_[edges[image][i]] -= graph_.labels[edges.starts[image] + i];
    }
    uint32_t left = 0;
    for (uint32_t i = 0; i < degree; ++i)
        for (uint32_t other : {image_[edges[vertex][i]], edges[image][i]})
            left |= balance_[other], balance_[other] = 0;
    work += 2 + degree;
    return !left;
}

bool Automorphisms::confirm() {
    for (size_t i = 0, proposed = moves_.size(); i < proposed; ++i) {
        uint32_t end = moves_[i].second, head = end;
        if (image_[end] != end) continue;
        while (source_[head] != head) head = source_[head];
        propose(end, head);
    }
    auto kept = [&](auto move) { return keeps_edges(move.first); };
    bool valid = std::all_of(moves_.begin(), moves_.end(), kept) && graph_.keeps_parities(image_);
    for (auto [from, to] : moves_) {
        if (valid) orbits.unite(from, to);
        image_[from] = source_[from] = from;
    }
    work += 2 * moves_.size() + graph_.xors.size();
    if (valid) generators.push_back(moves_);
    moves_.clear();
    return valid;
}

UnionFind Automorphisms::orbits_fixing(Span vertices) {
    UnionFind classes(graph_.size());
    Marks fixed(graph_.size());
    fixed.assign(vertices);
    for (const Moves& moves : generators) {
        work += moves.size();
        if (std::any_of(moves.begin(), moves.end(), [&](auto m) { return fixed.has(m.first); }))
            continue;
        for (auto [from, to] : moves) classes.unite(from, to);
    }
    work += graph_.size() / 4;
    return classes;
}

}  // namespace symssc::models
