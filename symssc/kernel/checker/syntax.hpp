// The parts of a certificate's steps, read but not checked.
#pragma once

#include "database.hpp"
#include "words.hpp"

namespace checker {

inline Linear read_constraint(Words& words, Database& database) {
    Linear linear{{}, words.integer()};
    for (Integer weight; !((weight = words.integer()) == 0);) {
        require(weight > 0, "a weight is negative");
        linear.terms.push_back({database.literal(words.number()), weight});
    }
    linear.normalise();
    return linear;
}

inline std::vector<int> read_numbers(Words& words) {
    std::vector<int> numbers;
    while (int number = words.number()) numbers.push_back(number);
    return numbers;
}

inline Integer read_positive(Words& words) {
    Integer value = words.integer();
    require(value > 0, "a factor or a divisor is not positive");
    return value;
}

}  // namespace checker
