#include "export/transcriber.hpp"

#include <cstring>

namespace veripb {

// Testing every clause of a CDCL solver's proof would take as long as a check.
constexpr size_t kClausesTested = 500;

bool Transcriber::contradictory() const {
    return ledger.database.contradictory() || (restated_ && restated_->database.contradictory());
}

size_t Transcriber::feed(std::string_view text) {
    for (size_t at = 0, end; at < text.size() && !contradictory(); at = end + 1) {
        end = std::min(text.find('\n', at), text.size());
        Words words(text.substr(at, end - at));
        char first = words.peek();
        bool is_letter = step_.is_letter(first);
        if (is_letter && !restated_ && !std::strchr("ktazb", first)) return at;
        ++line;
        if (is_letter) letter_step(first, words);
        while (!is_letter && !contradictory() && step_.read(words, line)) close_step();
    }
    return text.size();
}

void Transcriber::finish() {
    if (std::exchange(step_.is_open, false)) close_step();
}

void Transcriber::close_step() {
    require(!restated_ || !step_.is_deletion, "a deletion has no place in a restatement");
    if (restated_) {
        restate_clause();
    } else if (!step_.is_deletion) {
        add_clause();
    } else if (Clause clause = ledger.database.literals(step_.numbers);
               sort_without_repeats(clause)) {
        ledger.remove(clause);
    }
}

// A bare clause may be implied or only redundant, and `red` serves for both. VeriPB soon learns
// that a long run of them is implied, but among other steps `rup` saves it most of the work.
void Transcriber::add_clause() {
    Database& database = ledger.database;
    auto [clause, witness] = step_.clause_and_witness(database);
    if (clause.empty()) return ledger.add(clause, 0);
    witness.insert(witness.begin(), {clause[0], kTrue});
    if (!sort_without_repeats(clause)) return;
    if (step_.has_witness()) {
        clauses_in_a_row_ = 0;
        ledger.drop_satisfied();
    } else if (++clauses_in_a_row_ <= kClausesTested && database.implies(clause)) {
        return ledger.add(clause, proof.rup(spelled(database, clause)));
    }
    Goals goals = ledger.goals(witness, clause);
    ledger.add(clause, proof.red(spelled(database, clause), spelled(database, witness), goals));
}

void Transcriber::letter_step(char letter, Words& words) {
    words.take(letter);
    clauses_in_a_row_ = 0;
    if (restated_) {
        require(letter == 'e', "this kind of line has no place in a restatement");
        ledger.restate(*restated_, kept_);
        return restated_.reset();
    }
    if (letter == 'k') implied(words);
    if (letter == 't') definition(words);
    if (letter == 'a') derivation(words);
    if (letter == 'z') ledger.forget(read_numbers(words));
    if (letter == 'b') begin_restating(words);
    require(words.ended(), "the line goes on after its last 0");
}

void Transcriber::begin_restating(Words& words) {
    kept_ = read_numbers(words);
    ledger.secure_facts();
    Ledger next(proof);
    for (int number : kept_) {
        const auto& [linear, sharing] = ledger.constraint(number);
        next.add(next.database.adopted(linear, ledger.database), sharing.id);
    }
    restated_ = std::move(next);
}

void Transcriber::restate_clause() {
    Clause clause = ledger.database.literals(step_.numbers);
    if (!sort_without_repeats(clause)) return;
    Id id = ledger.release(clause);
    Clause renamed = restated_->database.literals(step_.numbers);
    restated_->add(renamed, id ? id : proof.rup(spelled(ledger.database, clause)));
}

}  // namespace veripb
