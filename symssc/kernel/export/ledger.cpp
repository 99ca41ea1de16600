#include "export/ledger.hpp"

namespace veripb {

size_t Ledger::Hash::operator()(const Linear& linear) const {
    auto low = [](const Integer& number) { return number.word() ? uint64_t(*number.word()) : 0; };
    uint64_t hash = low(linear.bound);
    for (const Term& term : linear.terms)
        hash = (hash ^ hash >> 32 ^ term.literal ^ low(term.weight) << 32) * 0x9e3779b97f4a7c15ULL;
    return hash;
}

void Ledger::add(Clause& clause, Id id) {
    Reference stored = database.add(clause);
    if (clause.size() != 1) {
        if (stored) clauses_.emplace_back(stored, id);
        else satisfied_.push_back(id);
        return;
    }
    units_.push_back(id);
    is_stated_.resize(database.literal_count());
    is_stated_[clause[0]] = true;
}

void Ledger::add(Linear linear, Id id) {
    Held& held = *constraints_.try_emplace(linear, Sharing{id, 0}).first;
    if (held.second.id != id) proof_->erase(id);
    ++held.second.copies;
    numbered_.push_back(&held);
    database.add(std::move(linear));
}

void Ledger::remove(Clause& clause) {
    secure_facts();
    if (Id id = release(clause)) proof_->erase(id);
    database.remove(clause);
}

void Ledger::forget(const std::vector<int>& numbers) {
    secure_facts();
    database.forget(numbers);
    for (int number : numbers) {
        Held* held = std::exchange(numbered_[number - 1], nullptr);
        if (--held->second.copies) continue;
        proof_->erase(held->second.id);
        constraints_.erase(constraints_.find(held->first));
    }
}

void Ledger::secure_facts() {
    is_stated_.resize(database.literal_count());
    for (; secured_ < database.level() && !database.contradictory(); ++secured_) {
        Clause unit{database.assigned(secured_)};
        if (!is_stated_[unit[0]]) add(unit, proof_->rup(spelled(database, unit)));
    }
}

void Ledger::drop_satisfied() {
    if (!database.level() || database.contradictory()) return;
    secure_facts();
    for (Id id : std::exchange(satisfied_, {})) proof_->erase(id);
    occurrences_.resize(database.literal_count());
    for (Clause clause; indexed_ < clauses_.size(); ++indexed_) {
        auto& [stored, id] = clauses_[indexed_];
        if (!id) continue;
        database.read(stored, clause);
        if (!database.shorten(clause)) proof_->erase(std::exchange(id, 0));
        else
            for (Literal l : clause) occurrences_[l].push_back(uint32_t(indexed_));
    }
    for (; dropped_ < database.level(); ++dropped_)
        for (uint32_t at : std::exchange(occurrences_[database.assigned(dropped_)], {}))
            if (Id id = std::exchange(clauses_[at].second, 0)) proof_->erase(id);
}

const Ledger::Held& Ledger::constraint(int number) const {
    bool exists = number > 0 && size_t(number) <= numbered_.size() && numbered_[number - 1];
    require(exists, "no constraint has that number");
    return *numbered_[number - 1];
}

Id Ledger::id_of(const Linear& linear) const {
    auto found = constraints_.find(linear);
    return found == constraints_.end() ? 0 : found->second.id;
}

Id Ledger::release(const Clause& clause) {
    Reference stored = database.find(clause);
    auto at = std::lower_bound(clauses_.begin(), clauses_.end(), std::pair(stored, Id(0)));
    return stored ? std::exchange(at->second, 0) : 0;
}

void Ledger::restate(Ledger& next, const std::vector<int>& kept) {
    std::vector<Id*> freed;
    for (size_t i = 0; i < kept.size(); ++i) {
        auto& [linear, sharing] = *numbered_[kept[i] - 1];
        bool had_facts = database.shortened(linear).terms.size() < linear.terms.size();
        if (std::exchange(sharing.id, 0) && had_facts && linear.bound > 0)
            freed.push_back(&next.numbered_[i]->second.id);
    }
    std::vector<Id> gone = units_;
    gone.insert(gone.end(), satisfied_.begin(), satisfied_.end());
    for (auto [stored, id] : clauses_) gone.push_back(id);
    for (const Held& held : constraints_) gone.push_back(held.second.id);
    std::sort(gone.begin(), gone.end());
    for (Id id : gone)
        if (id) proof_->erase(id);
    for (Id* id : freed) *id = proof_->renewed(*id);
    *this = std::move(next);
}

}  // namespace veripb
