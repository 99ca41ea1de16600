#include "recovery/trail.hpp"

#include <algorithm>

namespace symssc::recovery {

Trail::Trail(const Lists& clauses, uint32_t variables)
    : watches_(2 * variables + 2),
      value_(2 * variables + 2),
      reasons_(variables + 1),
      positions_(variables + 1) {
    for (uint32_t c = 0; c < clauses.size(); ++c) add(clauses[c]);
    for (uint32_t c = 0; c < clauses.size() && !contradictory; ++c)
        if (clauses[c].size() < 2) contradictory = clauses[c].empty() || !assume(clauses[c][0], c);
    root = size();
    work += 8 * clauses.items.size();
}

uint32_t Trail::add(Span clause) {
    uint32_t index = clauses_.size();
    clauses_.append(clause);
    if (clause.size() > 1) {
        watches_[clause[0]].push_back({clause[1], index});
        watches_[clause[1]].push_back({clause[0], index});
    }
    return index;
}

void Trail::push(Lit literal, uint32_t reason) {
    assert(is_free(literal));
    value_[literal] = 1;
    value_[literal ^ 1] = -1;
    reasons_[variable(literal)] = reason;
    positions_[variable(literal)] = uint32_t(size());
    literals.push_back(literal);
}

bool Trail::visit(Lit false_literal) {
    std::vector<Watch>& watches = watches_[false_literal];
    work += 3 + 2 * watches.size();
    for (size_t i = watches.size(); i--;) {
        Watch& watch = watches[i];
        if (is_true(watch.other)) continue;
        Lit* first = &clauses_.items[clauses_.starts[watch.clause]];
        Lit* last = first + clauses_[watch.clause].size();
        if (first[0] == false_literal) std::swap(first[0], first[1]);
        assert(first[1] == false_literal && variable(first[0]) != variable(first[1]));
        watch.other = first[0];
        if (is_true(first[0])) continue;
        Lit* next = std::find_if(first + 2, last, [&](Lit l) { return value_[l] >= 0; });
        if (next != last) {
            std::swap(first[1], *next);
            watches_[first[1]].push_back(watch);
            watch = watches.back();
            watches.pop_back();
        } else if (is_free(first[0])) {
            push(first[0], watch.clause);
        } else {
            conflict = watch.clause;
            return false;
        }
    }
    return true;
}

bool Trail::assume(Lit literal, uint32_t reason) {
    if (!is_free(literal)) return is_true(literal);
    size_t head = size();
    push(literal, reason);
    while (head < size())
        if (!visit(literals[head++] ^ 1)) return false;
    return true;
}

void Trail::undo(size_t to) {
    for (; size() > to; literals.pop_back())
        value_[literals.back()] = value_[literals.back() ^ 1] = 0;
}

}  // namespace symssc::recovery
