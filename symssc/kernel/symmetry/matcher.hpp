// The search for a symmetry that takes one colouring of the graph to another.
#pragma once

#include <chrono>
#include <optional>

#include "symmetry/permutation.hpp"
#include "symmetry/refinement.hpp"

namespace symssc {

// Two partitions are refined in step. Only literals that lie in different cells on the two sides
// are paired off, and all others stay in place, so the symmetries found move little and cost little
// (the idea of saucy, by Darga, Sakallah and Markov).
class Matcher {
public:
    Matcher(SharedCnf formula, bool fold_xors);
    Matcher(const Matcher&) = delete;

    // The sides, which were the same when they had `base` cells, have been refined with equal
    // traces. Returns a verified symmetry that takes each left cell to the right one of its
    // number, and leaves the sides as they were.
    std::optional<Permutation> complete(uint32_t base);
    // With both sides the same: a verified symmetry that keeps their cells and takes `from` to
    // `to`.
    std::optional<Permutation> map_literal(Lit from, Lit to);

    uint64_t work() const { return left.work + right.work + verifier.work + work_; }

    bool is_overdue() const { return deadline && Clock::now() > *deadline; }

    using Clock = std::chrono::steady_clock;
    std::optional<Clock::time_point> deadline;  // never for an engine, whose clock is its work
    const SharedCnf cnf;
    const Graph graph;
    Partition left, right;
    Verifier verifier;
    uint64_t dead_end_limit;  // for one search
    bool gave_up = false;     // some search stopped before it had tried everything

private:
    // One literal of the left side, and the attempts to find its image.
    struct Choice {
        uint32_t cells_before, cell;
        size_t suspect_count, cursor;
        Trace trace;
        Lit first_image;
        std::optional<std::vector<Lit>> other_images;
    };

    // A hash for each side.
    struct Sides {
        uint64_t left, right;
        void operator+=(Sides other) { left += other.left, right += other.right; }
    };
    struct Surroundings {
        Sides hash;
        uint64_t work;
    };

    bool sides_agreed_at(uint32_t cells) const;
    void suspect_new_cells(uint32_t from_cell);
    Lit next_difference();
    Lit unsettled_literal() const;
    Lit chain_head(Lit literal);
    Lit likely_image(Lit literal);
    Sides label(uint32_t vertex) const;
    Surroundings surroundings(Lit literal) const;
    bool try_image(const Choice& choice, Lit image);
    bool try_other_images(Choice& choice);
    std::optional<Permutation> guess();

    std::vector<Lit> suspects_;  // literals that changed cell on either side
    size_t cursor_ = 0;          // those before it have been dealt with
    size_t chain_cursor_ = 0;    // those before it end no chain that could be closed
    Marks listed_;
    std::vector<Sides> labels_;  // by literal; between guesses, as if none moved
    uint64_t dead_ends_ = 0, work_ = 0;
};

}  // namespace symssc
