// The linear relaxation of a formula, row by row: its clauses, and its cliques of literals that
// exclude each other. Only rows that are nearly tight at a fractional point are handed out.
#pragma once

#include <set>

#include "formula/propagator.hpp"

namespace symssc {

// By literal. A literal's value and its negation's add up to 1.
using Fractions = std::vector<double>;

class Relaxation {
public:
    // `needs` holds, by literal, the largest share of its bound that a linear constraint asks of
    // each literal. Only their variables and those of long clauses, gates apart, are columns.
    // Exclusions that take unit propagation are sought for `probing` work.
    Relaxation(SharedCnf cnf, Fractions needs, uint64_t probing);

    // A point that gives each literal what it needs, where that is possible.
    Fractions centre() const;
    // The clauses, less their false literals, whose literals exclude each other.
    Lists exactly_ones();
    // Those not handed out before, less their false literals, that add up to at most `most`.
    Lists clauses(const Fractions& point, double most);
    // Greedy maximal cliques of at least this weight, not handed out before. It starts at the
    // literal `next` and stops after `budget` work, leaving in `next` where to go on, or 0.
    Lists cliques(const Fractions& point, double least, Lit& next, uint64_t budget);

    Propagator state;
    uint32_t columns = 0;
    double gate_share = 0;  // of the long clauses
    bool probing_helped = false;

private:
    bool is_column(Lit l) const { return state.is_free(l) && needs_[l] + needs_[l ^ 1] > 0; }
    std::vector<Lit> open_literals(uint32_t long_clause) const;
    bool defines_gate(Span clause);
    void find_exclusions(uint64_t probing);
    std::vector<Lit> seconds(Lit first, const Fractions& point, double least);
    void weigh(Span candidates, const Fractions& point);
    void grow(std::vector<Lit>& clique, const Fractions& point, double least);
    void cover(Span clique);

    Fractions needs_;
    Lists excluded_;  // by literal
    std::vector<Lit> failed_;
    std::vector<uint8_t> clause_given_;
    std::set<std::vector<Lit>> cliques_given_;
    Lists exactly_ones_;
    // The cliques met in this pass over the literals, and for each literal those that hold it.
    Lists met_;
    std::vector<std::vector<uint32_t>> met_at_;
    Marks near_, inside_, covered_;
    std::vector<double> keeps_;
};

}  // namespace symssc
