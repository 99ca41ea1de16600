// Literals as array indices, and the two small tools that every loop over them needs.
#pragma once

#include <cassert>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace symssc {

// Variable v, counted from 1, has the literals 2v and, negated, 2v + 1.
using Lit = uint32_t;
// A value, 0 or 1, for each variable. Entry 0 is unused.
using Point = std::vector<uint8_t>;

inline Lit encode(int signed_literal) {
    return signed_literal < 0 ? 2 * Lit(-signed_literal) + 1 : 2 * Lit(signed_literal);
}
inline int decode(Lit literal) { return literal & 1 ? -int(literal >> 1) : int(literal >> 1); }
inline uint32_t variable(Lit literal) { return literal >> 1; }
inline bool holds(const Point& point, Lit literal) {
    return point[variable(literal)] != (literal & 1);
}
inline Lit true_literal(const Point& point, uint32_t v) { return 2 * v + !point[v]; }

inline uint64_t mix(uint64_t x) {
    x = (x + 0x9e3779b97f4a7c15ULL) * 0xbf58476d1ce4e5b9ULL;
    x = (x ^ (x >> 29)) * 0x94d049bb133111ebULL;
    return x ^ (x >> 32);
}

// The standard distributions differ between libraries, and one seed must give one result.
class Random {
public:
    explicit Random(uint64_t seed) : state_(mix(seed)) {}
    uint32_t below(size_t bound) { return uint32_t((mix(++state_) >> 32) * bound >> 32); }
    double fraction() { return double(mix(++state_) >> 11) * 0x1p-53; }

private:
    uint64_t state_;
};

}  // namespace symssc
