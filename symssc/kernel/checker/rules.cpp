// Reads steps, and checks those that add a clause.
#include "rules.hpp"

#include <algorithm>
#include <cstring>

namespace checker {

size_t Rules::feed(std::string_view text) {
    for (size_t at = 0, end; at < text.size() && !ended_; at = end + 1) {
        end = std::min(text.find('\n', at), text.size());
        Words words(text.substr(at, end - at));
        char first = words.peek();
        bool is_letter = !is_open_ && first >= 'a' && first <= 'z' && first != 'c' && first != 'd';
        bool is_linear = is_letter && version >= 2 && std::strchr("ktazb", first);
        if (is_letter && !is_linear && !restated_) return at;
        ++lines;
        if (!is_letter) {
            read_clauses(words);
        } else if (!restated_) {
            words.take(first);
            linear_step(first, words);
        } else {
            require(words.take('e'), "this kind of line has no place in a restatement");
            end_restating(words);
        }
    }
    return text.size();
}

// Such steps may share a line, or run over several.
void Rules::read_clauses(Words& words) {
    while (!ended_ && !words.ended() && words.peek() != 'c') {
        if (!is_open_) {
            is_open_ = true;
            is_deletion_ = words.take('d');
            numbers_.clear();
        } else if (int number = words.number()) {
            numbers_.push_back(number);
        } else {
            close_step();
        }
    }
}

void Rules::close_step() {
    is_open_ = false;
    ++steps;
    require(!restated_ || !is_deletion_, "a deletion has no place in a restatement");
    bool has_witness =
        !numbers_.empty() && std::count(numbers_.begin(), numbers_.end(), numbers_[0]) > 1;
    tally.count(is_deletion_ ? 'd' : has_witness ? Tally::kWitnessed : Tally::kClause);
    if (restated_) restate(numbers_);
    else if (is_deletion_) database.remove(database.literals(numbers_));
    else add_clause(numbers_);
}

bool Rules::finish() {
    if (is_open_) close_step();
    return database.contradictory();
}

// The first literal is the pivot. Its second appearance starts the literals that the witness
// makes true, and its third the pairs that it substitutes.
void Rules::add_clause(const std::vector<int>& numbers) {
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
    ended_ = clause.empty();
    database.add(std::move(clause));
}

}  // namespace checker
