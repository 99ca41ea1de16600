// The last stretch of plain clauses is checked from its conflict backwards, and only as far as it
// is needed: a CDCL solver learns many clauses that it never uses.
//
// At every point on the way back, the needed part of the formula has no model. So a step that added
// nothing needed can be passed over, and a witness has to keep only what is needed.
#include "rules.hpp"

namespace checker {

// Only a later line tells whether the stretch is the last.
void Rules::hold(const std::vector<int>& numbers, bool is_deletion) {
    for (int number : numbers) held_literals_.push_back(database.literal(number));
    held_.push_back({line, uint32_t(numbers.size()), is_deletion});
}

void Rules::apply_held(bool checked) {
    uint64_t current = line;
    for (; !held_.empty(); held_.pop_front()) {
        line = held_.front().line;
        auto first = held_literals_.begin(), last = first + held_.front().size;
        clause_.assign(first, last);
        held_literals_.erase(first, last);
        if (held_.front().is_deletion) {
            database.remove(clause_);
            continue;
        }
        Literal pivot = clause_.empty() ? kFalse : clause_[0];
        require(!checked || follows(clause_, pivot), kDoesNotFollow);
        size_t changes = database.changes();
        Reference added = database.add(clause_);
        claim(changes, [this, added, pivot] {
            if (!database.is_needed(added)) return true;
            database.read(added, clause_);
            return follows(clause_, pivot);
        });
    }
    line = current;
}

void Rules::check_backwards() {
    database.go_backwards();
    database.refute({});
    for (; !claims_.empty(); claims_.pop_back()) {
        line = claims_.back().line;
        database.undo(claims_.back().changes);
        require(claims_.back().holds(), kDoesNotFollow);
    }
}

bool Rules::finish() {
    require(!database.backwards(), "the certificate has ended");
    if (step_.is_open) close_step();
    // A count of resolution steps is of the whole proof.
    if (database.counts_resolutions) apply_held(true);
    database.remembers = true;
    apply_held(false);
    if (restating() || !database.contradictory()) return false;
    if (!claims_.empty() || !inputs_.empty()) check_backwards();
    return true;
}

std::vector<size_t> Rules::core() const {
    require(database.backwards() && claims_.empty(), "no refutation has been checked");
    std::vector<size_t> positions;
    for (size_t i = 0; i < inputs_.size(); ++i)
        if (database.is_needed(inputs_[i])) positions.push_back(i);
    return positions;
}

}  // namespace checker
