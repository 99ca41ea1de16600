// The conditions of a certificate that touch many clauses. docs/certificates.md states each.
#pragma once

#include <string_view>
#include <utility>

#include "database.hpp"

namespace checker {

// Each pair sends a literal, and with it its complement, to another literal.
using Substitution = std::vector<std::pair<Literal, Literal>>;

// A step that fails throws std::invalid_argument with the reason.
class Rules {
public:
    // Checks and applies whole lines of DSR, up to the end or to a line that starts with another
    // letter than `c` or `d`. Returns how many bytes it took.
    size_t feed(std::string_view text);
    // Whether the substitution takes each model to a model.
    bool keeps_models(const Substitution& substitution);
    // Whether, inside the cube, the seeds and all their images under the permutations are implied.
    bool implies_orbits(const Clause& negated_cube, const std::vector<Clause>& seeds,
                        const std::vector<Substitution>& permutations);

    Database database;
    uint64_t lines = 0, additions = 0;
    bool refuted = false;  // the empty clause has been added

private:
    void apply(std::string_view line);
    void add_clause(const std::vector<int>& numbers);
    bool images_hold(const Substitution& substitution, const Clause& extra);

    std::vector<int> numbers_;
    std::vector<Literal> image_;
};

}  // namespace checker
