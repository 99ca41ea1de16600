// Equivalence of points without the group: only the few symmetries that a stable set needs.
#pragma once

#include "symmetry/matcher.hpp"

namespace symssc {

class Witnesses {
public:
    explicit Witnesses(SharedCnf formula);

    // Equal for symmetric points, and seldom for others.
    uint64_t key(const Point& point);
    // A symmetry that takes one point to the other, verified in both respects.
    std::optional<Permutation> between(const Point& from, const Point& to);

    struct Stabiliser {
        std::vector<Permutation> generators;  // each verified to be a symmetry that fixes the point
        std::vector<uint32_t> leaders;        // for each literal, the first variable of its orbit
    };
    // Symmetries that fix the point and join as many literals of a falsified clause as they can.
    Stabiliser stabiliser(const Point& point, const std::vector<Lit>& clause);
    // Of a variable under the point's stabiliser, if that is all that refinement allows. Else 0.
    size_t orbit_size(const Point& point, uint32_t variable);

    // Of the variables that occur, the share that refinement alone cannot show to be fixed.
    double movable_share() const;
    // Into how many classes refinement alone sorts them.
    uint32_t kinds() const;
    uint64_t work() const { return matcher_.work() + work_; }
    const Cnf& cnf() const { return *matcher_.cnf; }

private:
    Matcher matcher_;
    uint32_t root_cells_;
    Trace trace_;
    std::vector<Permutation> known_;  // neighbouring points share most of their stabilisers
    uint64_t work_ = 0;
};

}  // namespace symssc
