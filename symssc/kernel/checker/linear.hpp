// Linear constraints over literals, and the arithmetic of cutting planes.
#pragma once

#include <vector>

#include "integer.hpp"

namespace checker {

// Variables are numbered from 1 in order of appearance; v has the literals 2v and 2v + 1.
using Literal = uint32_t;
using Clause = std::vector<Literal>;
// The literals of variable 0 stand for the two constants.
constexpr Literal kTrue = 0, kFalse = 1;

struct Term {
    Literal literal;
    Integer weight;  // positive

    bool operator==(const Term& b) const { return literal == b.literal && weight == b.weight; }
    bool operator<(const Term& b) const {
        return literal != b.literal ? literal < b.literal : weight < b.weight;
    }
};

// The weights of the true literals add up to at least the bound.
struct Linear {
    std::vector<Term> terms;
    Integer bound;

    static Linear of_clause(Clause clause);

    // Sorts the terms, and leaves one for each variable.
    void normalise();
    void add(Linear other);
    void multiply(const Integer& factor);
    void divide(const Integer& divisor);
    void saturate();

    Clause literals() const;
    // How much weight may be false.
    Integer slack() const;
    bool is_clause() const;
    // Whether it fails when all these literals are false.
    bool excludes(Clause clause) const;
    Linear negation() const;
    Linear if_true(Literal condition) const;
    // With each literal replaced by its entry, which may be a constant.
    Linear under(const std::vector<Literal>& images) const;
    // Whether it is contradictory, or adding literal axioms gives the other. Both are normalised.
    bool weakens_to(const Linear& other) const;

    bool operator==(const Linear& b) const { return bound == b.bound && terms == b.terms; }
    bool operator<(const Linear& b) const {
        return bound == b.bound ? terms < b.terms : bound < b.bound;
    }
};

}  // namespace checker
