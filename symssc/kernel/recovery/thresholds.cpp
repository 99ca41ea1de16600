#include "recovery/thresholds.hpp"

#include <algorithm>

namespace symssc::recovery {

namespace {

// Encoders number the thresholds of one integer in a run, or nearly.
constexpr uint32_t kNearby = 2;
// The cells of a counter imply each other too, but occur in fewer long constraints than this.
constexpr uint32_t kFewestUses = 12;
// An at-most-one constraint looks like implications too, but is mostly binary clauses.
constexpr uint32_t kUsesABinary = 3;
// A gate implies its input too, but the two are not used equally often.
constexpr double kUnevenness = 1.2;

}  // namespace

Thresholds likely_thresholds(const Cnf& cnf) {
    std::vector<uint32_t> uses(cnf.variables + 1), binary(uses.size());
    for (uint32_t c = 0; c < cnf.clauses.size(); ++c)
        for (Lit literal : cnf.clauses[c])
            ++(cnf.clauses[c].size() > 2 ? uses : binary)[variable(literal)];
    for (Lit literal : cnf.linear.literals.items) ++uses[variable(literal)];
    std::vector<uint32_t> signs(2 * uses.size());
    for (const Lists* lists : {&cnf.clauses, &cnf.linear.literals})
        for (Lit literal : lists->items) ++signs[literal];
    auto is_threshold = [&](uint32_t v) {
        return uses[v] >= std::max(kFewestUses, kUsesABinary * binary[v]) &&
               std::min(signs[2 * v], signs[2 * v + 1]) > 1;
    };
    auto is_like = [&](uint32_t v, uint32_t other) {
        return kUnevenness * (uses[v] + binary[v]) >= uses[other] + binary[other] && v != other &&
               v <= other + kNearby;
    };
    std::vector<uint8_t> counted(uses.size());
    Thresholds found;
    for (uint32_t c = 0; c < cnf.clauses.size(); ++c) {
        Span clause = cnf.clauses[c];
        if (clause.size() != 2 || !((clause[0] ^ clause[1]) & 1)) continue;
        uint32_t first = variable(clause[0]), second = variable(clause[1]);
        if (!is_like(first, second) || !is_like(second, first)) continue;
        // The clauses of a first or last threshold may be shorter.
        if (!is_threshold(first) && !is_threshold(second)) continue;
        for (Lit literal : clause) {
            found.implications.items.push_back(literal);
            if (!counted[variable(literal)]) found.share += uses[variable(literal)];
            counted[variable(literal)] = 1;
        }
        found.implications.close();
    }
    found.share /= double(1 + cnf.clauses.items.size() + cnf.linear.literals.items.size());
    return found;
}

}  // namespace symssc::recovery
