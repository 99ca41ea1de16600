// The automorphisms of a graph that a search has found and verified.
#pragma once

#include "model_counting/graph.hpp"

namespace symssc::models {

using Moves = std::vector<std::pair<uint32_t, uint32_t>>;  // vertices beside their images

class Automorphisms {
public:
    explicit Automorphisms(const ModelGraph& graph);

    // Proposes a move. No vertex may get two images, nor be the image of two.
    void propose(uint32_t from, uint32_t to);
    // Closes the proposed chains into cycles, and keeps the result if it is an automorphism.
    bool confirm();
    // The orbits of those generators that move none of these vertices.
    UnionFind orbits_fixing(Span vertices);

    std::vector<Moves> generators;
    UnionFind orbits;
    uint64_t work = 0;

private:
    bool keeps_edges(uint32_t vertex);

    const ModelGraph& graph_;
    std::vector<uint32_t> image_, source_, balance_;
    Moves moves_;
};

}  // namespace symssc::models
