#include "formula/propagator.hpp"

#include <algorithm>

namespace symssc {

Propagator::Propagator(SharedCnf formula)
    : cnf(std::move(formula)), index(cnf->index()), value_(index.literal_count, 0) {
    open_.reserve(index.longs.size());
    for (uint32_t c = 0; c < index.longs.size(); ++c) open_.push_back(index.longs[c].size());
    if (index.has_empty_clause || !assign(index.units)) conflict_level_ = -1;
    root_ = trail_.size();
}

bool Propagator::enqueue(Lit literal) {
    if (!is_free(literal)) return is_true(literal);
    value_[literal] = 1;
    value_[literal ^ 1] = -1;
    trail_.push_back(literal);
    return true;
}

// Visits every clause even after a conflict, so that `undo` can restore the counts.
bool Propagator::shorten(Lit false_literal) {
    bool ok = true;
    for (Lit partner : index.partners[false_literal]) ok &= enqueue(partner);
    for (uint32_t c : index.occurrences[false_literal]) {
        if (--open_[c] > 1) continue;
        Span clause = index.longs[c];
        auto last = std::find_if(clause.begin(), clause.end(), [&](Lit l) { return !is_false(l); });
        ok &= last != clause.end() && enqueue(*last);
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
