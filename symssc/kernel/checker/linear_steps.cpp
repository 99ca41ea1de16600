// The lines about linear constraints: k, t, a, z, b and i.
#include <algorithm>
#include <memory>

#include "rules.hpp"

namespace checker {

namespace {

// Evaluates reverse Polish words up to the `=`.
Linear read_sum(Words& words, Database& database) {
    std::vector<Linear> stack;
    auto top = [&]() -> Linear& {
        require(!stack.empty(), "an operation lacks an operand");
        return stack.back();
    };
    while (!words.take('=')) {
        if (words.take('+')) {
            Linear last = std::move(top());
            stack.pop_back();
            top().add(std::move(last));
        } else if (words.take('*')) {
            top().multiply(read_positive(words));
        } else if (words.take('/')) {
            top().divide(read_positive(words));
        } else if (words.take('s')) {
            top().saturate();
        } else if (words.take('x')) {
            stack.push_back({{{database.literal(words.number()), 1}}, 0});
        } else if (words.take('(')) {
            Clause clause = read_bracketed(words, database);
            require(database.has(clause) || database.implies(clause),
                    "a clause in the sum does not follow");
            stack.push_back(Linear::of_clause(std::move(clause)));
        } else {
            require(words.peek() >= '0' && words.peek() <= '9',
                    "expected an operand, an operation or `=`");
            stack.push_back(database.constraint(words.number()));
        }
    }
    require(stack.size() == 1, "the words must leave one constraint");
    top().normalise();
    return std::move(top());
}

// The constraint of a `k` or an `a` line, if it follows.
Linear read_derived(char letter, Words& words, Database& database) {
    if (letter == 'k') {
        Linear linear = read_constraint(words, database);
        require(database.has(linear) || database.implies(linear), "the constraint does not follow");
        return linear;
    }
    Linear sum = read_sum(words, database), linear = read_constraint(words, database);
    require(sum.weakens_to(linear), "the constraint does not follow from the sum");
    return linear;
}

}  // namespace

void Rules::linear_step(char letter, Words& words) {
    ++steps;
    tally.count(letter);
    report_progress(words.rest().size());
    size_t changes = database.changes();
    if (letter == 't') {
        int name = words.number();
        // Read first, so that a variable of the constraint does not pass as new.
        Linear linear = read_constraint(words, database);
        require(database.is_fresh(name), "the defined variable is not new");
        database.add(linear.if_true(database.literal(name)));
        database.add(linear.negation().if_true(database.literal(-name)));
    } else if (letter == 'z') {
        database.forget(read_numbers(words));
    } else if (letter == 'i') {
        begin_subproof(words);
    } else if (letter == 'b') {
        begin_restating(read_numbers(words));
    } else {
        std::string text(database.remembers ? words.rest() : "");
        Reference added = database.add(read_derived(letter, words, database));
        claim(changes, [this, added, letter, text] {
            Words again(text);
            if (database.is_needed(added)) read_derived(letter, again, database);
            return true;
        });
    }
    require(words.ended(), "the line goes on after its last 0");
}

void Rules::begin_restating(const std::vector<int>& numbers) {
    Database& next = restated_.emplace(Restated{}).database;
    for (int number : numbers) {
        Linear linear = next.adopted(database.constraint(number), database);
        restated_->constraints.emplace_back(number, next.add(std::move(linear)));
    }
}

void Rules::restate(const std::vector<int>& numbers) {
    Clause clause = database.literals(numbers), renamed = restated_->database.literals(numbers);
    require(database.has(clause) || database.implies(clause), kDoesNotFollow);
    Reference added = restated_->database.add(renamed);
    if (database.remembers) restated_->clauses.emplace_back(std::move(clause), added);
}

void Rules::end_restating(Words& words) {
    require(read_numbers(words).empty() && words.ended(), "expected `e 0`");
    auto other = std::make_shared<Restated>(std::move(*restated_));
    restated_.reset();
    std::swap(database, other->database);
    for (int number : shown) database.literal(number);  // so that it is not new
    database.remembers = other->database.remembers;
    database.counts_resolutions = other->database.counts_resolutions;
    database.resolutions = other->database.resolutions;
    claim(0, [this, other] {
        std::swap(database, other->database);
        database.go_backwards();
        for (auto [number, added] : other->constraints)
            if (other->database.is_needed(added)) database.constraint(number);
        return std::all_of(other->clauses.begin(), other->clauses.end(), [&](const auto& kept) {
            const auto& [clause, added] = kept;
            return !other->database.is_needed(added) || database.has(clause) ||
                   database.implies(clause);
        });
    });
}

}  // namespace checker
