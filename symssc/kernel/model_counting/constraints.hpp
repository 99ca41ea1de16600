// The formulas that counting works on: clauses beside constraints that are kept whole.
#pragma once

#include <string>

#include "formula/cnf.hpp"

namespace symssc::models {

enum Kind : uint8_t { kClause, kAtMostOne, kExactlyOne, kXor, kLinear };

// The weights of one constraint add up to less than this, so that no sum overflows.
constexpr int64_t kMostWeight = int64_t(1) << 62;

struct Term {
    Lit literal;
    int64_t weight;
    bool operator<(const Term& other) const { return literal < other.literal; }
};

// In each constraint the variables ascend. The true literals of a linear constraint weigh at least
// its bound. An XOR holds positive literals, and its bound is the parity of the true ones.
struct Constraints {
    explicit Constraints(uint32_t count = 0) : variables(count), hidden(count + 1, 0) {}

    uint32_t size() const { return literals.size(); }
    uint32_t literal_count() const { return 2 * variables + 2; }
    bool is_binary(uint32_t c) const { return kinds[c] == kClause && literals[c].size() == 2; }
    int64_t weight(uint32_t c, uint32_t i) const { return weights[literals.starts[c] + i]; }
    void push(Lit literal, int64_t weight = 1) {
        literals.items.push_back(literal), weights.push_back(weight);
    }
    // Ends the constraint whose literals were pushed.
    void close(Kind kind, int64_t bound = 0) {
        literals.close(), kinds.push_back(kind), bounds.push_back(bound);
    }
    void add(Kind kind, std::vector<Lit> members);
    void reserve_like(const Constraints& other);

    uint32_t variables;
    std::vector<uint8_t> hidden;  // by variable: models that differ only in these count as one
    Lists literals;
    std::vector<int64_t> weights;  // beside `literals.items`
    std::vector<Kind> kinds;
    std::vector<int64_t> bounds;
};

// The clauses, with cliques of binary ones folded. That depends on no numbering and can be undone,
// so the group stays the same.
Constraints folded(const Cnf& cnf);

struct Component {
    Constraints constraints;
    std::vector<uint32_t> variables;  // the old number of variable 1, 2, ...
};
// Unused variables are in none. Constraints without literals form a component of their own.
std::vector<Component> components(const Constraints& formula);

// Two formulas have the same form only if they are the same.
std::string to_form(const Constraints& formula);
// Throws std::invalid_argument unless `to_form` could have written it.
Constraints from_form(const char* form, size_t size);
void append_number(std::string& form, uint64_t number);

}  // namespace symssc::models
