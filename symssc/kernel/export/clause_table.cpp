#include "export/clause_table.hpp"

#include <algorithm>
#include <cstdlib>

namespace symssc {

Lit ClauseTable::inner(int literal) {
    auto [at, is_new] = variables_.try_emplace(std::abs(literal), uint32_t(names_.size()));
    if (is_new) {
        names_.push_back(at->first);
        watches_.resize(2 * names_.size());
        is_true_.resize(2 * names_.size());
    }
    return 2 * at->second + (literal < 0);
}

// Leaves the sorted literals in `clause_`, and returns their hash.
uint64_t ClauseTable::read(const std::vector<int>& clause) {
    clause_.clear();
    for (int literal : clause) clause_.push_back(inner(literal));
    std::sort(clause_.begin(), clause_.end());
    clause_.erase(std::unique(clause_.begin(), clause_.end()), clause_.end());
    uint64_t hash = 0;
    for (Lit literal : clause_) hash += mix(literal);
    return hash;
}

ClauseTable::ByHash::iterator ClauseTable::find(const std::vector<int>& clause) {
    auto is_wanted = [&](Lit l) { return std::binary_search(clause_.begin(), clause_.end(), l); };
    for (auto [at, end] = by_hash_.equal_range(read(clause)); at != end; ++at) {
        const std::vector<Lit>& held = entries_[at->second].literals;
        if (held.size() == clause_.size() && std::all_of(held.begin(), held.end(), is_wanted))
            return at;
    }
    return by_hash_.end();
}

void ClauseTable::add(const std::vector<int>& clause, uint64_t id) {
    if (vacant_.empty()) {
        vacant_.push_back(uint32_t(entries_.size()));
        entries_.emplace_back();
    }
    uint32_t entry = vacant_.back();
    vacant_.pop_back();
    by_hash_.emplace(read(clause), entry);
    auto is_open = [&](Lit literal) { return !is_true_[literal ^ 1]; };
    auto open = std::partition(clause_.begin(), clause_.end(), is_open) - clause_.begin();
    entries_[entry] = {clause_, id};
    if (open > 1) {
        watch(entry, clause_[0]);
        watch(entry, clause_[1]);
    } else if (size_t head = trail_.size(); !open || !assign(clause_[0]) || !propagate(head)) {
        contradictory = true;
    }
}

bool ClauseTable::has(const std::vector<int>& clause) { return find(clause) != by_hash_.end(); }

uint64_t ClauseTable::remove(const std::vector<int>& clause) {
    auto at = find(clause);
    if (at == by_hash_.end()) return 0;
    uint64_t id = entries_[at->second].id;
    entries_[at->second] = {};
    vacant_.push_back(at->second);
    by_hash_.erase(at);
    return id;
}

std::vector<uint64_t> ClauseTable::ids() const {
    std::vector<uint64_t> ids;
    for (const Entry& entry : entries_)
        if (entry.id) ids.push_back(entry.id);
    return ids;
}

std::vector<int> ClauseTable::facts(size_t first) const {
    std::vector<int> facts;
    for (size_t i = first; i < trail_.size(); ++i)
        facts.push_back(trail_[i] & 1 ? -names_[trail_[i] >> 1] : names_[trail_[i] >> 1]);
    return facts;
}

std::optional<std::vector<int>> ClauseTable::consequences(const std::vector<int>& literals) {
    size_t before = trail_.size();
    bool possible = !contradictory;
    for (int literal : literals) possible = possible && assign(inner(literal));
    std::optional<std::vector<int>> found;
    if (possible && propagate(before)) found = facts(before);
    for (; trail_.size() > before; trail_.pop_back()) is_true_[trail_.back()] = false;
    return found;
}

bool ClauseTable::is_watching(uint32_t entry, Lit literal) const {
    const std::vector<Lit>& held = entries_[entry].literals;
    return held.size() > 1 && (held[0] == literal || held[1] == literal);
}

// A list sheds its stale watches when it is full, so memory follows the clauses held.
void ClauseTable::watch(uint32_t entry, Lit literal) {
    std::vector<uint32_t>& list = watches_[literal];
    if (list.size() == list.capacity()) {
        auto is_stale = [&](uint32_t other) { return !is_watching(other, literal); };
        list.erase(std::remove_if(list.begin(), list.end(), is_stale), list.end());
        list.reserve(2 * list.size());
    }
    list.push_back(entry);
}

// Both return false on a conflict.
bool ClauseTable::assign(Lit literal) {
    if (is_true_[literal ^ 1]) return false;
    if (!is_true_[literal]) trail_.push_back(literal);
    is_true_[literal] = true;
    return true;
}

bool ClauseTable::propagate(size_t head) {
    bool possible = true;
    auto is_open = [&](Lit literal) { return !is_true_[literal ^ 1]; };
    while (possible && head < trail_.size()) {
        Lit falsified = trail_[head++] ^ 1;
        std::vector<uint32_t>& list = watches_[falsified];
        size_t kept = 0;
        for (uint32_t entry : list) {
            if (!is_watching(entry, falsified)) continue;
            std::vector<Lit>& held = entries_[entry].literals;
            if (held[0] == falsified) std::swap(held[0], held[1]);
            auto open = std::find_if(held.begin() + 2, held.end(), is_open);
            if (open != held.end()) {
                std::swap(held[1], *open);
                watch(entry, held[1]);
            } else {
                list[kept++] = entry;
                possible = possible && assign(held[0]);
            }
        }
        list.resize(kept);
    }
    return possible;
}

}  // namespace symssc
