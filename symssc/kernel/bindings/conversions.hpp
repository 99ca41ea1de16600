// Python values to kernel values and back. Everything that comes in is validated here.
#pragma once

#include <nanobind/nanobind.h>

#include <cstring>
#include <stdexcept>

#include "symmetry/permutation.hpp"

namespace symssc {

namespace nb = nanobind;
using Numbers = std::vector<int>;

// Leaves room in a Lit for the variables that a proof adds.
constexpr uint32_t kMaxVariables = (1u << 29) - 1;

inline void require(bool condition, const char* complaint) {
    if (!condition) throw std::invalid_argument(complaint);
}

inline Lit to_literal(int number, uint32_t variables) {
    require(number && number >= -int(variables) && number <= int(variables),
            "literal out of range");
    return encode(number);
}

inline std::vector<Lit> to_literals(const Numbers& numbers, uint32_t variables) {
    std::vector<Lit> literals;
    for (int number : numbers) literals.push_back(to_literal(number, variables));
    return literals;
}

inline Numbers from_literals(Span literals) {
    Numbers numbers;
    for (Lit literal : literals) numbers.push_back(decode(literal));
    return numbers;
}

inline std::vector<Numbers> from_lists(const Lists& lists, size_t first = 0,
                                       size_t last = SIZE_MAX) {
    std::vector<Numbers> result;
    for (size_t i = first; i < last && i < lists.size(); ++i)
        result.push_back(from_literals(lists[i]));
    return result;
}

template <class T>
nb::bytes pack(const std::vector<T>& values) {
    return nb::bytes(values.data(), values.size() * sizeof(T));
}

template <class T>
std::vector<T> unpack(const nb::bytes& packed) {
    require(packed.size() % sizeof(T) == 0, "packed data of the wrong length");
    std::vector<T> values(packed.size() / sizeof(T));
    if (!values.empty()) std::memcpy(values.data(), packed.c_str(), packed.size());
    return values;
}

inline Point to_point(const nb::bytes& packed, size_t variables) {
    Point point = unpack<uint8_t>(packed);
    require(point.size() == variables + 1, "point of the wrong length");
    uint8_t bits = 0;
    for (uint8_t value : point) bits |= value;
    require(bits <= 1 && !point[0], "point with a value other than 0 or 1");
    return point;
}

// In Python a permutation is packed 32-bit pairs: a variable, in ascending order, and its image.
inline Permutation to_permutation(const nb::bytes& packed, uint32_t variables) {
    Numbers numbers = unpack<int>(packed);
    require(numbers.size() % 2 == 0, "permutation with half a pair");
    Permutation permutation;
    for (size_t i = 0; i < numbers.size(); i += 2) {
        require(numbers[i] > (i ? numbers[i - 2] : 0), "permutation out of order");
        permutation.push_back(
            {to_literal(numbers[i], variables), to_literal(numbers[i + 1], variables)});
    }
    return permutation;
}

inline nb::bytes from_permutation(const Permutation& permutation) {
    Numbers numbers;
    for (Move move : permutation)
        numbers.insert(numbers.end(), {decode(move.from), decode(move.to)});
    return pack(numbers);
}

inline std::vector<nb::bytes> from_permutations(const std::vector<Permutation>& permutations) {
    std::vector<nb::bytes> packed;
    for (const Permutation& permutation : permutations)
        packed.push_back(from_permutation(permutation));
    return packed;
}

}  // namespace symssc
