// Grows one swap of two literals into an involution that keeps most constraints, as percolation
// matches two graphs from a seed (Yartseva and Grossglauser). Refinement would not do, since one
// stray clause sets all colours apart.
#pragma once

#include "symmetry/near/pattern.hpp"

namespace symssc {

struct NearSymmetry {
    Permutation permutation;
    Pattern::Action action;
};

class Growth {
public:
    // A literal that is like another.
    struct Likeness {
        Lit literal;
        uint64_t
            relation;  // stands for the types of the edges by which they are, and for the degree
        int64_t score;
        bool has_same_types;  // of edges
    };

    explicit Growth(Pattern& pattern);
    std::vector<Likeness> likenesses(Lit literal);
    // The stage of the growth that loses least. It guesses no swap once the loss is small enough.
    NearSymmetry from(Lit a, Lit b, double enough, uint64_t budget);

private:
    struct Match {
        uint32_t x, y, score;  // the edges of x that the swap keeps; 0 if x should stay
        bool is_tied, is_guess = false;
    };

    void vote(uint32_t x, bool by_moved);
    uint32_t shared(uint32_t x, uint32_t y);
    int64_t degree_gap(uint32_t x, uint32_t y);
    uint64_t profile(uint32_t x);
    void thin_out(uint32_t x, std::vector<uint32_t>& rivals);
    Match best_match(uint32_t x);
    void swap(uint32_t x, uint32_t y);
    void keep_if_better(NearSymmetry& best);

    Pattern& pattern_;
    std::vector<uint32_t> image_, moved_, frontier_, voted_;
    std::vector<uint32_t> votes_, sampled_, best_score_;
    std::vector<uint64_t> relations_, profiles_;
    Marks in_frontier_;
};

}  // namespace symssc
