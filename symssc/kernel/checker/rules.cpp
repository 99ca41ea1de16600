// Reads steps, and checks those that add a clause.
#include "rules.hpp"

#include <algorithm>

namespace checker {

size_t Rules::feed(std::string_view text) {
    size_t at = 0;
    while (at < text.size()) {
        size_t end = std::min(text.find('\n', at), text.size());
        Words words(text.substr(at, end - at));
        char first = words.peek();
        bool is_linear =
            version >= 2 && std::string_view("ktazb").find(first) != std::string_view::npos;
        bool is_letter = first >= 'a' && first <= 'z' && first != 'c' && first != 'd';
        if (is_letter && !is_linear && !restated_) break;
        ++lines;
        if (restated_ && words.take('e')) {
            end_restating(words);
        } else if (is_letter || first == 'd') {
            require(!restated_, "this kind of line has no place in a restatement");
            require(!refuted || !is_letter, "a step follows the empty clause");
            words.take(first);
            if (is_letter) linear_step(first, words);
            else apply(words, true);
        } else if (first != 'c' && !words.ended()) {
            apply(words, false);
        }
        at = std::min(end + 1, text.size());
    }
    return at;
}

void Rules::apply(Words& words, bool deletion) {
    ++steps;
    numbers_.clear();
    while (!words.ended()) numbers_.push_back(words.number());
    require(!numbers_.empty() && !numbers_.back(), "the line does not end in 0");
    numbers_.pop_back();
    if (deletion) database.remove(database.literals(numbers_));
    else if (restated_) restate(numbers_);
    else add_clause(numbers_);
}

// The first literal is the pivot. Its second appearance starts the literals that the witness
// makes true, and its third the pairs that it substitutes.
void Rules::add_clause(const std::vector<int>& numbers) {
    require(!refuted, "a step follows the empty clause");
    Clause parts[3];
    size_t part = 0;
    for (size_t i = 0; i < numbers.size(); ++i) {
        if (i && part < 2 && numbers[i] == numbers[0]) ++part;
        else parts[part].push_back(database.literal(numbers[i]));
    }
    auto& [clause, made_true, pairs] = parts;
    require(pairs.size() % 2 == 0, "the witness ends in half a pair");

    size_t before = database.level();
    bool follows = database.refute(clause);
    if (!follows && !clause.empty()) {
        Substitution witness{{clause[0], kTrue}};
        for (Literal l : made_true) witness.emplace_back(l, kTrue);
        for (size_t i = 0; i < pairs.size(); i += 2) witness.emplace_back(pairs[i], pairs[i + 1]);
        follows = images_hold(witness, clause);
    }
    database.backtrack(before);
    require(follows, "the clause does not follow");
    refuted = clause.empty();
    database.add(std::move(clause));
}

}  // namespace checker
