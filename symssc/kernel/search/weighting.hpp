// Greedy local search that leaves a minimum by weighting what is violated there, as in Morris's
// breakout method. It finds models of structured formulas on which a random walk is lost.
// Costs are soft clauses, whose weights grow only at a model, much as in SATLike (Lei and Cai).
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
    // The true literals of `costs` add up to a point's cost, and a model's must be below its bound.
    // An empty `start` is a random one.
    Weighting(const Cnf& cnf, std::vector<Inequality> inequalities, const Inequality& costs,
              const Point& start, uint64_t seed);

    // Stops after `budget` work, or at a model without cost. Returns whether it has met a model
    // below the bound, which then is that model's cost. Weights fade after every `memory` minima.
    bool run(uint64_t budget, uint32_t memory);
    const Point& model() const { return model_; }

    uint64_t fewest_violated = 0, work = 0;
    int64_t bound;

private:
    static constexpr uint32_t kNone = UINT32_MAX;
    struct State {               // of a clause, or after them of an inequality
        int64_t sum = 0;         // of the true literals
        uint32_t variables = 0;  // of a clause's true literals, XORed together
        uint32_t position = kNone;
        int32_t weight = 1, unit = 1;  // the weight grows and fades by its unit
    };
    struct Soft {
        int64_t cost;
        Lit relaxer;  // the costly literal that was taken out of the clause, if there is one
    };

    void collect_clauses(const Cnf& cnf, const Inequality& costs);
    void choose_units();
    void keep_model();
    bool is_soft(uint32_t constraint) const { return constraint < soft_.size(); }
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
    void consider_some(const std::vector<uint32_t>& constraints);
    void raise(const std::vector<uint32_t>& constraints, int32_t most);
    void reweigh(uint32_t memory);
    void step(uint32_t memory);

    Random random_;
    Point point_, model_;
    Lists choices_, clauses_, occurrences_;
    std::vector<uint32_t> choice_of_;  // by variable
    std::vector<Lit> chosen_;          // by choice: its true literal
    std::vector<Inequality> inequalities_;
    std::vector<std::vector<std::pair<uint32_t, int64_t>>> terms_;  // by literal
    std::vector<State> states_;
    std::vector<Soft> soft_;  // of the first clauses
    std::vector<uint32_t> violated_, violated_soft_, heavy_;
    int64_t cost_ = 0;
    std::vector<int64_t> gain_;        // by variable: how much a flip lowers the weighted violation
    std::vector<uint64_t> last_flip_;  // by variable
    uint64_t steps_ = 0, minima_ = 0;
    Lit best_ = 0;  // the literal that the best move of this step makes true
    int64_t best_gain_ = 0;
};

}  // namespace symssc
