// The parts of a certificate's steps, read but not checked.
#pragma once

#include <algorithm>
#include <utility>

#include "database.hpp"
#include "words.hpp"

namespace checker {

// Each pair sends a literal, and with it its complement, to another literal.
using Substitution = std::vector<std::pair<Literal, Literal>>;

// A step that adds or deletes a clause. Such steps may share a line, or run over several.
struct ClauseStep {
    // Reads on, and returns whether a step has ended before the line did.
    bool read(Words& words, uint64_t line) {
        while (!words.ended() && words.peek() != 'c') {
            if (!is_open) {
                is_open = true;
                first_line = line;
                is_deletion = words.take('d');
                numbers.clear();
            } else if (int number = words.number()) {
                numbers.push_back(number);
            } else {
                is_open = false;
                return true;
            }
        }
        return false;
    }

    // Whether a line that starts like this is a step of another kind.
    bool is_letter(char first) const {
        return !is_open && first >= 'a' && first <= 'z' && first != 'c' && first != 'd';
    }

    bool has_witness() const {
        return !is_deletion && !numbers.empty() &&
               std::count(numbers.begin(), numbers.end(), numbers[0]) > 1;
    }

    // The first literal is the pivot. Its second appearance starts the literals that the witness
    // makes true, and its third the pairs that it substitutes. The witness leaves the pivot out.
    std::pair<Clause, Substitution> clause_and_witness(Database& database) const {
        Clause parts[3];
        size_t part = 0;
        for (size_t i = 0; i < numbers.size(); ++i) {
            if (i && part < 2 && numbers[i] == numbers[0]) ++part;
            else parts[part].push_back(database.literal(numbers[i]));
        }
        const Clause& pairs = parts[2];
        require(pairs.size() % 2 == 0, "the witness ends in half a pair");
        Substitution witness;
        for (Literal l : parts[1]) witness.emplace_back(l, kTrue);
        for (size_t i = 0; i < pairs.size(); i += 2) witness.emplace_back(pairs[i], pairs[i + 1]);
        return {std::move(parts[0]), std::move(witness)};
    }

    bool is_open = false, is_deletion = false;
    uint64_t first_line = 0;
    std::vector<int> numbers;
};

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

// From after its opening bracket.
inline Clause read_bracketed(Words& words, Database& database) {
    Clause clause;
    while (!words.take(')')) clause.push_back(database.literal(words.number()));
    return clause;
}

inline Integer read_positive(Words& words) {
    Integer value = words.integer();
    require(value > 0, "a factor or a divisor is not positive");
    return value;
}

}  // namespace checker
