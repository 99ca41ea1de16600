#include "formula/propagator.hpp"

#include <algorithm>

namespace symssc {

Propagator::Propagator(SharedCnf formula)
    : cnf(std::move(formula)), index(cnf->index()), value_(index.literal_count, 0) {
    open_.reserve(index.longs.size());
    for (uint32_t c = 0; c < index.longs.size(); ++c) open_.push_back(index.longs[c].size());
    lost_.resize(index.linear.size());
    bool ok = !index.has_empty_clause;
    for (uint32_t c = 0; c < index.linear.size(); ++c) ok &= enforce(c);
    if (!ok || !assign(std::vector(trail_)) || !assign(index.units)) conflict_level_ = -1;
    root_ = trail_.size();
}

bool Propagator::enqueue(Lit literal) {
    if (!is_free(literal)) return is_true(literal);
    value_[literal] = 1;
    value_[literal ^ 1] = -1;
    trail_.push_back(literal);
    return true;
}

// Sets the literals that weigh more than the room left. False if less than none is left.
bool Propagator::enforce(uint32_t constraint) {
    const InequalityIndex& linear = index.linear;
    if (linear.slacks[constraint] < lost_[constraint]) return false;
    Weight left = room(constraint);
    if (!(left < linear.heaviest[constraint])) return true;
    for (uint32_t t = linear.first_term(constraint); t < linear.end_term(constraint); ++t)
        if (left < linear.weights[t] && is_free(linear.literal(t))) enqueue(linear.literal(t));
    work += 2 * linear.literals[constraint].size();
    return true;
}

// Visits every clause even after a conflict, so that `undo` can restore the counts.
bool Propagator::shorten(Lit false_literal) {
    bool ok = true;
    for (Lit partner : index.partners[false_literal]) ok &= enqueue(partner);
    for (uint32_t c : index.occurrences[false_literal]) {
        assert(open_[c] > 0);
        if (--open_[c] > 1) continue;
        Span clause = index.longs[c];
        auto last = std::find_if(clause.begin(), clause.end(), [&](Lit l) { return !is_false(l); });
        ok &= last != clause.end() && enqueue(*last);
    }
    for (uint32_t t : index.linear.terms_of[false_literal]) {
        lost_[index.linear.owner[t]] += index.linear.weights[t];
        ok = ok && enforce(index.linear.owner[t]);
        work += 6;
    }
    work += 4 + index.partners[false_literal].size() + 2 * index.occurrences[false_literal].size();
    return ok;
}

bool Propagator::assign(Lit literal) {
    if (!consistent()) return false;
    size_t level = trail_.size();
    bool ok = enqueue(literal);
    while (ok && head_ < trail_.size()) ok = shorten(trail_[head_++] ^ 1);
    if (!ok) conflict_level_ = int64_t(level);
    return ok;
}

bool Propagator::assign(Span literals) {
    for (Lit literal : literals)
        if (!assign(literal)) return false;
    return consistent();
}

void Propagator::undo(size_t trail_size) {
    trail_size = std::max(trail_size, root_);
    while (trail_.size() > trail_size) {
        Lit literal = trail_.back();
        trail_.pop_back();
        value_[literal] = value_[literal ^ 1] = 0;
        if (trail_.size() >= head_) continue;
        for (uint32_t c : index.occurrences[literal ^ 1]) ++open_[c];
        for (uint32_t t : index.linear.terms_of[literal ^ 1])
            lost_[index.linear.owner[t]] -= index.linear.weights[t];
    }
    head_ = std::min(head_, trail_.size());
    if (conflict_level_ >= int64_t(trail_size)) conflict_level_ = kNoConflict;
}

bool Propagator::satisfied(uint32_t long_clause) const {
    for (Lit literal : index.longs[long_clause])
        if (is_true(literal)) return true;
    return false;
}

}  // namespace symssc
