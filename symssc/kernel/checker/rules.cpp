// Reads steps, and checks those that add a clause.
#include "rules.hpp"

#include <cstring>
#include <tuple>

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
        bool is_letter = step_.is_letter(first);
        bool is_linear =
            is_letter && version >= 2 && std::strchr(version >= 4 ? "ktazbi" : "ktazb", first);
        bool ends_subproof = depth() && !restated_ && (first == 'g' || first == 'e');
        if (is_letter && !ends_subproof) apply_held(true);
        if (is_letter && !is_linear && !restated_) return at;
        line = ++lines;
        if (!is_letter) {
            while (!ended_ && step_.read(words, lines)) close_step();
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

void Rules::close_step() {
    line = step_.first_line;
    ++steps;
    report_progress(1);
    bool has_witness = step_.has_witness();
    tally.count(step_.is_deletion ? 'd' : has_witness ? Tally::kWitnessed : Tally::kClause);
    if (restated_) {
        require(!step_.is_deletion, "a deletion has no place in a restatement");
        restate(step_.numbers);
    } else if (has_witness) {
        apply_held(true);
        add_witnessed();
    } else {
        hold(step_.numbers, step_.is_deletion);
        ended_ = !step_.is_deletion && step_.numbers.empty() && !depth();
    }
    line = lines;
}

void Rules::add_witnessed() {
    Clause clause;
    Substitution witness;
    std::tie(clause, witness) = step_.clause_and_witness(database);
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
        auto is_shown = [&](auto move) { return shown.count(std::abs(database.name(move.first))); };
        ok = std::none_of(witness.begin(), witness.end(), is_shown) && images_hold(witness, clause);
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
