#include "database.hpp"

#include <algorithm>
#include <stdexcept>

namespace checker {

namespace {

constexpr size_t kPageSize = 256;

// Returns false for a tautology.
bool sort_without_repeats(Clause& clause) {
    std::sort(clause.begin(), clause.end());
    clause.erase(std::unique(clause.begin(), clause.end()), clause.end());
    for (size_t i = 1; i < clause.size(); ++i)
        if (clause[i - 1] == (clause[i] ^ 1)) return false;
    return true;
}

}  // namespace

// Word 0 of the arena is padding, so that reference 0 can end a bucket's chain.
Database::Database()
    : shares_(2),
      arena_(1),
      buckets_(1024),
      watches_(2),
      value_(2),
      is_fact_(2),
      marked_(2),
      reason_(2) {}

Literal Database::literal(int number) {
    if (!number || number > kMaxVariable || number < -kMaxVariable)
        throw std::invalid_argument("a literal is 0 or out of range");
    size_t name = size_t(number < 0 ? -number : number);
    if (name / kPageSize >= pages_.size()) pages_.resize(name / kPageSize + 1);
    std::vector<uint32_t>& page = pages_[name / kPageSize];
    if (page.empty()) page.resize(kPageSize);
    uint32_t& positive = page[name % kPageSize];
    if (!positive) {
        positive = uint32_t(value_.size());
        names_.push_back(int(name));
        shares_.resize(positive + 2);
        watches_.resize(positive + 2);
        value_.resize(positive + 2);
        is_fact_.resize(positive + 2);
        marked_.resize(positive + 2);
        reason_.resize(positive + 2);
    }
    return positive + (number < 0);
}

Clause Database::literals(const std::vector<int>& numbers) {
    Clause clause;
    clause.reserve(numbers.size());
    for (int number : numbers) clause.push_back(literal(number));
    return clause;
}

bool Database::is_fresh(int number) {
    size_t before = literal_count();
    return literal(number) >= before;
}

Reference& Database::bucket(const Literal* literals, size_t size) {
    uint64_t sum = 0;
    for (size_t i = 0; i < size; ++i) {
        uint64_t x = literals[i] * 0x9e3779b97f4a7c15ULL;
        sum += (x ^ (x >> 31)) * 0xd6e8feb86659fd93ULL;
    }
    return buckets_[(sum >> 32) & (buckets_.size() - 1)];
}

void Database::link(Reference clause) {
    Reference& first = bucket(literals_of(clause), arena_[clause + kSize]);
    arena_[clause + kNext] = first;
    first = clause;
}

// The link that leads to a stored clause with these literals, or to 0.
Reference* Database::find(const Clause& clause, uint32_t unwanted_flags) {
    for (Literal l : clause) marked_[l] = true;
    Reference* at = &bucket(clause.data(), clause.size());
    for (; *at; at = &arena_[*at + kNext]) {
        const Literal* stored = literals_of(*at);
        if (arena_[*at + kSize] == clause.size() && !(arena_[*at + kFlags] & unwanted_flags) &&
            std::all_of(stored, stored + clause.size(), [&](Literal l) { return marked_[l]; }))
            break;
    }
    for (Literal l : clause) marked_[l] = false;
    return at;
}

void Database::make_facts(size_t from) {
    for (size_t i = from; i < level(); ++i) is_fact_[trail_[i]] = true;
}

Reference Database::add(Clause clause, uint32_t flags) {
    if (contradictory_ || !sort_without_repeats(clause)) return 0;
    auto open_end =
        std::partition(clause.begin(), clause.end(), [&](Literal l) { return value_[l] >= 0; });
    size_t open = size_t(open_end - clause.begin());
    if (open < 2) {
        // What is left of the clause is a fact, and needs no storage.
        size_t before = level();
        contradictory_ = !open || refute({clause[0] ^ 1});
        make_facts(before);
        return 0;
    }
    if (arena_.size() + kLiterals + clause.size() >= UINT32_MAX)
        throw std::invalid_argument("the certificate adds more clauses than the checker can hold");
    Reference added = Reference(arena_.size());
    arena_.insert(arena_.end(), {uint32_t(clause.size()), 0, flags});
    arena_.insert(arena_.end(), clause.begin(), clause.end());
    for (size_t side : {0, 1})
        watches_[clause[side]].push_back({clause[!side] & 0x7fffffff, clause.size() == 2, added});
    if (++clause_count_ <= buckets_.size()) return link(added), added;
    buckets_.assign(4 * buckets_.size(), 0);
    for (Reference at = 1; at < arena_.size(); at += kLiterals + arena_[at + kSize])
        if (!(arena_[at + kFlags] & kDeleted)) link(at);
    return added;
}

void Database::remove(Clause clause) {
    if (contradictory_ || !sort_without_repeats(clause)) return;
    if (Reference found = *find(clause, kNumbered)) detach(found);
}

void Database::detach(Reference found) {
    Reference* at = &bucket(literals_of(found), arena_[found + kSize]);
    while (*at != found) at = &arena_[*at + kNext];
    *at = arena_[found + kNext];
    arena_[found + kFlags] |= kDeleted;
    --clause_count_;
    for (size_t side : {0, 1}) {
        std::vector<Watch>& list = watches_[literals_of(found)[side]];
        *std::find_if(list.begin(), list.end(), [&](Watch w) { return w.clause == found; }) =
            list.back();
        list.pop_back();
    }
}

bool Database::has(const Clause& clause) {
    for (Literal l : clause)
        if (value_[l] > 0) return true;
    return *find(clause, 0);
}

bool Database::shorten(Clause& clause) const {
    size_t kept = 0;
    for (Literal l : clause) {
        if (value_[l] > 0) return false;
        if (!value_[l]) clause[kept++] = l;
    }
    clause.resize(kept);
    std::sort(clause.begin(), clause.end());
    return true;
}

std::vector<Literal> Database::assumed_false() const {
    std::vector<Literal> literals;
    for (size_t i = level(); i && !is_fact_[trail_[i - 1]]; --i)
        literals.push_back(trail_[i - 1] ^ 1);
    return literals;
}

std::vector<Reference> Database::clauses_with(const std::vector<Literal>& literals) {
    occurrences_.resize(literal_count());
    for (; indexed_ < arena_.size(); indexed_ += kLiterals + arena_[indexed_ + kSize]) {
        if (arena_[indexed_ + kFlags] & kDeleted) continue;
        for (size_t i = 0; i < arena_[indexed_ + kSize]; ++i)
            occurrences_[arena_[indexed_ + kLiterals + i]].push_back(Reference(indexed_));
    }
    for (; flagged_ < level() && is_fact_[trail_[flagged_]]; ++flagged_)
        for (Reference clause : occurrences_[trail_[flagged_]])
            arena_[clause + kFlags] |= kHoldsFact;
    std::vector<Reference> found;
    for (Literal l : literals) {
        std::vector<Reference>& list = occurrences_[l];
        size_t kept = 0;
        for (Reference clause : list) {
            uint32_t& flags = arena_[clause + kFlags];
            if (flags & (kDeleted | kHoldsFact)) continue;
            list[kept++] = clause;
            if (!(flags & kListed)) found.push_back(clause);
            flags |= kListed;
        }
        list.resize(kept);
    }
    for (Reference clause : found) arena_[clause + kFlags] &= ~uint32_t(kListed);
    return found;
}

void Database::read(Reference clause, Clause& out) const {
    const Literal* first = &arena_[clause + kLiterals];
    out.assign(first, first + arena_[clause + kSize]);
}

}  // namespace checker
