// The checker's formula and its unit propagation. Nothing here is shared with the search.
#pragma once

#include <cassert>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "linear.hpp"

namespace checker {

// Where a clause or a constraint is stored; 0 for one that is so evident that it is not.
using Reference = uint32_t;

constexpr int kMaxVariable = (1 << 30) - 1;

// Returns false for a tautology.
bool sort_without_repeats(Clause& clause);

// The formula is its clauses, its linear constraints, and the facts: the literals that propagation
// has derived from them. No deletion takes a fact back.
class Database {
public:
    Database();

    Literal literal(int number);
    Clause literals(const std::vector<int>& numbers);
    int name(Literal l) const { return l & 1 ? -names_[l / 2] : names_[l / 2]; }
    // Another database's constraint in the literals of this one.
    Linear adopted(Linear linear, const Database& other);
    // Whether the variable appears here for the first time.
    bool is_fresh(int number);
    size_t literal_count() const { return value_.size(); }
    // About how many literals have ever been stored.
    size_t size() const;
    bool contradictory() const { return refutation_; }

    // Deleting an absent clause does nothing.
    Reference add(Clause& clause, uint32_t flags = 0);
    void remove(Clause& clause);
    // A normalised constraint takes the next number, from 1.
    Reference add(Linear linear);
    void forget(const std::vector<int>& numbers);

    // A stored clause with these literals that `remove` could delete, or 0.
    Reference find(const Clause& clause) { return find(clause, kNumbered); }
    void read(Reference clause, Clause& out) const;
    Linear constraint(int number);

    // Sets all the literals false and propagates. Returns true on a conflict.
    bool refute(const Clause& clause);
    size_t level() const { return trail_.size(); }
    Literal assigned(size_t position) const { return trail_[position]; }
    void backtrack(size_t level);
    // Whether it follows from the formula and the assumptions by unit propagation.
    bool implies(const Clause& clause);
    bool implies(const Linear& linear);
    // Whether it is true or stored. Either makes it implied, without any propagation.
    bool has(const Clause& clause);
    bool has(const Linear& linear);
    // Sorts the clause and drops its false literals. Returns false if it is true instead.
    bool shorten(Clause& clause) const;
    Linear shortened(const Linear& linear) const;
    // The false literals that are false only under the assumptions.
    std::vector<Literal> assumed_false() const;

    std::vector<int> constraints_with(const std::vector<Literal>& literals) const;
    // What a substitution that changes these literals must keep. Going backwards, only what is
    // needed counts. A clause that holds a fact may be left out.
    bool must_keep_fact(Literal l) const { return fact_[l] >= (backwards_ ? kExplained : kFact); }
    std::vector<Reference> clauses_with(const std::vector<Literal>& literals);
    // Not those in which terms of equal weight only trade places, however long they are.
    std::vector<int> changed_constraints(std::vector<Literal> literals,
                                         const std::vector<Literal>& images) const;
    // The binary clauses that `clauses_with` leaves out, but for those whose image is evident.
    std::vector<Reference> unmatched_pairs(const std::vector<Literal>& literals,
                                           const std::vector<Literal>& image);

    // Whether it was given the input's clauses, and has lost no clause since.
    bool has_input = false;
    // While this is set, changes can be undone.
    bool remembers = false;
    size_t changes() const { return history_.size(); }
    void undo(size_t changes);
    // From now on nothing is added, and each test that succeeds marks what it needed.
    void go_backwards();
    bool backwards() const { return backwards_; }
    bool is_needed(Reference stored) const { return arena_[stored + kFlags] & kNeeded; }
    uint64_t needed_count() const { return needed_count_; }

