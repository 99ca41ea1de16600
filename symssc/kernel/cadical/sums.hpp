// A propagator for linear constraints, so that they need no variables and no clauses of their own.
#pragma once

#include "cadical/solver.hpp"

namespace symssc {

class Sums : public CaDiCaL::ExternalPropagator {
public:
    struct Term {
        int64_t weight;
        Lit literal;
    };

    Sums() { are_reasons_forgettable = true; }

    // The weights of the false literals add up to the slack at most. No variable may repeat.
    void add(Cadical& cadical, std::vector<Term> terms, int64_t slack);
    // It propagates no more, but still gives the reasons for what it has propagated.
    void set_aside(uint32_t number);
    bool satisfied_by(const Point& point) const;

    // What it has told the solver, for the checker: a constraint's number, a clause, and 0.
    std::vector<int> told;
    size_t size = 0;  // terms
    uint64_t work = 0;

private:
    struct Sum {
        std::vector<Term> terms;  // the heaviest first
        int64_t slack, room;      // the second is what the false literals have left of the first
        bool is_tight = true;
    };
    struct Use {
        int64_t weight;
        uint32_t sum;
    };
    static constexpr uint32_t kFree = UINT32_MAX;

    void notify_assignment(const std::vector<int>& literals) override;
    void notify_new_decision_level() override { levels_.push_back(trail_.size()); }
    void notify_backtrack(size_t level) override;
    int cb_propagate() override;
    int cb_add_reason_clause_lit(int literal) override;
    bool cb_check_found_model(const std::vector<int>&) override { return true; }
    bool cb_has_external_clause(bool&) override { return false; }
    int cb_add_external_clause_lit() override { return 0; }
    bool is_false(Lit literal) const { return place_[literal ^ 1] != kFree; }

    std::vector<Sum> sums_;
    // By literal: its terms, its place on the trail, and the sum that last propagated it.
    std::vector<std::vector<Use>> uses_;
    std::vector<uint32_t> place_, reason_;
    std::vector<Lit> trail_;
    std::vector<size_t> levels_;
    std::vector<uint32_t> tight_;  // the sums that may propagate
    size_t next_term_ = 0;         // in the last of them
    size_t next_told_ = 0;
};

}  // namespace symssc
