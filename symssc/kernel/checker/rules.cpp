// Reads steps, and checks those that add a clause.
#include "rules.hpp"

#include <algorithm>
#include <cstring>

namespace checker {

namespace {

// Progress is reported, and Ctrl-C noticed, after about this many literals of checked clauses. A
// variable that a witness moves costs as much as several.
constexpr uint64_t kWorkAReport = 20'000, kWorkAMove = 20;

}  // namespace

void Rules::add_input(Reference stored) {
    if (database.remembers) inputs_.push_back(stored);
}

size_t Rules::feed(std::string_view text) {
    for (size_t at = 0, end; at < text.size() && !ended_; at = end + 1) {
        end = std::min(text.find('\n', at), text.size());
        Words words(text.substr(at, end - at));
        char first = words.peek();
        bool is_letter = !is_open_ && first >= 'a' && first <= 'z' && first != 'c' && first != 'd';
        bool is_linear = is_letter && version >= 2 && std::strchr("ktazb", first);
        if (is_letter) apply_held(true);
        if (is_letter && !is_linear && !restated_) return at;
        line = ++lines;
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
            first_line_ = lines;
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
    line = first_line_;
    ++steps;
    report_progress(1);
    bool has_witness = !is_deletion_ && !numbers_.empty() &&
                       std::count(numbers_.begin(), numbers_.end(), numbers_[0]) > 1;
    tally.count(is_deletion_ ? 'd' : has_witness ? Tally::kWitnessed : Tally::kClause);
    if (restated_) {
        require(!is_deletion_, "a deletion has no place in a restatement");
        restate(numbers_);
    } else if (has_witness) {
        apply_held(true);
        add_witnessed(numbers_);
    } else {
        hold(numbers_, is_deletion_);
        ended_ = !is_deletion_ && numbers_.empty();
    }
    line = lines;
}

// The first literal is the pivot. Its second appearance starts the literals that the witness
// makes true, and its third the pairs that it substitutes.
void Rules::add_witnessed(const std::vector<int>& numbers) {
    Clause parts[3];
    size_t part = 0;
    for (size_t i = 0; i < numbers.size(); ++i) {
        if (i && part < 2 && numbers[i] == numbers[0]) ++part;
        else parts[part].push_back(database.literal(numbers[i]));
    }
    Clause &clause = parts[0], &pairs = parts[2];
    require(pairs.size() % 2 == 0, "the witness ends in half a pair");
    Substitution witness;
    for (Literal l : parts[1]) witness.emplace_back(l, kTrue);
    for (size_t i = 0; i < pairs.size(); i += 2) witness.emplace_back(pairs[i], pairs[i + 1]);

    Literal pivot = clause[0];
    require(follows(clause, pivot, witness), kDoesNotFollow);
    size_t changes = database.changes();
    Reference added = database.add(clause);
    claim(changes, [this, added, clause, pivot, witness] {
        return !database.is_needed(added) || follows(clause, pivot, witness);
    });
}

// Whether the clause is implied, or redundant by a witness that first makes the pivot true.
bool Rules::follows(const Clause& clause, Literal pivot, Substitution witness) {
    report_progress(clause.size() + witness.size() * kWorkAMove);
    size_t before = database.level();
    bool ok = database.refute(clause);
    if (!ok && !clause.empty()) {
        witness.insert(witness.begin(), {pivot, kTrue});
        ok = images_hold(witness, clause);
    }
    database.backtrack(before);
    return ok;
}

void Rules::report_progress(uint64_t work) {
    if ((unreported_ += work) < kWorkAReport) return;
    unreported_ = 0;
    if (progress) progress(line, lines);
}

}  // namespace checker
