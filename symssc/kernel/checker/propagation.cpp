// Unit propagation, with two watched literals a clause.
#include <algorithm>

#include "database.hpp"

namespace checker {

// Returns false on a conflict. Clauses go first, since they cost less.
bool Database::propagate() {
    while (propagate_clauses()) {
        if (constraints_.empty()) counted_ = level();
        if (counted_ == level()) return true;
        if (!count_false(trail_[counted_++] ^ 1)) break;
    }
    return false;
}

bool Database::propagate_clauses() {
    bool ok = true;
    while (ok && head_ < trail_.size()) {
        Literal falsified = trail_[head_++] ^ 1;
        std::vector<Watch>& list = watches_[falsified];
        Watch *next = list.data(), *kept = next, *end = next + list.size();
        while (ok && next != end) {
            Watch watch = *kept++ = *next++;
            Literal other = watch.blocker;
            if (value_[other] > 0) continue;
            if (!watch.binary) {
                Literal* first = literals_of(watch.clause);
                other = first[0] ^ first[1] ^ falsified;
                kept[-1].blocker = other & 0x7fffffff;
                if (value_[other] > 0) continue;
                Literal *last = first + arena_[watch.clause + kSize], *open = first + 2;
                while (open != last && value_[*open] < 0) ++open;
                if (open != last) {
                    first[0] = other;
                    first[1] = *open;
                    *open = falsified;
                    watches_[first[1]].push_back(*--kept);
                    continue;
                }
            }
            ok = !value_[other];
            if (ok) set(other, watch.clause);
            else if (counts_resolutions) count_resolutions(watch.clause);
        }
        list.resize(size_t(std::copy(next, end, kept) - list.data()));
    }
    return ok;
}

// One step for each literal that is resolved away. A fact's own derivation counts only once.
void Database::count_resolutions(Reference conflict) {
    Clause clause, seen;
    for (std::vector<Reference> pending{conflict}; !pending.empty();) {
        read(pending.back(), clause);
        pending.pop_back();
        for (Literal l : clause) {
            if (value_[l] > 0 || marked_[l]) continue;
            marked_[l] = true;
            seen.push_back(l);
            Reference& reason = reason_[l ^ 1];
            resolutions += reason || is_fact_[l ^ 1];
            if (reason) pending.push_back(reason);
            if (is_fact_[l ^ 1]) reason = 0;
        }
    }
    for (Literal l : seen) marked_[l] = false;
}

bool Database::refute(const Clause& clause) {
    if (contradictory_) return true;
    for (Literal l : clause) {
        if (value_[l] > 0) return true;
        if (!value_[l]) set(l ^ 1, 0);
    }
    return !propagate();
}

void Database::backtrack(size_t to) {
    while (counted_ > to) uncount_false(trail_[--counted_] ^ 1);
    for (; trail_.size() > to; trail_.pop_back())
        value_[trail_.back()] = value_[trail_.back() ^ 1] = 0;
    head_ = std::min(head_, to);
}

bool Database::implies(const Clause& clause) {
    size_t before = level();
    bool follows = refute(clause);
    backtrack(before);
    return follows;
}

}  // namespace checker
