// Unit propagation, with two watched literals a clause.
#include <algorithm>

#include "database.hpp"

namespace checker {

void Database::watch(Reference clause) {
    const Literal* first = literals_of(clause);
    bool binary = arena_[clause + kSize] == 2;
    for (size_t side : {0, 1})
        watches_[is_needed(clause)][first[side]].push_back(
            {first[!side] & 0x7fffffff, binary, clause});
}

void Database::unwatch(Reference clause) {
    for (size_t side : {0, 1}) {
        std::vector<Watch>& list = watches_[is_needed(clause)][literals_of(clause)[side]];
        *std::find_if(list.rbegin(), list.rend(), [&](Watch w) { return w.clause == clause; }) =
            list.back();
        list.pop_back();
    }
}

// Returns false on a conflict, as the next two do.
template <bool needed>
bool Database::visit(Literal falsified) {
    const int8_t* value = value_.data();
    uint32_t* arena = arena_.data();
    std::vector<Watch>& list = watches_[needed][falsified];
    Watch *next = list.data(), *end = next + list.size();
    bool ok = true;
    while (next != end) {
        Watch& watch = *next++;
        Literal other = watch.blocker;
        if (value[other] > 0) continue;
        if (!watch.binary) {
            Literal* first = arena + watch.clause + kLiterals;
            other = first[0] ^ first[1] ^ falsified;
            watch.blocker = other & 0x7fffffff;
            if (value[other] > 0) continue;
            Literal *last = first + arena[watch.clause + kSize], *open = first + 2;
            while (open != last && value[*open] < 0) ++open;
            if (open != last) {
                first[0] = other;
                first[1] = *open;
                *open = falsified;
                watches_[needed][first[1]].push_back(watch);
                *--next = *--end;
                continue;
            }
        }
        ok = !value[other];
        if (!ok) conflict_ = watch.clause;
        else set(other, watch.clause);
        if (!needed && ok && backwards_) ok = propagate_needed();
        if (!ok) break;
    }
    list.erase(list.begin() + (end - list.data()), list.end());
    return ok;
}

bool Database::propagate_needed() {
    while (heads_[1] < level())
        if (!visit<true>(trail_[heads_[1]++] ^ 1)) return false;
    return true;
}

// Clauses that are needed anyway go first, so that few others become needed. Constraints go last,
// since they cost most.
bool Database::propagate() {
    for (bool ok = true; ok;) {
        if (backwards_ && !propagate_needed()) break;
        if (heads_[0] < level()) ok = visit<false>(trail_[heads_[0]++] ^ 1);
        else if (counted_ < level() && !constraints_.empty())
            ok = count_false(trail_[counted_++] ^ 1);
        else return true;
    }
    return false;
}

bool Database::refute(const Clause& clause) {
    if (contradictory()) return because_of(refutation_);
    for (Literal l : clause) {
        if (value_[l] > 0) return because_true(l);
        if (!value_[l]) set(l ^ 1, 0);
    }
    return !propagate() && because_of(conflict_);
}

void Database::backtrack(size_t to) {
    while (counted_ > to) uncount_false(trail_[--counted_] ^ 1);
    int8_t* value = value_.data();
    std::for_each(trail_.begin() + to, trail_.end(),
                  [&](Literal l) { value[l] = value[l ^ 1] = 0; });
    trail_.resize(to);
    for (size_t& head : heads_) head = std::min(head, to);
}

bool Database::implies(const Clause& clause) {
    size_t before = level();
    bool follows = refute(clause);
    backtrack(before);
    return follows;
}

}  // namespace checker
