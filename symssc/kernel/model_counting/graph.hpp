// A formula as a graph with coloured vertices and labelled edges.
#pragma once

#include "model_counting/constraints.hpp"

namespace symssc::models {

// What an isomorphism must keep besides the constraints.
struct Marking {
    std::vector<Lit> cube;
    std::vector<Lit> symmetry;  // empty, or by variable the image of its positive literal
};

// A vertex for each literal that occurs, then one for each constraint but the binary clauses,
// which are edges. An XOR is joined to both literals of its variables, so signs are not in the
// graph and `keeps_parities` has the last word. Unused variables have a colour each, and stay put.
struct ModelGraph {
    static constexpr uint32_t kNone = UINT32_MAX;
    // Two literals can be joined in several ways at once, so their labels are bits. The label of
    // a member of a constraint is kMember plus the rank of its weight.
    enum Label : uint32_t { kBinary = 1, kComplement = 2, kImage = 4, kSource = 8, kMember = 16 };

    ModelGraph(const Constraints& constraints, const Marking& marking);

    uint32_t size() const { return uint32_t(colours.size()); }
    bool is_literal(uint32_t vertex) const { return vertex < literals.size(); }
    uint32_t constraint(uint32_t vertex) const { return constraints_[vertex - literals.size()]; }
    // For a map of the vertices that keeps colours and edges.
    bool keeps_parities(const std::vector<uint32_t>& image) const;

    const Constraints& formula;
    std::vector<Lit> literals;        // by vertex
    std::vector<uint32_t> vertex_of;  // by literal, or kNone
    std::vector<uint32_t> xors;       // their vertices
    std::vector<uint64_t> colours;
    Lists edges;
    std::vector<uint32_t> labels;  // beside `edges.items`
    uint32_t label_count;

private:
    void add_vertices(const Marking& marking, const std::vector<int64_t>& numbers);

    std::vector<uint32_t> constraints_;
};

}  // namespace symssc::models
