#include "recovery/runs.hpp"

#include <algorithm>
#include <numeric>

namespace symssc::recovery {

namespace {

// If runs hold less than one variable in this many, they are chance: the formula is shuffled.
constexpr size_t kChanceRuns = 25;

// A connected set of the variables taken so far.
struct Growth {
    uint32_t head, tail, size;  // its variables, as a linked list
    uint32_t first_rank, last_rank;
    uint32_t first_clause, last_clause, clauses;

    uint32_t clause_range() const { return last_clause - first_clause + 1; }
    bool is_clause_run() const { return clauses == clause_range(); }
    uint32_t variable_range() const { return last_rank - first_rank + 1; }

    void widen(const Growth& other) {
        size += other.size, clauses += other.clauses;
        first_rank = std::min(first_rank, other.first_rank);
        last_rank = std::max(last_rank, other.last_rank);
        first_clause = std::min(first_clause, other.first_clause);
        last_clause = std::max(last_clause, other.last_clause);
    }
};

Variables occurring(const Layout& layout) {
    Variables variables;
    for (uint32_t v = layout.variables; v; --v)
        if (!layout.around(v).empty()) variables.push_back(v);
    return variables;
}

// Takes the variables in order. Each joins the sets that it shares a clause with, and
// `merit(before, after)` says how much such a set looked finished; 0 for not at all.
template <class Merit>
Candidates grow_in_order(Layout& layout, const Variables& order, Merit merit) {
    UnionFind classes(layout.variables + 1);
    std::vector<Growth> sets(layout.variables + 1);
    Variables holder(layout.clauses.size()), next(layout.variables + 1), met;
    std::vector<std::pair<double, Growth>> finished;
    size_t covered = 0;
    for (uint32_t rank = 0; rank < order.size(); ++rank) {
        uint32_t v = order[rank];
        Growth whole{v, v, 1, rank, rank, UINT32_MAX, 0, 0};
        met.clear();
        layout.variable_marks.clear();
        for (uint32_t c : layout.around(v)) {
            if (!holder[c]) holder[c] = v, whole.widen({0, 0, 0, rank, rank, c, c, 1});
            else if (layout.variable_marks.add(classes.find(holder[c])))
                met.push_back(classes.find(holder[c]));
        }
        for (uint32_t set : met) {
            whole.widen(sets[set]);
            next[whole.tail] = sets[set].head;
            whole.tail = sets[set].tail;
        }
        for (uint32_t set : met) {
            // One variable is a run in any order, so it comes last and vouches for nothing.
            if (double m = merit(sets[set], whole); m > 0) {
                finished.push_back({sets[set].size > 1 ? m : 0, sets[set]});
                if (sets[set].size > 1) covered += sets[set].size;
            }
            classes.unite(v, set);
        }
        sets[classes.find(v)] = whole;
    }

    layout.work += 4 * layout.clauses.items.size() + 30 * finished.size();
    Candidates candidates;
    if (covered * kChanceRuns < order.size()) return candidates;
    Variables& place = layout.local;
    for (uint32_t root : order) {
        if (classes.find(root) != root) continue;
        for (uint32_t v = sets[root].head; v; v = next[v]) {
            place[v] = uint32_t(candidates.members.size());
            candidates.members.push_back(v);
        }
    }
    std::stable_sort(finished.begin(), finished.end(), [](auto& a, auto& b) {
        return std::pair(a.first, a.second.size) > std::pair(b.first, b.second.size);
    });
    for (auto& [_, set] : finished)
        candidates.stretches.push_back({place[set.head], place[set.head] + set.size});
    return candidates;
}

}  // namespace

Candidates runs_of_variables(Layout& layout) {
    return grow_in_order(layout, occurring(layout), [](const Growth& before, const Growth& after) {
        uint32_t gap = after.last_rank - before.last_rank - 1;
        // An encoding may be in pieces that are not connected, with their numbers mixed.
        uint32_t missing = before.variable_range() - before.size;
        if (missing <= before.size && gap > (missing ? before.variable_range() : 0))
            return 1.0 + gap;
        // The last input may come just before the first new variable.
        return before.is_clause_run() && !after.is_clause_run() ? 1.0 : 0.0;
    });
}

Candidates runs_of_clauses(Layout& layout) {
    Variables order = occurring(layout), lifetimes(layout.variables + 1);
    for (uint32_t v : order) {
        auto [first, last] = std::minmax_element(layout.around(v).begin(), layout.around(v).end());
        lifetimes[v] = *last - *first;
    }
    std::stable_sort(order.begin(), order.end(),
                     [&](uint32_t a, uint32_t b) { return lifetimes[a] < lifetimes[b]; });
    return grow_in_order(layout, order, [](const Growth& before, const Growth& after) {
        // Clauses over the inputs alone may lie between the others.
        bool dense = 2 * before.clauses >= before.clause_range();
        bool ends = after.clause_range() >= 2 * before.clause_range() ||
                    (before.is_clause_run() && !after.is_clause_run());
        return dense && ends ? double(before.size) : 0.0;
    });
}

}  // namespace symssc::recovery
