// Backtracking with unit propagation (Davis, Logemann and Loveland), in a fixed order. It learns
// nothing, but propagates a long sum as it stands, where CDCL gets lost in the sum's encoding.
#pragma once

#include <optional>
#include <string>

#include "formula/propagator.hpp"

namespace symssc {

class Backtracking {
public:
    // `order` has a literal of each variable, which is tried first.
    Backtracking(SharedCnf cnf, const std::vector<Lit>& order);

    // Whether there is a model, which then is the trail. Nothing if the budget ends first.
    std::optional<bool> run(uint64_t budget);

    Propagator state;
    std::string proof;   // in binary DRAT
    double covered = 0;  // the share of the tree that is done, if every split were even

private:
    struct Decision {
        size_t trail_size, position, flipped;
        double share;
    };

    void backtrack();
    void write(char kind, Lit last);

    std::vector<Lit> order_;
    std::vector<Decision> decisions_;
    std::vector<Lit> flipped_;  // each is implied by a lemma, under the decisions before it
    size_t position_ = 0;
    double share_ = 1;
};

}  // namespace symssc
