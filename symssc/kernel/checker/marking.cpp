// The way back through a proof: undoing its changes, and marking what each conflict needed.
#include "database.hpp"

namespace checker {

void Database::undo(size_t to) {
    for (; history_.size() > to; history_.pop_back()) {
        auto [kind, what, before] = history_.back();
        if (kind == Change::kAdded) {
            for (size_t i = before; i < level(); ++i) fact_[trail_[i]] = kNoFact;
            backtrack(before);
            refutation_ = 0;
            if (is_linear(what)) stop_counting(arena_[what + kNext]);
            if (!(arena_[what + kFlags] & kDetached)) detach(what);
        } else if (kind == Change::kRemoved) {
            attach(what);
        } else if (kind == Change::kCounted) {
            constraints_.pop_back();
        } else {
            constraints_[what].forgotten = false;
            if (is_linear(constraints_[what].stored)) start_counting(what);
        }
    }
}

void Database::go_backwards() {
    backwards_ = true;
    heads_[1] = heads_[0];
    occurrences_.assign(literal_count(), {});
}

void Database::mark(Reference stored) {
    if (!stored || is_needed(stored)) return;
    bool watched = !(arena_[stored + kFlags] & kDetached);
    if (watched) unwatch(stored);
    arena_[stored + kFlags] |= kNeeded;
    if (watched) watch(stored);
    index(stored);
    ++needed_count_;
}

void Database::use_literal(Literal l) {
    if (marked_[l]) return;
    marked_[l] = true;
    pending_.push_back(l);
}

// A clause or a constraint, with its literals that were false before this position of the trail.
void Database::use(Reference stored, size_t position) {
    if (backwards_) mark(stored);
    const Literal* first = literals_of(stored);
    for (const Literal *l = first, *end = first + arena_[stored + kSize]; l != end; ++l)
        if (!marked_[*l ^ 1] && value_[*l] < 0) use_literal(*l ^ 1);
    if (!is_linear(stored)) return;
    for (const Term& term : constraints_[arena_[stored + kNext]].linear.terms)
        if (value_[term.literal] < 0 && causes_[term.literal ^ 1].position < position)
            use_literal(term.literal ^ 1);
}

// Each literal with a reason is one resolution step. A fact's own derivation counts only once.
void Database::explain_pending() {
    for (size_t i = 0; i < pending_.size(); ++i) {
        Literal l = pending_[i];
        auto [reason, position] = causes_[l];
        if (!reason) continue;
        ++resolutions;
        if (fact_[l] == kExplained) continue;
        if (fact_[l]) fact_[l] = kExplained, ++needed_count_;
        use(reason, position);
    }
    for (Literal l : pending_) marked_[l] = false;
    pending_.clear();
}

bool Database::because_of(Reference conflict) {
    if (!backwards_ && !counts_resolutions) return true;
    use(conflict, level());
    explain_pending();
    if (contradictory()) counts_resolutions = false;  // later lemmas would repeat these steps
    return true;
}

bool Database::because_true(Literal l) {
    if (!backwards_) return true;
    use_literal(l);
    explain_pending();
    return true;
}

}  // namespace checker
