#include "recovery/oracle.hpp"

#include <algorithm>

namespace symssc::recovery {

namespace {

// The average question may visit each literal this often. A set of clauses that needs more is no
// encoding, but a part of the problem itself.
constexpr uint64_t kVisitsPerQuestion = 60;

}  // namespace

Oracle::Oracle(const Lists& clauses, uint32_t variables, uint64_t budget)
    : trail(clauses, variables),
      budget_(budget),
      ration_(kVisitsPerQuestion * (clauses.items.size() + 100)),
      limit_(ration_),
      phases_(variables + 1),
      places_(variables + 1),
      seen_(variables + 1) {
    for (uint32_t v = variables; v; --v) phases_[v] = 2 * v + 1, bump(v);
}

void Oracle::spend(uint64_t work) {
    if ((trail.work += work) > limit_) throw OutOfWork();
}

void Oracle::bump(uint32_t v) {
    places_[v] = uint32_t(queue_.size());
    queue_.push_back(v);
}

void Oracle::scatter(Random& random) {
    backtrack(trail.root);
    for (uint32_t v = 1; v < phases_.size(); ++v) {
        phases_[v] = 2 * v + random.below(2);
        bump(1 + random.below(phases_.size() - 1));
    }
}

void Oracle::backtrack(size_t size) {
    for (size_t i = size; i < trail.size(); ++i) {
        uint32_t v = variable(trail.literals[i]);
        phases_[v] = trail.literals[i];
        next_ = std::max(next_, size_t(places_[v]) + 1);
    }
    trail.undo(size);
    while (!decisions_.empty() && decisions_.back() >= size) decisions_.pop_back();
}

// Learns the first-UIP clause and asserts it. `floor` is where the assumptions end.
bool Oracle::learn(size_t floor) {
    std::vector<Lit> learnt{0};
    size_t level = decisions_.back(), at = trail.size(), open = 0;
    seen_.clear();
    for (Span clause = trail.clause(trail.conflict);; clause = trail.reason(learnt[0])) {
        for (Lit literal : clause) {
            if (trail.position(literal) < trail.root || !seen_.add(variable(literal))) continue;
            bump(variable(literal));
            if (trail.position(literal) >= level) ++open;
            else learnt.push_back(literal);
        }
        spend(10 * clause.size());
        while (!seen_.has(variable(trail.literals[--at]))) continue;
        learnt[0] = trail.literals[at] ^ 1;
        if (--open == 0) break;
    }
    std::sort(learnt.begin() + 1, learnt.end(),
              [&](Lit a, Lit b) { return trail.position(a) > trail.position(b); });
    size_t needed = learnt.size() > 1 ? trail.position(learnt[1]) + 1 : 0;
    backtrack(*std::lower_bound(decisions_.begin(), decisions_.end(), std::max(needed, floor)));
    return trail.assume(learnt[0], trail.add(learnt));
}

bool Oracle::allows(Span assumed) {
    if (trail.contradictory) return false;
    backtrack(trail.root);
    if (queue_.size() > 4 * places_.size()) {
        std::vector<uint32_t> old;
        old.swap(queue_);
        for (size_t i = 0; i < old.size(); ++i)
            if (places_[old[i]] == i) bump(old[i]);
    }
    next_ = queue_.size();
    limit_ = std::min(budget_, limit_ + ration_);
    spend(20 + assumed.size() + places_.size());
    for (Lit literal : assumed)
        if (!trail.assume(literal)) return false;
    size_t floor = trail.size();
    while (trail.size() + 1 < places_.size()) {
        uint32_t v = queue_[--next_];
        if (places_[v] != next_ || !trail.is_free(2 * v)) continue;
        decisions_.push_back(trail.size());
        for (bool ok = trail.assume(phases_[v]); !ok; ok = learn(floor))
            if (decisions_.empty()) return false;
    }
    return true;
}

}  // namespace symssc::recovery
