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
    auto out_of_order = [](const Term& a, const Term& b) { return a.literal / 2 >= b.literal / 2; };
    if (std::adjacent_find(terms.begin(), terms.end(), out_of_order) == terms.end()) return;
    std::sort(terms.begin(), terms.end(),
              [](const Term& a, const Term& b) { return a.literal < b.literal; });
    size_t kept = 0;
    for (size_t i = 0; i < terms.size();) {
        Term sum = std::move(terms[i++]);
        for (; i < terms.size() && terms[i].literal / 2 == sum.literal / 2; ++i) {
            if (terms[i].literal == sum.literal) {
                sum.weight += terms[i].weight;
                continue;
            }
            // A literal and its complement add up to 1.
            if (sum.weight < terms[i].weight) std::swap(sum, terms[i]);
            bound -= terms[i].weight;
            sum.weight -= terms[i].weight;
        }
        if (sum.weight > 0) terms[kept++] = std::move(sum);
    }
    terms.resize(kept);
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
