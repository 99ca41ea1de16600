// The database's linear constraints. Each keeps its slack, counted over the trail so far.
#include <algorithm>

#include "database.hpp"
#include "words.hpp"

namespace checker {

// Requires that the trail has been counted to its end.
void Database::start_counting(uint32_t index) {
    Constraint& constraint = constraints_[index];
    std::vector<Term>& terms = constraint.linear.terms;
    auto heavier = [](const Term& a, const Term& b) { return a.weight > b.weight; };
    std::stable_sort(terms.begin(), terms.end(), heavier);
    constraint.slack = constraint.linear.slack();
    for (const Term& term : terms) {
        shares_[term.literal].push_back({index, term.weight});
        if (value_[term.literal] < 0) constraint.slack -= term.weight;
    }
}

// Sets the literals that weigh more than the slack. Returns false if that is negative.
bool Database::enforce(uint32_t index) {
    const Constraint& constraint = constraints_[index];
    if (constraint.slack < 0) return false;
    for (const Term& term : constraint.linear.terms) {
        if (term.weight <= constraint.slack) break;
        if (!value_[term.literal]) set(term.literal, 0);
    }
    return true;
}

bool Database::count_false(Literal l) {
    bool ok = true;
    for (const Share& share : shares_[l]) {
        constraints_[share.constraint].slack -= share.weight;
        ok = ok && enforce(share.constraint);
    }
    return ok;
}

void Database::uncount_false(Literal l) {
    for (const Share& share : shares_[l]) constraints_[share.constraint].slack += share.weight;
}

void Database::add(Linear linear) {
    uint32_t index = uint32_t(constraints_.size());
    constraints_.push_back({std::move(linear), 0, 0, false});
    const Linear& added = constraints_.back().linear;
    if (contradictory_ || added.bound <= 0) return;
    if (added.is_clause()) {
        Clause clause;
        for (const Term& term : added.terms) clause.push_back(term.literal);
        constraints_.back().clause = add(std::move(clause), kNumbered);
        return;
    }
    size_t before = level();
    start_counting(index);
    contradictory_ = !enforce(index) || !propagate();
    make_facts(before);
}

size_t Database::size() const {
    size_t total = arena_.size() + literal_count();
    for (const Constraint& constraint : constraints_) total += constraint.linear.terms.size();
    return total;
}

uint32_t Database::index_of(int number) const {
    require(number > 0 && size_t(number) <= constraints_.size(), "no constraint has that number");
    require(!constraints_[number - 1].forgotten, "the constraint has been forgotten");
    return uint32_t(number - 1);
}

Linear Database::constraint(int number) const {
    Linear linear = constraints_[index_of(number)].linear;
    linear.normalise();
    return linear;
}

void Database::forget(const std::vector<int>& numbers) {
    Clause touched;
    for (int number : numbers) {
        Constraint& constraint = constraints_[index_of(number)];
        for (const Term& term : constraint.linear.terms) touched.push_back(term.literal);
        if (constraint.clause) detach(constraint.clause);
        constraint = {{}, 0, 0, true};
    }
    std::sort(touched.begin(), touched.end());
    touched.erase(std::unique(touched.begin(), touched.end()), touched.end());
    auto gone = [&](const Share& share) { return constraints_[share.constraint].forgotten; };
    for (Literal l : touched) {
        std::vector<Share>& list = shares_[l];
        list.erase(std::remove_if(list.begin(), list.end(), gone), list.end());
    }
}

bool Database::implies(const Linear& linear) {
    if (contradictory_) return true;
    size_t before = level();
    uint32_t index = uint32_t(constraints_.size());
    constraints_.push_back({linear.negation(), 0, 0, false});
    start_counting(index);
    bool follows = !enforce(index) || !propagate();
    backtrack(before);
    for (const Term& term : constraints_.back().linear.terms) shares_[term.literal].pop_back();
    constraints_.pop_back();
    return follows;
}

Linear Database::shortened(const Linear& linear) const {
    Linear rest{{}, linear.bound};
    for (const Term& term : linear.terms) {
        if (value_[term.literal] > 0) rest.bound -= term.weight;
        if (!value_[term.literal]) rest.terms.push_back(term);
    }
    rest.normalise();
    return rest;
}

bool Database::has(const Linear& linear) {
    Linear rest = shortened(linear);
    if (rest.bound <= 0) return true;
    if (rest.terms.empty()) return false;
    auto rarer = [&](const Term& a, const Term& b) {
        return shares_[a.literal].size() < shares_[b.literal].size();
    };
    Integer slack = rest.slack();
    Literal rarest = std::min_element(rest.terms.begin(), rest.terms.end(), rarer)->literal;
    for (const Share& share : shares_[rarest]) {
        const Constraint& stored = constraints_[share.constraint];
        if (stored.slack == slack && shortened(stored.linear) == rest) return true;
    }
    return false;
}

std::vector<int> Database::constraints_with(const std::vector<Literal>& literals) const {
    std::vector<int> numbers;
    for (Literal l : literals)
        for (const Share& share : shares_[l]) numbers.push_back(int(share.constraint + 1));
    std::sort(numbers.begin(), numbers.end());
    numbers.erase(std::unique(numbers.begin(), numbers.end()), numbers.end());
    return numbers;
}

}  // namespace checker
