// A formula as it was given, and the index through which the other loops read it.
#pragma once

#include <memory>
#include <set>

#include "formula/inequalities.hpp"

namespace symssc {

class Cnf;

// The formula as a set of sets: no tautology, no repeated literal, no repeated clause.
// Binary clauses are the bulk of most symmetric formulas, so they are kept as plain edges.
struct Index {
    explicit Index(const Cnf& cnf);

    uint32_t literal_count;  // the size of an array indexed by literal
    bool has_empty_clause = false;
    std::vector<Lit> units;  // sorted
    Lists partners;          // by literal: the other literal of each binary clause
    Lists longs;             // the sorted clauses of three literals or more
    Lists occurrences;       // by literal: indices into `longs`
    InequalityIndex linear;
    Lists xors, xors_of;  // their literals; and by variable, their indices

    bool occurs(Lit literal) const;
    bool has_long(Span sorted_clause) const { return table_[slot(sorted_clause)] != kVacant; }
    bool has_xor(std::vector<Lit> literals) const;
    uint64_t size() const {
        return units.size() + partners.items.size() + longs.items.size() + linear.weights.size();
    }

private:
    static constexpr uint32_t kVacant = UINT32_MAX;
    std::vector<uint32_t> table_;  // open addressing over `longs`
    std::set<std::vector<Lit>> xor_set_;

    size_t slot(Span sorted_clause) const;
    void index_binaries(const std::vector<Lit>& pairs);
};

// Immutable once shared. Clauses keep their order, on which a CDCL solver's luck depends.
class Cnf {
public:
    explicit Cnf(uint32_t variable_count) : variables(variable_count) {}

    uint32_t variables;
    Lists clauses;
    // Each stands for all the clauses that it implies. Only the search for symmetry and the
    // engines built on it are given any.
    Inequalities linear;
    // Of each, an odd number of literals is true. Only the search for the group is given any.
    Lists xors;

    const Index& index() const;
    bool satisfied_by(const Point& point) const;
    // The clauses alone, for 64 points at a time.
    bool satisfied_by_all(const std::vector<Point>& points) const;
    // With the variables, their signs, the clauses and their literals in a random order.
    Cnf shuffled(uint64_t seed) const;

private:
    mutable std::shared_ptr<const Index> index_;
};

using SharedCnf = std::shared_ptr<Cnf>;

}  // namespace symssc
