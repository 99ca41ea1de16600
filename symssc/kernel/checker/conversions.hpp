// Python's values as the database's. Everything that comes in is validated here.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/vector.h>

#include <cstring>

#include "syntax.hpp"

namespace checker {

using Numbers = std::vector<int>;
using Mapping = std::map<int, int>;
using Weights = std::vector<nanobind::int_>;

inline Substitution substitution_of(Database& database, const Mapping& mapping) {
    Substitution result;
    for (auto [from, to] : mapping)
        result.emplace_back(database.literal(from), database.literal(to));
    return result;
}

inline Linear linear_of(Database& database, const Weights& weights, const Numbers& numbers,
                        const nanobind::int_& bound) {
    require(weights.size() == numbers.size(), "expected a weight for each literal");
    Linear linear{{}, Integer(bound)};
    for (size_t i = 0; i < numbers.size(); ++i) {
        linear.terms.push_back({database.literal(numbers[i]), Integer(weights[i])});
        require(linear.terms.back().weight > 0, "a weight is not positive");
    }
    linear.normalise();
    return linear;
}

template <class Take>
void unpack(Database& database, const nanobind::bytes& packed, Take take) {
    Clause literals;
    const char* data = packed.c_str();
    for (size_t at = 0, size = packed.size(); at + sizeof(int) <= size; at += sizeof(int)) {
        int number;
        std::memcpy(&number, data + at, sizeof number);
        if (number) {
            literals.push_back(database.literal(number));
        } else {
            take(literals);
            literals.clear();
        }
    }
}

}  // namespace checker
