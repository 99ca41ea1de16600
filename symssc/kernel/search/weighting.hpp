// Greedy local search that leaves a minimum by weighting what is violated there, as in Morris's
// breakout method. It finds models of structured formulas on which a random walk is lost.
#pragma once

#include "formula/cnf.hpp"

namespace symssc {

struct Inequality {
    std::vector<int64_t> weights;
    std::vector<Lit> literals;
    int64_t bound;
};

class Weighting {
public:
    Weighting(const Cnf& cnf, std::vector<Inequality> inequalities, uint64_t seed);

    // Stops at a model, or after `budget` work. Weights fade after every `memory` minima.
    void run(uint64_t budget, uint32_t memory);
    const Point& point() const { return point_; }

    uint64_t fewest_violated = 0, work = 0;

private:
    static constexpr uint32_t kNone = UINT32_MAX;
    struct State {               // of a clause, or after them of an inequality
        int64_t sum = 0;         // of the true literals
        uint32_t variables = 0;  // of a clause's true literals, XORed together
        uint32_t weight = 1, position = kNone;
    };

    void collect_clauses(const Cnf& cnf);
    void add_gains(uint32_t constraint, int64_t weight);
    void set_violated(uint32_t constraint, bool violated);
    int64_t change_of(Lit literal, int64_t weight) const {
        return holds(point_, literal) ? -weight : weight;
    }
    void shift(uint32_t constraint, uint32_t v, int64_t change);
    void mend_greedily(const Inequality& inequality);
    void flip(Lit literal);
    void consider(Lit literal);
    void consider_mending(Lit literal);
    void reweigh(uint32_t memory);
    void step(uint32_t memory);

    Random random_;
    Point point_;
    Lists choices_, clauses_, occurrences_;
    std::vector<uint32_t> choice_of_;  // by variable
    std::vector<Lit> chosen_;          // by choice: its true literal
    std::vector<Inequality> inequalities_;
    std::vector<std::vector<std::pair<uint32_t, int64_t>>> terms_;  // by literal
    std::vector<State> states_;
    std::vector<uint32_t> violated_, heavy_;
    std::vector<int64_t> gain_;        // by variable: how much a flip lowers the weighted violation
    std::vector<uint64_t> last_flip_;  // by variable
    uint64_t steps_ = 0, minima_ = 0;
    Lit best_ = 0;  // the literal that the best move of this step makes true
    int64_t best_gain_ = 0;
};

}  // namespace symssc
