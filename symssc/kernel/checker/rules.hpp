// The conditions of a certificate that touch many clauses. docs/certificates.md states each.
#pragma once

#include <optional>
#include <string_view>
#include <utility>

#include "database.hpp"
#include "tally.hpp"
#include "words.hpp"

namespace checker {

// The literals of variable 0 stand for the two constants.
constexpr Literal kTrue = 0, kFalse = 1;

// Each pair sends a literal, and with it its complement, to another literal.
using Substitution = std::vector<std::pair<Literal, Literal>>;

// A step that fails throws std::invalid_argument with the reason.
class Rules {
public:
    // Checks and applies whole lines, up to the end or to a line of a kind that
    // Python checks. Returns how many bytes it took.
    size_t feed(std::string_view text);
    // At the end of the text: whether the steps refute the formula.
    bool finish();
    // Whether the substitution takes each model to a model.
    bool keeps_models(const Substitution& substitution);
    // Whether, inside the cube, the seeds and all their images under the permutations are implied.
    bool implies_orbits(const Clause& negated_cube, const std::vector<Clause>& seeds,
                        const std::vector<Substitution>& permutations);
    // The same for the numbered constraints, each of which must give its transport clause.
    bool implies_linear_orbits(const Clause& negated_cube, const std::vector<Clause>& transports,
                               const std::vector<int>& numbers,
                               const std::vector<Substitution>& permutations);
    bool restating() const { return restated_.has_value(); }

    Database database;
    Tally tally;
    int version = 0;
    uint64_t lines = 0, steps = 0;

private:
    void read_clauses(Words& words);
    void close_step();
    void linear_step(char letter, Words& words);
    void begin_restating(const std::vector<int>& numbers);
    void restate(const std::vector<int>& numbers);
    void end_restating(Words& words);
    void add_clause(const std::vector<int>& numbers);
    bool images_hold(const Substitution& substitution, const Clause& extra);

    std::optional<Database> restated_;
    bool ended_ = false;  // by the empty clause, after which nothing is read
    // The step that is being read.
    bool is_open_ = false, is_deletion_ = false;
    std::vector<int> numbers_;
    std::vector<Literal> image_;
};

}  // namespace checker
