#include "model_counting/splitting.hpp"

#include <algorithm>
#include <optional>

#include "model_counting/branching.hpp"
#include "model_counting/walker.hpp"

namespace symssc::models {

namespace {

// All budgets are in work for each literal of the formula.
// A labelling that is cut short only misses merges, so it gets the cost of some hundred plain ones.
constexpr uint64_t kLabellingEffort = 4000;
// Plain backtracking is tried first, for about as long as a split would take.
constexpr uint64_t kWalkingEffort = 60;
// Where one model settles the matter, backtracking is far likelier to end.
constexpr uint64_t kDecidingEffort = 5000;
// Probing is done once, before the first split.
constexpr uint64_t kProbingEffort = 200;

std::optional<uint64_t> walked_count(State& state, uint64_t effort) {
    size_t root = state.trail().size();
    uint64_t limit = state.work + effort * state.formula.weights.size(), count = 0;
    Walker walker(state);
    Walker::Stop stop;
    while ((stop = walker.advance(limit)) == Walker::kModel) ++count;
    state.undo(root);
    return stop == Walker::kDone ? std::optional(count) : std::nullopt;
}

bool shows_nothing(const Constraints& formula) {
    return std::count(formula.hidden.begin(), formula.hidden.end(), 1) == formula.variables;
}

// Multiplies the product by the count of a single constraint, if a formula gives it.
bool multiply_directly(const Constraints& part, Product& product) {
    if (part.size() != 1 || std::count(part.hidden.begin(), part.hidden.end(), 1)) return false;
    Kind kind = part.kinds[0];
    if (kind == kXor) product.doublings += part.variables - 1;
    else if (kind == kExactlyOne) product.factors.push_back(part.variables);
    else if (kind == kAtMostOne) product.factors.push_back(part.variables + 1);
    else if (kind == kClause && part.variables < 64)
        product.factors.push_back((uint64_t(1) << part.variables) - 1);
    else return false;
    return true;
}

void add_product(State& state, uint64_t copies, Sum& sum) {
    const Constraints& formula = state.formula;
    Product& product = sum.products.emplace_back();
    product.factors.push_back(copies);
    std::vector<Component> parts = components(remainder(state));
    for (uint32_t v = 1; v <= formula.variables; ++v)
        product.doublings += !formula.hidden[v] && state.is_free(2 * v);
    for (const auto& [part, variables] : parts) {
        for (uint32_t v : variables) product.doublings -= !formula.hidden[v];
        if (multiply_directly(part, product)) continue;
        Labelling found = label(part, {}, kLabellingEffort * part.weights.size());
        sum.work += found.work + 2 * part.weights.size();
        product.parts.push_back({part.variables, std::move(found.form), found.leaders(true)});
    }
}

// Assigns the complements of literals that propagate to a conflict. False if both of a pair do.
bool probe(State& state) {
    uint64_t limit = state.work + kProbingEffort * state.formula.weights.size();
    for (bool again = true; again;) {
        again = false;
        for (Lit l = 2; l < state.formula.literal_count() && state.work < limit; ++l) {
            if (!state.is_free(l)) continue;
            size_t before = state.trail().size();
            bool possible = state.assign(l);
            state.undo(before);
            if (!possible && !state.assign(l ^ 1)) return false;
            again |= !possible;
        }
    }
    return true;
}

}  // namespace

Sum factorise(const Constraints& formula) {
    State state(formula);
    Sum sum;
    if (!state.refuted && probe(state)) add_product(state, 1, sum);
    sum.work += state.work;
    return sum;
}

Sum split(const Constraints& formula, const std::vector<Lit>& leaders) {
    State state(formula);
    Sum sum;
    sum.at_most_one = shows_nothing(formula);
    if (auto count = walked_count(state, sum.at_most_one ? kDecidingEffort : kWalkingEffort)) {
        if (*count) sum.products.push_back({{*count}, 0, {}});
    } else {
        size_t root = state.trail().size();
        std::vector<Branch> cubes = branches(state, leaders, sum.at_most_one);
        if (cubes.empty()) cubes.push_back({{}, 1});  // propagation has set all that is shown
        for (const Branch& branch : cubes) {
            if (state.assign(branch.cube)) add_product(state, branch.copies, sum);
            state.undo(root);
        }
    }
    sum.work += state.work;
    return sum;
}

}  // namespace symssc::models
