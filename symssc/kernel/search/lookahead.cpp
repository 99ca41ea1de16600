#include "search/lookahead.hpp"

#include <algorithm>
#include <cmath>

namespace symssc {

// In lookahead, one more literal makes a clause this much less urgent; Kullmann's value for random
// formulas.
constexpr float kDecay = 0.2f;
// Lets implied literals count in formulas made mostly of binary clauses.
constexpr double kImpliedLiteralGain = 0.002;
// Only the variables that occur most are probed; more changed the split too rarely to pay.
constexpr size_t kProbedVariables = 48;

Lookahead::Lookahead(Propagator& state) : state_(state), weight_(state.index.literal_count, 0) {
    const Index& index = state.index;
    for (uint32_t c = 0; c < index.longs.size(); ++c) {
        if (state.satisfied(c)) continue;
        float urgency = std::pow(kDecay, float(std::min(state.open_count(c), 20u)) - 2);
        for (Lit literal : index.longs[c])
            if (state.is_free(literal)) weight_[literal] += urgency;
    }
    for (uint32_t t = 0; t < index.linear.owner.size(); ++t)
        if (state.is_free(index.linear.literal(t))) weight_[index.linear.literal(t)] += kDecay;
    double total = 0;
    for (Lit literal = 2; literal < index.literal_count; ++literal) {
        if (!state.is_free(literal)) continue;
        for (Lit partner : index.partners[literal])
            weight_[literal] += float(state.is_free(partner));
        total += weight_[literal];
        if (literal & 1) free_variables += weight_[literal] + weight_[literal ^ 1] > 0;
    }
    if (total > 0)
        for (float& weight : weight_) weight *= float(2 * free_variables / total);
    state.work += index.size() + index.literal_count;
}

double Lookahead::gain(Span literals) {
    size_t start = state_.trail().size();
    double total = -1;
    if (state_.assign(literals)) {
        total = kImpliedLiteralGain * double(state_.trail().size() - start);
        for (size_t i = start; i < state_.trail().size(); ++i) {
            Span shortened = state_.index.occurrences[state_.trail()[i] ^ 1];
            state_.work += 4 * shortened.size();
            for (uint32_t c : shortened) {
                float product = 1;
                for (Lit literal : state_.index.longs[c]) {
                    if (state_.is_true(literal)) {
                        product = 0;
                        break;
                    }
                    if (state_.is_free(literal))
                        product *= std::min(1.0f, kDecay * weight_[literal ^ 1]);
                }
                total += product;
            }
            // A linear constraint counts by the share of its room that it has lost.
            const InequalityIndex& linear = state_.index.linear;
            for (uint32_t t : linear.terms_of[state_.trail()[i] ^ 1])
                total += kDecay *
                         linear.weights[t].over(state_.room(linear.owner[t]) + linear.weights[t]);
        }
    }
    state_.undo(start);
    return total;
}

Lit Lookahead::best_split() {
    std::vector<std::pair<float, Lit>> ranked;
    for (Lit literal = 2; literal < weight_.size(); literal += 2) {
        float a = weight_[literal], b = weight_[literal ^ 1];
        if (a + b > 0) ranked.emplace_back(-(a * b + 0.01f * (a + b)), literal);
    }
    size_t count = std::min(ranked.size(), kProbedVariables);
    std::partial_sort(ranked.begin(), ranked.begin() + long(count), ranked.end());
    Lit best = 0;
    for (bool again = true; again && state_.consistent();) {
        again = false;
        double best_score = -1;
        for (size_t i = 0; i < count && state_.consistent(); ++i) {
            Lit sides[2] = {ranked[i].second, ranked[i].second ^ 1};
            if (!state_.is_free(sides[0])) continue;
            double a = gain({sides, sides + 1}), b = gain({sides + 1, sides + 2});
            if (a < 0 || b < 0) {
                state_.assign(sides[a < 0]);
                again = true;
            } else if (a * b > best_score) {
                best_score = a * b;
                best = sides[b < a];
            }
        }
    }
    return best || ranked.empty() ? best : ranked[0].second;
}

}  // namespace symssc
