// The database's linear constraints. Each keeps its slack, counted over the trail so far.
#include <algorithm>

#include "database.hpp"
#include "words.hpp"

namespace checker {

void Database::start_counting(uint32_t index) {
    Constraint& constraint = constraints_[index];
    std::vector<Term>& terms = constraint.linear.terms;
    auto heavier = [](const Term& a, const Term& b) { return a.weight > b.weight; };
    if (!std::is_sorted(terms.begin(), terms.end(), heavier))
        std::sort(terms.begin(), terms.end(), heavier);
    constraint.slack = constraint.linear.slack();
    for (const Term& term : terms) {
        shares_[term.literal].push_back({index, term.weight});
        if (value_[term.literal] < 0 && causes_[term.literal ^ 1].position < counted_)
            constraint.slack -= term.weight;
    }
}

void Database::stop_counting(uint32_t index) {
    auto is_its = [&](const Share& share) { return share.constraint == index; };
    for (const Term& term : constraints_[index].linear.terms) {
        std::vector<Share>& list = shares_[term.literal];
        std::swap(*std::find_if(list.rbegin(), list.rend(), is_its), list.back());
        list.pop_back();
    }
}

// Sets the literals that weigh more than the slack. Returns false if that is negative.
bool Database::enforce(uint32_t index) {
    const Constraint& constraint = constraints_[index];
    if (constraint.slack < 0) {
        conflict_ = constraint.stored;
        return false;
    }
    for (const Term& term : constraint.linear.terms) {
        if (term.weight <= constraint.slack) break;
        if (!value_[term.literal]) set(term.literal, constraint.stored);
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

// Returns false on a conflict.
bool Database::store_last_constraint() {
    uint32_t index = uint32_t(constraints_.size() - 1);
    Reference stored = constraints_.back().stored = store({}, kLinear);
    arena_[stored + kNext] = index;
    start_counting(index);
    return enforce(index);
}

Reference Database::add(Linear linear) {
    assert(assumes_nothing());
    remember(Change::kCounted, uint32_t(constraints_.size()));
    Constraint& added = constraints_.emplace_back(Constraint{std::move(linear), 0, 0, false});
    if (contradictory() || added.linear.bound <= 0) return 0;
    if (added.linear.is_clause()) {
        Clause clause = added.linear.literals();
        return added.stored = add(clause, kNumbered);
    }
    size_t before = level();
    bool consistent = store_last_constraint();
    make_facts(added.stored, before, consistent);
    return added.stored;
}

Linear Database::adopted(Linear linear, const Database& other) {
    for (Term& term : linear.terms) term.literal = literal(other.name(term.literal));
    linear.normalise();
    return linear;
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

// Going backwards, whoever reads a constraint needs it.
Linear Database::constraint(int number) {
    const Constraint& constraint = constraints_[index_of(number)];
    Linear linear = constraint.linear;
    if (backwards_ && linear.bound > 0) {
        if (is_linear(constraint.stored)) mark(constraint.stored);
        else if (contradictory()) because_of(refutation_);
        // A fact may have taken the clause's place.
        else require(has(linear.literals()), "internal error: a numbered clause is lost");
    }
    linear.normalise();
    return linear;
}

void Database::forget(const std::vector<int>& numbers) {
    assert(assumes_nothing());
    Clause touched;
    for (int number : numbers) {
        uint32_t index = index_of(number);
        Constraint& constraint = constraints_[index];
        for (const Term& term : constraint.linear.terms) touched.push_back(term.literal);
        if (!(arena_[constraint.stored + kFlags] & kDetached)) {
            detach(constraint.stored);
            remember(Change::kRemoved, constraint.stored);
        }
        constraint.forgotten = true;
        remember(Change::kForgotten, index);
        if (!remembers) constraint.linear = {};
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
    if (contradictory()) return because_of(refutation_);
    size_t before = level();
    uint32_t index = uint32_t(constraints_.size());
    constraints_.push_back({linear.negation(), 0, 0, false});
    bool consistent = store_last_constraint();
    // Lest it count as one more needed part of the formula.
    arena_[constraints_.back().stored + kFlags] |= kNeeded;
    bool follows = (!consistent || !propagate()) && because_of(conflict_);
    backtrack(before);
    stop_counting(index);
    arena_.resize(constraints_.back().stored);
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
    auto found = [&](Reference stored) {
        if (!backwards_) return true;
        for (const Term& term : linear.terms)
            if (value_[term.literal] > 0) use_literal(term.literal);
        return because_of(stored);
    };
    if (rest.bound <= 0) return found(0);
    if (rest.terms.empty()) return false;
    auto rarer = [&](const Term& a, const Term& b) {
        return shares_[a.literal].size() < shares_[b.literal].size();
    };
    Integer slack = rest.slack();
    Literal rarest = std::min_element(rest.terms.begin(), rest.terms.end(), rarer)->literal;
    for (const Share& share : shares_[rarest]) {
        const Constraint& stored = constraints_[share.constraint];
        if (stored.slack == slack && shortened(stored.linear) == rest) return found(stored.stored);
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

std::vector<int> Database::changed_constraints(std::vector<Literal> literals,
                                               const std::vector<Literal>& images) const {
    std::sort(literals.begin(), literals.end());
    literals.erase(std::unique(literals.begin(), literals.end()), literals.end());
    std::vector<std::pair<uint32_t, Term>> before, after, lost;
    for (Literal l : literals) {
        for (const Share& share : shares_[l]) {
            if (backwards_ && !is_needed(constraints_[share.constraint].stored)) continue;
            before.emplace_back(share.constraint, Term{l, share.weight});
            after.emplace_back(share.constraint, Term{images[l], share.weight});
        }
    }
    std::sort(before.begin(), before.end());
    std::sort(after.begin(), after.end());
    std::set_difference(before.begin(), before.end(), after.begin(), after.end(),
                        std::back_inserter(lost));
    std::vector<int> numbers;
    for (const auto& [constraint, term] : lost) numbers.push_back(int(constraint + 1));
    numbers.erase(std::unique(numbers.begin(), numbers.end()), numbers.end());
    return numbers;
}

}  // namespace checker
