// At-most-one and XOR constraints, recognised from the clauses alone.
#pragma once

#include "formula/cnf.hpp"

namespace symssc {

// Sets of literals of which every two form a clause, so that at most one is false. A set is listed
// when it is the only maximal one through some clause. No numbering affects that, so every symmetry
// of the formula permutes the sets. If the search would take long, none is listed.
Lists at_most_one_constraints(const Index& index);

// Whether the clause's literals exclude each other by binary clauses. `negations` is scratch space.
bool excludes_pairwise(const Index& index, Span clause, Marks& negations);
// The long clauses of which that is true.
Lists exactly_ones(const Index& index);

// The clauses of 3 to `longest` literals that occur nowhere else, and do not exclude each other
// yet. A model stays one if all but one of their true literals are made false. That makes the
// complements true, so no two of the clauses share a variable.
Lists free_choices(const Index& index, uint32_t longest);

struct XorConstraints {
    Lists variables;
    std::vector<uint8_t> parities;  // the sum of the variables, modulo 2
    std::vector<uint8_t> encodes;   // by long clause: whether it is part of one of the constraints
};

// The constraints over three or more variables of which all clauses are present.
XorConstraints long_xor_constraints(const Index& index);

struct LinearPart {
    std::vector<std::pair<std::vector<uint32_t>, bool>> equations;  // variables and their sum
    std::vector<uint32_t> bound;  // variables of the equations that other clauses hold too
};

// All XOR constraints, equivalences included.
LinearPart linear_part(const Index& index);

}  // namespace symssc
