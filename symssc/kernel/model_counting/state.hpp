// Propagation over whole constraints, under a growing and shrinking cube.
#pragma once

#include "model_counting/constraints.hpp"

namespace symssc::models {

class State {
public:
    // The formula must outlive the state.
    explicit State(const Constraints& constraints);

    // Both return false on a conflict. Then only `undo` may follow.
    bool assign(Lit literal) { return enqueue(literal) && propagate(); }
    bool assign(Span literals);
    void undo(size_t trail_size);

    bool is_true(Lit literal) const { return value_[literal] > 0; }
    bool is_free(Lit literal) const { return value_[literal] == 0; }
    // Whether the constraint still forbids something.
    bool is_open(uint32_t c) const;
    // The weight of its true literals, and of its free ones. Binary clauses keep no such sums.
    int64_t true_weight(uint32_t c) const { return sums_[c].low; }
    int64_t free_weight(uint32_t c) const { return sums_[c].high - sums_[c].low; }
    // The constraints that hold the literal, but for binary clauses.
    Span holders(Lit literal) const { return holders_[literal]; }
    const std::vector<Lit>& trail() const { return trail_; }

    const Constraints& formula;
    bool refuted = false;  // by propagation alone, before any cube
    uint64_t work = 0;

private:
    struct Sums {
        int64_t low, high;        // the weight that is true, and that is not false
        int64_t needed, largest;  // the least `low` of a model, and the largest weight
    };

    bool enqueue(Lit literal);
    bool propagate();
    void count(Lit literal, int64_t sign);
    bool force_needed(uint32_t c);
    bool force_parity(uint32_t c);

    std::vector<int8_t> value_;
    std::vector<Sums> sums_;
    Lists implied_, holders_;
    std::vector<int64_t> held_weights_;  // beside `holders_.items`
    std::vector<Lit> trail_;
    size_t head_ = 0;  // `sums_` accounts for the trail before this position
};

// What remains of the formula, in the same numbering and in its plainest terms, since each
// redundant constraint may hide an isomorphism. Hidden variables that can do no harm are assigned.
Constraints remainder(State& state);

}  // namespace symssc::models
