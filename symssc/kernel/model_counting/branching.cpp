#include "model_counting/branching.hpp"

#include <algorithm>
#include <tuple>

namespace symssc::models {

namespace {

// By variable, how short its open constraints are. Four of twice the length weigh as much as one.
std::vector<uint64_t> pressures(State& state) {
    const Constraints& formula = state.formula;
    std::vector<uint64_t> result(formula.variables + 1, 0);
    for (uint32_t c = 0; c < formula.size(); ++c) {
        if (!state.is_open(c)) continue;
        uint64_t length = 0;
        for (Lit literal : formula.literals[c]) length += state.is_free(literal);
        uint64_t share = (uint64_t(1) << 32) / (length * length);
        for (Lit literal : formula.literals[c]) result[variable(literal)] += share;
    }
    state.work += 2 * formula.weights.size();
    return result;
}

}  // namespace

// It splits on the shortest exactly-one constraint, else at-most-one constraint, else a variable.
// Among those it prefers small orbits, which leave the most symmetry, and then tight surroundings.
// So a row is finished before the next is begun, and cubes that differ only inside it meet again.
std::vector<Branch> branches(State& state, const std::vector<Lit>& leaders, bool any_variable) {
    const Constraints& formula = state.formula;
    std::vector<uint64_t> pressure = pressures(state);
    auto allowed = [&](Lit literal) { return any_variable || !formula.hidden[variable(literal)]; };
    auto leader = [&](Lit literal) { return leaders.empty() ? literal : leaders[literal]; };
    std::vector<uint32_t> orbit_size(formula.literal_count(), 0);
    for (Lit literal = 2; literal < formula.literal_count(); ++literal)
        ++orbit_size[leader(literal)];

    std::vector<Lit> members, chosen;
    std::tuple<bool, uint64_t, uint64_t, uint64_t> best;
    for (uint32_t c = 0; c < formula.size(); ++c) {
        Kind kind = formula.kinds[c];
        if ((kind != kExactlyOne && kind != kAtMostOne) || !state.is_open(c)) continue;
        members.clear();
        uint64_t total = 0, orbits = 0;
        for (Lit literal : formula.literals[c]) {
            if (!state.is_free(literal)) continue;
            members.push_back(literal);
            total += pressure[variable(literal)], orbits += orbit_size[leader(literal)];
        }
        decltype(best) rank(kind == kAtMostOne, members.size(), orbits, ~total);
        if ((chosen.empty() || rank < best) && std::all_of(members.begin(), members.end(), allowed))
            best = rank, chosen = members;
    }
    bool or_none = std::get<0>(best), on_variable = chosen.empty();
    for (Lit literal = 2; on_variable && literal < formula.literal_count(); literal += 2) {
        if (!state.is_free(literal) || !allowed(literal)) continue;
        decltype(best) rank(false, orbit_size[leader(literal)], 0, ~pressure[variable(literal)]);
        if (chosen.empty() || rank < best) best = rank, chosen = {literal, literal ^ 1};
    }

    std::vector<Branch> result;
    std::vector<uint32_t> place(formula.literal_count(), 0);
    for (Lit literal : chosen) {
        uint32_t& at = place[leader(literal)];
        if (!at) result.push_back({{literal}, 0}), at = uint32_t(result.size());
        ++result[at - 1].copies;
    }
    for (Lit& literal : chosen) literal ^= 1;
    if (or_none) result.push_back({chosen, 1});
    return result;
}

}  // namespace symssc::models
