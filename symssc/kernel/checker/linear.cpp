#include "linear.hpp"

#include <algorithm>

namespace checker {

Linear Linear::of_clause(Clause clause) {
    std::sort(clause.begin(), clause.end());
    clause.erase(std::unique(clause.begin(), clause.end()), clause.end());
    Linear result{{}, 1};
    for (Literal l : clause) result.terms.push_back({l, 1});
    return result;
}

void Linear::normalise() {
    auto by_literal = [](const Term& a, const Term& b) { return a.literal < b.literal; };
    if (!std::is_sorted(terms.begin(), terms.end(), by_literal))
        std::stable_sort(terms.begin(), terms.end(), by_literal);
    std::vector<Term> merged;
    merged.reserve(terms.size());
    for (size_t i = 0; i < terms.size();) {
        Literal positive = terms[i].literal & ~1u;
        Integer weights[2];
        for (; i < terms.size() && (terms[i].literal & ~1u) == positive; ++i)
            weights[terms[i].literal & 1] += terms[i].weight;
        // A literal and its complement add up to 1.
        bool heavier = weights[0] < weights[1];
        bound -= weights[!heavier];
        weights[heavier] -= weights[!heavier];
        if (weights[heavier] > 0) merged.push_back({positive + heavier, weights[heavier]});
    }
    terms = std::move(merged);
}

// Merging waits until it matters, or a long sum would take quadratic time.
void Linear::add(Linear other) {
    if (terms.size() < other.terms.size()) terms.swap(other.terms);
    terms.insert(terms.end(), other.terms.begin(), other.terms.end());
    bound += other.bound;
}

void Linear::multiply(const Integer& factor) {
    for (Term& term : terms) term.weight = term.weight * factor;
    bound = bound * factor;
}

void Linear::divide(const Integer& divisor) {
    normalise();
    for (Term& term : terms) term.weight = term.weight.divided(divisor);
    bound = bound.divided(divisor);
}

void Linear::saturate() {
    normalise();
    if (bound <= 0) terms.clear();
    for (Term& term : terms) term.weight = std::min(term.weight, bound);
}

Clause Linear::literals() const {
    Clause clause;
    for (const Term& term : terms) clause.push_back(term.literal);
    return clause;
}

Integer Linear::slack() const {
    Integer sum;
    for (const Term& term : terms) sum += term.weight;
    return sum - bound;
}

bool Linear::is_clause() const {
    auto suffices = [&](const Term& term) { return bound <= term.weight; };
    return bound > 0 && std::all_of(terms.begin(), terms.end(), suffices);
}

bool Linear::excludes(Clause clause) const {
    std::sort(clause.begin(), clause.end());
    Integer rest;
    for (const Term& term : terms)
        if (!std::binary_search(clause.begin(), clause.end(), term.literal)) rest += term.weight;
    return rest < bound;
}

Linear Linear::negation() const {
    Linear result{terms, slack() + 1};
    for (Term& term : result.terms) term.literal ^= 1;
    return result;
}

Linear Linear::if_true(Literal condition) const {
    Linear result = *this;
    if (bound > 0) result.terms.push_back({condition ^ 1, bound});
    result.normalise();
    return result;
}

Linear Linear::under(const std::vector<Literal>& images) const {
    Linear result{{}, bound};
    for (const Term& term : terms) {
        Literal l = images[term.literal];
        if (l == kTrue) result.bound -= term.weight;
        else if (l != kFalse) result.terms.push_back({l, term.weight});
    }
    result.normalise();
    return result;
}

bool Linear::weakens_to(const Linear& other) const {
    Integer left = bound;
    auto match = other.terms.begin();
    for (const Term& term : terms) {
        while (match != other.terms.end() && match->literal < term.literal) ++match;
        left -= term.weight;
        if (match != other.terms.end() && match->literal == term.literal)
            left += std::min(term.weight, match->weight);
    }
    return other.bound <= left || slack() < 0;
}

}  // namespace checker
