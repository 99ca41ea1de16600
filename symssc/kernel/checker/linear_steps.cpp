// The lines that version 2 adds: k, t, a, z and b.
#include "rules.hpp"

namespace checker {

namespace {

Linear read_constraint(Words& words, Database& database) {
    Linear linear{{}, words.integer()};
    for (Integer weight; !((weight = words.integer()) == 0);) {
        require(weight > 0, "a weight is negative");
        linear.terms.push_back({database.literal(words.number()), weight});
    }
    linear.normalise();
    return linear;
}

std::vector<int> read_numbers(Words& words) {
    std::vector<int> numbers;
    while (int number = words.number()) numbers.push_back(number);
    return numbers;
}

Integer read_positive(Words& words) {
    Integer value = words.integer();
    require(value > 0, "a factor or a divisor is not positive");
    return value;
}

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
            Clause clause;
            while (!words.take(')')) clause.push_back(database.literal(words.number()));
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

}  // namespace

void Rules::linear_step(char letter, Words& words) {
    ++steps;
    tally.count(letter);
    if (letter == 'k') {
        Linear linear = read_constraint(words, database);
        require(database.has(linear) || database.implies(linear), "the constraint does not follow");
        database.add(std::move(linear));
    } else if (letter == 't') {
        int name = words.number();
        // Read first, so that a variable of the constraint does not pass as new.
        Linear linear = read_constraint(words, database);
        require(database.is_fresh(name), "the defined variable is not new");
        database.add(linear.if_true(database.literal(name)));
        database.add(linear.negation().if_true(database.literal(-name)));
    } else if (letter == 'a') {
        Linear sum = read_sum(words, database), linear = read_constraint(words, database);
        require(sum.weakens_to(linear), "the constraint does not follow from the sum");
        database.add(std::move(linear));
    } else if (letter == 'z') {
        database.forget(read_numbers(words));
    } else {
        begin_restating(read_numbers(words));
    }
    require(words.ended(), "the line goes on after its last 0");
}

void Rules::begin_restating(const std::vector<int>& numbers) {
    restated_.emplace();
    for (int number : numbers) {
        Linear linear = database.constraint(number);
        for (Term& term : linear.terms)
            term.literal = restated_->literal(database.name(term.literal));
        linear.normalise();
        restated_->add(std::move(linear));
    }
}

void Rules::restate(const std::vector<int>& numbers) {
    Clause clause = database.literals(numbers);
    require(database.has(clause) || database.implies(clause), "the clause does not follow");
    restated_->add(restated_->literals(numbers));
}

void Rules::end_restating(Words& words) {
    require(read_numbers(words).empty() && words.ended(), "expected `e 0`");
    restated_->counts_resolutions = database.counts_resolutions;
    restated_->resolutions = database.resolutions;
    database = std::move(*restated_);
    restated_.reset();
}

}  // namespace checker
