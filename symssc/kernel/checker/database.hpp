// The checker's clauses and its unit propagation. Nothing here is shared with the search.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "linear.hpp"

namespace checker {

using Reference = uint32_t;

constexpr int kMaxVariable = (1 << 30) - 1;

// The formula is its clauses, its linear constraints, and the facts: the literals that propagation
// has derived from them. No deletion takes a fact back.
class Database {
public:
    Database();

    Literal literal(int number);
    Clause literals(const std::vector<int>& numbers);
    int name(Literal l) const { return l & 1 ? -names_[l / 2] : names_[l / 2]; }
    // Whether the variable appears here for the first time.
    bool is_fresh(int number);
    size_t literal_count() const { return value_.size(); }

    // These require that nothing is assumed. Deleting an absent clause does nothing.
    Reference add(Clause clause, uint32_t flags = 0);
    void remove(Clause clause);
    // A normalised constraint takes the next number, from 1.
    void add(Linear linear);
    void forget(const std::vector<int>& numbers);

    // Sets all the literals false and propagates. Returns true on a conflict.
    bool refute(const Clause& clause);
    size_t level() const { return trail_.size(); }
    void backtrack(size_t level);
    // Whether the clause follows from the formula and the assumptions by unit propagation.
    bool implies(const Clause& clause);
    // Whether the clause is true or stored. Either makes it implied, without any propagation.
    bool has(const Clause& clause);
    // Sorts the clause and drops its false literals. Returns false if it is true instead.
    bool shorten(Clause& clause) const;
    // The same three for a normalised constraint. They require that there is no conflict yet.
    bool implies(const Linear& linear);
    bool has(const Linear& linear);
    Linear shortened(const Linear& linear) const;
    // The false literals that are false only under the assumptions.
    std::vector<Literal> assumed_false() const;
    bool contradictory() const { return contradictory_; }
    // How many literals and headers have ever been stored.
    size_t size() const;
    bool is_fact(Literal l) const { return is_fact_[l]; }

    // The clauses holding any of the literals, each once. One that holds a fact may be left out.
    std::vector<Reference> clauses_with(const std::vector<Literal>& literals);
    void read(Reference clause, Clause& out) const;
    // The constraints holding any of the literals, but for those that are stored as clauses.
    std::vector<int> constraints_with(const std::vector<Literal>& literals) const;
    Linear constraint(int number) const;

    // For `symssc compare`: if set, each conflict adds the resolution steps that explain it.
    bool counts_resolutions = false;
    uint64_t resolutions = 0;

private:
    struct Watch {
        Literal blocker : 31, binary : 1;
        Reference clause;
    };
    enum Header { kSize, kNext, kFlags, kLiterals };  // a clause's words in the arena
    enum Flag : uint32_t { kDeleted = 1, kListed = 2, kHoldsFact = 4, kNumbered = 8 };
    struct Constraint {
        Linear linear;  // heaviest terms first
        Integer slack;
        Reference clause;  // if it is a clause, that stands in for it, and `d` cannot delete it
        bool forgotten;
    };
    struct Share {
        uint32_t constraint;
        Integer weight;
    };

    Literal* literals_of(Reference clause) { return &arena_[clause + kLiterals]; }
    Reference& bucket(const Literal* literals, size_t size);
    Reference* find(const Clause& clause, uint32_t unwanted_flags);
    void detach(Reference clause);
    void make_facts(size_t level);
    void link(Reference clause);
    void set(Literal l, Reference reason) {
        reason_[l] = reason;
        value_[l] = 1;
        value_[l ^ 1] = -1;
        trail_.push_back(l);
    }
    bool propagate();
    bool propagate_clauses();
    uint32_t index_of(int number) const;
    void start_counting(uint32_t index);
    bool enforce(uint32_t index);
    bool count_false(Literal l);
    void uncount_false(Literal l);
    void count_resolutions(Reference conflict);

    std::vector<std::vector<uint32_t>> pages_;  // the file's variable numbers to ours
    std::vector<int> names_{0};
    std::vector<Constraint> constraints_;
    std::vector<std::vector<Share>> shares_;  // by literal
    size_t counted_ = 0;                      // the slacks cover the trail up to here
    std::vector<uint32_t> arena_;
    std::vector<Reference> buckets_;
    size_t clause_count_ = 0;
    std::vector<std::vector<Watch>> watches_;
    std::vector<std::vector<Reference>> occurrences_;
    size_t indexed_ = 1;  // `occurrences_` covers the arena up to here
    size_t flagged_ = 0;  // the trail's facts up to here have flagged their clauses
    std::vector<int8_t> value_;
    std::vector<uint8_t> is_fact_, marked_;
    std::vector<Reference> reason_;  // by true literal; 0 for an assumption or a unit clause
    std::vector<Literal> trail_;
    size_t head_ = 0;
    bool contradictory_ = false;
};

}  // namespace checker