    // For `symssc compare`: if set, each conflict adds the resolution steps that explain it.
    bool counts_resolutions = false;
    uint64_t resolutions = 0;

private:
    // A clause's words in the arena. A constraint has no literals there, and its index as kNext.
    enum Header { kSize, kNext, kFlags, kLiterals };
    enum Flag : uint32_t {
        kDetached = 1,  // neither watched nor in a bucket
        kListed = 2,
        kHoldsFact = 4,
        kNumbered = 8,  // stands in for a constraint, so `d` cannot delete it
        kLinear = 16,
        kNeeded = 32,
    };
    enum Fact : uint8_t { kNoFact, kFact, kExplained };
    struct Watch {
        Literal blocker : 31, binary : 1;
        Reference clause;
    };
    struct Cause {
        Reference reason;  // 0 for an assumption
        uint32_t position;
    };
    struct Constraint {
        Linear linear;  // heaviest terms first
        Integer slack;
        Reference stored;
        bool forgotten;
    };
    struct Share {
        uint32_t constraint;
        Integer weight;
    };
    struct Change {
        enum Kind { kAdded, kRemoved, kCounted, kForgotten } kind;
        uint32_t what, level;  // a reference for the first two kinds, else a constraint's index
    };

    // database.cpp
    Literal* literals_of(Reference clause) { return arena_.data() + clause + kLiterals; }
    bool assumes_nothing() const { return trail_.empty() || fact_[trail_.back()]; }
    void make_room();
    Reference store(const Clause& clause, uint32_t flags);
    Reference& bucket(const Literal* literals, size_t size);
    Reference find(const Clause& clause, uint32_t unwanted_flags);
    void link(Reference clause);
    void attach(Reference clause);
    void detach(Reference clause);
    void index(Reference clause);
    void make_facts(Reference added, size_t level, bool consistent);
    void remember(Change::Kind kind, uint32_t what, size_t level = 0) {
        if (remembers) history_.push_back({kind, what, uint32_t(level)});
    }

    // propagation.cpp
    void set(Literal l, Reference reason) {
        assert(!value_[l]);
        causes_[l] = {reason, uint32_t(level())};
        value_[l] = 1;
        value_[l ^ 1] = -1;
        trail_.push_back(l);
    }
    void watch(Reference clause);
    void unwatch(Reference clause);
    bool propagate();
    bool propagate_needed();
    template <bool needed>
    bool visit(Literal falsified);

    // constraints.cpp
    uint32_t index_of(int number) const;
    bool is_linear(Reference stored) const { return arena_[stored + kFlags] & kLinear; }
    bool store_last_constraint();
    void start_counting(uint32_t index);
    void stop_counting(uint32_t index);
    bool enforce(uint32_t index);
    bool count_false(Literal l);
    void uncount_false(Literal l);

    // marking.cpp. The last two return true, since they end a test that has succeeded.
    void mark(Reference stored);
    void use(Reference stored, size_t position);
    void use_literal(Literal l);
    void explain_pending();
    bool because_of(Reference conflict);
    bool because_true(Literal l);

    std::vector<std::vector<uint32_t>> pages_;  // the file's variable numbers to ours
    std::vector<int> names_{0};
    std::vector<uint32_t> arena_;
    std::vector<Reference> buckets_;
    size_t clause_count_ = 0;
    std::vector<Constraint> constraints_;
    std::vector<Change> history_;

    // By literal. Needed clauses are watched apart, in the second table.
    std::vector<std::vector<Watch>> watches_[2];
    std::vector<std::vector<Share>> shares_;
    std::vector<std::vector<Reference>> occurrences_;
    std::vector<int8_t> value_{1, -1};
    std::vector<Fact> fact_;
    std::vector<uint8_t> marked_;
    std::vector<uint64_t> stamps_;
    std::vector<Cause> causes_;

    std::vector<Literal> trail_, pending_;
    size_t heads_[2] = {0, 0};
    size_t counted_ = 0;  // the slacks cover the trail up to here
    size_t indexed_ = 0;  // `occurrences_` covers the arena up to here
    size_t flagged_ = 0;  // the trail's facts up to here have flagged their clauses
    uint64_t stamp_ = 0, needed_count_ = 0;
    Reference conflict_ = 0;    // the latest
    Reference refutation_ = 0;  // the one that rests on no assumption
    bool backwards_ = false;
};

}  // namespace checker
