#include "database.hpp"

#include <algorithm>
#include <stdexcept>

#include "signals.hpp"

namespace checker {

constexpr size_t kPageSize = 256;

bool sort_without_repeats(Clause& clause) {
    std::sort(clause.begin(), clause.end());
    clause.erase(std::unique(clause.begin(), clause.end()), clause.end());
    for (size_t i = 1; i < clause.size(); ++i)
        if (clause[i - 1] == (clause[i] ^ 1)) return false;
    return true;
}

// Reference 0 is an entry that stands for nothing.
Database::Database() : buckets_(1024) {
    store({}, 0);
    make_room();
}

void Database::make_room() {
    auto grow = [&](auto&... tables) { (tables.resize(2 * names_.size()), ...); };
    grow(watches_[0], watches_[1], shares_, occurrences_, value_, fact_, marked_, stamps_, causes_);
}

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
        make_room();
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
    symssc::heed_signals();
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

// A stored clause with these literals, or 0.
Reference Database::find(const Clause& clause, uint32_t unwanted_flags) {
    for (Literal l : clause) marked_[l] = true;
    Reference at = bucket(clause.data(), clause.size());
    for (; at; at = arena_[at + kNext]) {
        const Literal* stored = literals_of(at);
        if (arena_[at + kSize] == clause.size() && !(arena_[at + kFlags] & unwanted_flags) &&
            std::all_of(stored, stored + clause.size(), [&](Literal l) { return marked_[l]; }))
            break;
    }
    for (Literal l : clause) marked_[l] = false;
    return at;
}

Reference Database::store(const Clause& clause, uint32_t flags) {
    size_t at = arena_.size();
    if (at + kLiterals + clause.size() >= UINT32_MAX)
        throw std::length_error("the certificate adds more clauses than the checker can hold");
    for (uint32_t word : {uint32_t(clause.size()), 0u, flags | kDetached}) arena_.push_back(word);
    arena_.insert(arena_.end(), clause.begin(), clause.end());
    return Reference(at);
}

void Database::attach(Reference clause) {
    arena_[clause + kFlags] &= ~uint32_t(kDetached);
    watch(clause);
    if (++clause_count_ <= buckets_.size()) return link(clause);
    buckets_.assign(4 * buckets_.size(), 0);
    for (Reference at = 0; at < arena_.size(); at += kLiterals + arena_[at + kSize])
        if (!(arena_[at + kFlags] & kDetached)) link(at);
}

void Database::detach(Reference clause) {
    Reference* at = &bucket(literals_of(clause), arena_[clause + kSize]);
    while (*at != clause) at = &arena_[*at + kNext];
    *at = arena_[clause + kNext];
    arena_[clause + kFlags] |= kDetached;
    --clause_count_;
    unwatch(clause);
}

// Ends an addition that began at this level.
void Database::make_facts(Reference added, size_t before, bool consistent) {
    if (!consistent || !propagate()) refutation_ = conflict_;
    for (size_t i = before; i < level(); ++i) fact_[trail_[i]] = kFact;
    remember(Change::kAdded, added, before);
}

Reference Database::add(Clause& clause, uint32_t flags) {
    assert(assumes_nothing());
    if (contradictory() || !sort_without_repeats(clause)) return 0;
    size_t open = 0, before = level();
    for (Literal& l : clause) {
        if (value_[l] > 0) return 0;
        if (!value_[l]) std::swap(l, clause[open++]);
    }
    Reference added = store(clause, flags);
    if (open > 1) attach(added);
    else if (open) set(clause[0], added);
    else conflict_ = added;
    make_facts(added, before, open);
    return added;
}

void Database::remove(Clause& clause) {
    assert(assumes_nothing());
    if (contradictory() || !sort_without_repeats(clause)) return;
    if (Reference found = find(clause)) {
        detach(found);
        remember(Change::kRemoved, found);
        has_input = false;
    }
}

bool Database::has(const Clause& clause) {
    for (Literal l : clause)
        if (value_[l] > 0) return because_true(l);
    Reference found = find(clause, 0);
    if (backwards_) mark(found);
    return found;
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
    for (size_t i = level(); i && !fact_[trail_[i - 1]]; --i) literals.push_back(trail_[i - 1] ^ 1);
    return literals;
}

void Database::index(Reference clause) {
    for (size_t i = 0; i < arena_[clause + kSize]; ++i)
        occurrences_[literals_of(clause)[i]].push_back(clause);
}

std::vector<Reference> Database::clauses_with(const std::vector<Literal>& literals) {
    if (!backwards_) {
        for (; indexed_ < arena_.size(); indexed_ += kLiterals + arena_[indexed_ + kSize])
            if (arena_[indexed_ + kSize] > 2 && !(arena_[indexed_ + kFlags] & kDetached))
                index(Reference(indexed_));
        for (; flagged_ < level() && fact_[trail_[flagged_]]; ++flagged_)
            for (Reference clause : occurrences_[trail_[flagged_]])
                arena_[clause + kFlags] |= kHoldsFact;
    }
    std::vector<Reference> found;
    for (Literal l : literals) {
        std::vector<Reference>& list = occurrences_[l];
        size_t kept = 0;
        for (Reference clause : list) {
            uint32_t& flags = arena_[clause + kFlags];
            // Going backwards, clauses return and facts go.
            bool absent = flags & (backwards_ ? kDetached : kDetached | kHoldsFact);
            if (backwards_ || !absent) list[kept++] = clause;
            if (absent || flags & kListed) continue;
            found.push_back(clause);
            flags |= kListed;
        }
        list.resize(kept);
    }
    for (Reference clause : found) arena_[clause + kFlags] &= ~uint32_t(kListed);
    return found;
}

// A dense witness moves most clauses of a formula, and most clauses are binary. So these are
// compared a literal at a time, through its watches, and none is looked up.
std::vector<Reference> Database::unmatched_pairs(const std::vector<Literal>& literals,
                                                 const std::vector<Literal>& image) {
    std::vector<Reference> found;
    for (Literal l : literals) {
        if (backwards_ || fact_[l] || value_[image[l]] > 0) continue;
        uint64_t stamp = ++stamp_;
        for (Watch pair : watches_[0][image[l]])
            if (pair.binary) stamps_[pair.blocker] = stamp;
        for (Watch pair : watches_[0][l]) {
            Literal other = image[pair.blocker];
            if (stamps_[other] != stamp && pair.binary && value_[other] <= 0)
                found.push_back(pair.clause);
        }
    }
    std::sort(found.begin(), found.end());
    found.erase(std::unique(found.begin(), found.end()), found.end());
    return found;
}

void Database::read(Reference clause, Clause& out) const {
    const Literal* first = arena_.data() + clause + kLiterals;
    out.assign(first, first + arena_[clause + kSize]);
}

}  // namespace checker
