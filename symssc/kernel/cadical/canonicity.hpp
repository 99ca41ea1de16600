// A propagator that lets CaDiCaL keep only the best assignment of each orbit.
#pragma once

#include "cadical/long_clauses.hpp"
#include "cadical/solver.hpp"
#include "formula/numbering.hpp"
#include "symmetry/canonical/test.hpp"

namespace symssc {

class Canonicity : public CaDiCaL::ExternalPropagator {
public:
    // The table is as for the test, over all variables. `names` has each entry's number in the
    // certificate.
    Canonicity(std::vector<Lit> order, const std::vector<Permutation>& table,
               const std::vector<uint32_t>& factor_sizes, std::vector<uint32_t> names);

    // Gives an empty solver the formula, and itself.
    void connect(Cadical& cadical, const Cnf& cnf, const LongClauses& longs);
    // From now on it takes each canonical model, with these of so many variables, and forbids its shown
    // part. If it `may_give_up`, it lets the solver end on a model where its tests have become too
    // dear.
    void list(std::vector<uint32_t> shown, const std::vector<uint32_t>& hidden, uint32_t variables,
              bool may_give_up);
    uint64_t work() const { return test.work + work_; }
    // The certificate's lines for the clauses since the last call.
    std::string take_lines(const Numbering& numbering);

    const std::vector<Lit> order;
    canonical::Test test;
    uint64_t clauses = 0;
    // Each with numbers whose product is the order of its stabiliser.
    std::vector<std::pair<Point, std::vector<uint32_t>>> models;
    // What so many assumptions have left open of the order: its first literal, and how many.
    size_t assumptions = SIZE_MAX;
    std::pair<int, size_t> first_open;

private:
    void notify_assignment(const std::vector<int>& literals) override;
    void notify_new_decision_level() override;
    void notify_backtrack(size_t level) override;
    bool cb_check_found_model(const std::vector<int>& model) override;
    bool cb_has_external_clause(bool& is_forgettable) override;
    int cb_add_external_clause_lit() override;
    void set(Lit literal, int8_t value);
    canonical::Test::Outcome find_witness(int64_t budget);
    bool take_model();

    std::vector<uint32_t> names_;
    const LongClauses* longs_ = nullptr;
    uint64_t work_ = 0;
    std::vector<int8_t> values_, placed_values_;  // by the solver's literal, and by the test's
    std::vector<Lit> trail_;
    std::vector<size_t> levels_;
    std::vector<Lit> pending_;
    Lists witnesses_;  // a clause and a word in turn
    uint32_t wait_ = 0, long_wait_ = 0;
    bool has_changed_ = false, is_forgettable_ = false;
    Cadical* cadical_ = nullptr;

    std::vector<uint32_t> shown_;
    uint32_t listed_variables_ = 0;
    bool is_listing_ = false, may_give_up_ = false;
    uint64_t wasted_ = 0;  // on tests that ran out
    // The solver may forget the clause that forbids a model, so that old ones do not slow it down.
    std::unordered_set<std::vector<bool>> seen_;

    static constexpr Lit kOutside = UINT32_MAX;
    static canonical::Map places_of(const std::vector<Lit>& order);
    canonical::Map places_;  // by variable: the test's literal for its positive one
};

}  // namespace symssc
