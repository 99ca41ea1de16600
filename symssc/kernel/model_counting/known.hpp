// A quick test of whether a cube is an image of one seen before.
#pragma once

#include <unordered_map>

#include "model_counting/graph.hpp"

namespace symssc::models {

// A canonical form takes a whole tree of refinements, which for a design has hundreds of leaves.
// With the leaves of known cubes on file, one path recognises an image. A hash finds the leaf, and
// equal forms confirm it.
class KnownCubes {
public:
    // The formula must outlive this.
    explicit KnownCubes(const Constraints& constraints) : formula(constraints) {}

    // Files as many of the cube's leaves as the budget allows.
    void add(std::vector<Lit> cube, uint64_t budget);
    // It may miss an image, but never errs the other way.
    bool has_image_of(std::vector<Lit> cube);

    const Constraints& formula;
    uint64_t work = 0;

private:
    struct Leaf {
        size_t cube;
        std::vector<uint32_t> path;
    };

    std::vector<Marking> cubes_;
    std::unordered_map<uint64_t, Leaf> leaves_;
};

}  // namespace symssc::models
