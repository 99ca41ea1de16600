// Permutations of literals that respect complement, and the test that one is a symmetry.
#pragma once

#include "formula/cnf.hpp"

namespace symssc {

// `from` is a positive literal that does not stay in place; its complement follows it.
struct Move {
    Lit from, to;

    bool operator<(Move other) const {
        return std::pair(from, to) < std::pair(other.from, other.to);
    }
};
using Permutation = std::vector<Move>;  // sorted by `from`

// A permutation spread out for look-up. Loading costs only as much as it moves.
class Images {
public:
    explicit Images(uint32_t literal_count);
    void load(const Permutation& permutation);
    Lit operator[](Lit literal) const { return image_[literal]; }

private:
    std::vector<Lit> image_;
    Permutation loaded_;
};

// Whether the permutation takes the literals true at `from` to those true at `to`.
bool maps_point(const Permutation& permutation, const Point& from, const Point& to);
bool fixes_point(const Permutation& permutation, const Point& point);

class Verifier {
public:
    explicit Verifier(const Index& index);
    // Whether it is a bijection that maps the constraints onto themselves. Reads only those
    // that hold a moved literal.
    bool is_symmetry(const Permutation& permutation);

    uint64_t work = 0;
    Span lost_clause{
        nullptr,
        nullptr};  // the literals of the long constraint, if any, that failed the last test

private:
    bool is_bijection(const Permutation& permutation);
    bool keeps_clauses_of(Lit literal);
    bool keeps_inequalities_of(Lit literal);
    bool keeps_xors_of(uint32_t v);

    const Index& index_;
    Images images_;
    Marks literals_, visited_, visited_inequalities_, visited_xors_;
    std::vector<Lit> clause_;
};

}  // namespace symssc
