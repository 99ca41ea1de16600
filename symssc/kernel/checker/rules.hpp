// The conditions of a certificate that touch many clauses. docs/certificates.md states each.
#pragma once

#include <deque>
#include <functional>
#include <optional>
#include <set>
#include <string_view>
#include <utility>

#include "database.hpp"
#include "syntax.hpp"
#include "tally.hpp"

namespace checker {

constexpr const char* kDoesNotFollow = "the clause does not follow";

// A step that fails throws std::invalid_argument with the reason.
class Rules {
public:
    Rules() { database.has_input = true; }

    // The input's parts. For a core, set `database.remembers` before the first.
    void assume(Clause& clause) { add_input(database.add(clause)); }
    void assume(Linear linear) { add_input(database.add(std::move(linear))); }

    // Takes whole lines, up to the end or to a line of a kind that Python reads. Returns how many
    // bytes it took.
    size_t feed(std::string_view text);
    // At the end of the text: whether the steps refute the formula.
    bool finish();
    // After that: the positions of the input's parts that the refutation needs.
    std::vector<size_t> core() const;
    bool has_input() const { return held_.empty() && database.has_input; }
    // Whether a clause or a constraint is implied after the steps so far, all of them checked.
    template <class Statement>
    bool implies(const Statement& statement) {
        if (!held_.empty()) apply_held(true);
        return database.has(statement) || database.implies(statement);
    }

    // subproofs.cpp. The end of one is followed by its lemma's images, and then all are added.
    void end_subproof(bool is_trusted);
    void add_image(const Substitution& permutation);
    void add_lemmas();
    size_t depth() const { return outer_.size(); }

    // The variables, by their numbers, whose values no step may change: a list is of their models.
    std::set<int> shown;

    // Whether the substitution takes each model to a model.
    bool keeps_models(const Substitution& substitution);
    // Adds each permutation's lex-leader clauses, once `keeps_models` has passed it. The last
    // clauses are those of their products.
    void add_leaders(const std::vector<Substitution>& permutations,
                     std::vector<std::vector<Clause>> clauses);
    // Adds the negated cube of a stable set, if inside the cube the images of its transport
    // clauses hold. Where a clause has a source other than 0, that constraint's images count.
    void add_stable_set(Clause negated_cube, const std::vector<Clause>& transports,
                        const std::vector<int>& sources,
                        const std::vector<Substitution>& permutations);
    bool restating() const { return restated_.has_value(); }

    Database database;
    Tally tally;
    int version = 0;
    uint64_t lines = 0, steps = 0;
    uint64_t line = 0;  // of the step that is being read or checked
    std::function<void(uint64_t line, uint64_t lines)> progress;

private:
    // A step on the way back: once the database is undone to here, this must hold if it is needed.
    struct Claim {
        size_t changes;
        uint64_t line;
        std::function<bool()> holds;
    };
    struct Held {
        uint64_t line;
        uint32_t size;
        bool is_deletion;
    };
    // What a restatement hands on, with its reference afterwards.
    struct Restated {
        Database database;
        std::vector<std::pair<int, Reference>> constraints;
        std::vector<std::pair<Clause, Reference>> clauses;
    };

    // rules.cpp
    void add_input(Reference stored);
    void close_step();
    void add_witnessed();
    bool follows(const Clause& clause, Literal pivot, Substitution witness = {});
    void report_progress(uint64_t work);

    // backwards.cpp
    void hold(const std::vector<int>& numbers, bool is_deletion);
    void apply_held(bool checked);
    void check_backwards();
    template <class Holds>
    void claim(size_t changes, Holds&& holds) {
        if (database.remembers) claims_.push_back({changes, line, std::forward<Holds>(holds)});
    }

    // linear_steps.cpp
    void linear_step(char letter, Words& words);
    void begin_restating(const std::vector<int>& numbers);
    void restate(const std::vector<int>& numbers);
    void end_restating(Words& words);

    // images.cpp
    bool images_hold(const Substitution& substitution, const Clause& extra);

    std::vector<Reference> inputs_;
    std::deque<Held> held_;
    std::deque<Literal> held_literals_;
    std::deque<Claim> claims_;
    std::optional<Restated> restated_;
    bool ended_ = false;  // by the empty clause, after which nothing is read
    ClauseStep step_;
    Clause clause_;
    std::vector<Literal> image_;
    uint64_t unreported_ = 0;

    // subproofs.cpp
    struct Outer {
        Database database;
        Linear lemma;
        decltype(claims_) claims;
        decltype(inputs_) inputs;
        std::set<int> shown;
    };
    void begin_subproof(Words& words);
    std::vector<Outer> outer_;
    std::vector<Linear> lemmas_;
};

}  // namespace checker
