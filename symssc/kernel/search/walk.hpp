// Local search: it finds models, and the nearly satisfying points that small stable sets start at.
#pragma once

#include "formula/cnf.hpp"

namespace symssc {

// Flips a variable of a random falsified clause: one that breaks no clause if there is one, as in
// WalkSAT, and otherwise one drawn by its break count, as in probSAT.
class Walk {
public:
    Walk(SharedCnf formula, Point start, uint64_t seed);

    // Stops at a model, after `budget` work, or after `patience` work without a better point.
    void run(uint64_t budget, uint64_t patience);
    Point best() const;

    uint64_t fewest_falsified;
    uint64_t work = 0;

private:
    Lit choose(Span clause);
    void flip(Lit literal);
    void step();
    bool falsified(std::pair<Lit, Lit> pair) const;

    SharedCnf cnf_;
    const Index& index_;
    Random random_;
    Point point_;
    std::vector<double> odds_, running_odds_;
    std::vector<uint32_t> breaks_;          // by variable: long clauses that only it satisfies
    std::vector<uint32_t> false_partners_;  // by literal
    struct Support {
        uint32_t count, variables;  // of the true literals; the variables are XORed together
    };
    std::vector<Support> support_;
    std::vector<uint32_t> falsified_longs_, position_;
    // Falsified units and binary clauses. They have no index to find them by, so entries that
    // have been satisfied since stay until they are drawn or swept.
    std::vector<std::pair<Lit, Lit>> short_queue_;
    std::vector<uint8_t> is_unit_;
    uint64_t falsified_shorts_ = 0;
    std::vector<uint32_t> changed_;  // a superset of the variables that differ from `best_`
    Marks is_changed_;
    Point best_;
};

// The point at which each variable satisfies the more urgent clauses, whatever its sign is called.
Point majority_point(const Cnf& cnf);

}  // namespace symssc
