#include <algorithm>
#include <numeric>

#include "model_counting/state.hpp"

namespace symssc::models {

namespace {

// A hidden literal whose complement helps no open constraint may as well be true.
bool assign_harmless(State& state) {
    const Constraints& formula = state.formula;
    std::vector<uint8_t> helps(formula.literal_count(), 0);
    for (uint32_t c = 0; c < formula.size(); ++c) {
        if (!state.is_open(c)) continue;
        Kind kind = formula.kinds[c];
        for (Lit literal : formula.literals[c]) {
            helps[literal] |= kind != kAtMostOne;
            helps[literal ^ 1] |= kind != kClause && kind != kLinear;
        }
    }
    state.work += formula.weights.size();
    size_t before = state.trail().size();
    for (Lit literal = 2; literal < formula.literal_count(); ++literal)
        if (formula.hidden[variable(literal)] && helps[literal] && !helps[literal ^ 1])
            state.assign(literal);
    return state.trail().size() > before;
}

// Marks the clauses that a shortened clause subsumes.
std::vector<uint8_t> subsumed_clauses(State& state) {
    const Constraints& formula = state.formula;
    std::vector<uint8_t> subsumed(formula.size(), 0);
    Marks held(formula.literal_count());
    for (uint32_t c = 0; c < formula.size(); ++c) {
        if (formula.kinds[c] != kClause || formula.is_binary(c) || !state.is_open(c)) continue;
        int64_t length = state.free_weight(c);
        if (subsumed[c] || length == formula.literals[c].size()) continue;
        held.clear();
        Lit rarest = 0;
        for (Lit literal : formula.literals[c]) {
            if (!state.is_free(literal)) continue;
            held.add(literal);
            if (!rarest || state.holders(literal).size() < state.holders(rarest).size())
                rarest = literal;
        }
        state.work += state.holders(rarest).size();
        for (uint32_t other : state.holders(rarest)) {
            if (formula.kinds[other] != kClause || subsumed[other] || !state.is_open(other) ||
                state.free_weight(other) <= length)
                continue;
            int64_t shared = 0;
            for (Lit literal : formula.literals[other]) shared += held.has(literal);
            subsumed[other] = shared == length;
            state.work += formula.literals[other].size();
        }
    }
    return subsumed;
}

// Saturates and divides the weights. Returns the plainest kind that says the same.
Kind reduce_linear(std::vector<Term>& terms, int64_t& bound) {
    int64_t divisor = 0, total = 0;
    for (Term& term : terms)
        divisor = std::gcd(divisor, term.weight = std::min(term.weight, bound));
    for (Term& term : terms) total += term.weight /= divisor;
    bound = (bound + divisor - 1) / divisor;
    if (bound == 1) return bound = 0, kClause;
    if (total != int64_t(terms.size()) || bound != total - 1) return kLinear;
    for (Term& term : terms) term.literal ^= 1;
    return bound = 0, kAtMostOne;
}

// Takes each constraint once. A clause and an at-most-one over the same literals become one.
class Collector {
public:
    explicit Collector(const Constraints& like) : formula(like.variables) {
        formula.hidden = like.hidden;
        formula.reserve_like(like);
        size_t slots = 2;
        while (slots < 2 * size_t(like.size())) slots *= 2;
        table_.assign(slots, 0);
    }

    void add(Kind kind, const std::vector<Term>& terms, int64_t bound) {
        uint64_t hash = bound;
        for (Term term : terms) hash = hash * 0x100000001b3ULL + term.literal;
        size_t mask = table_.size() - 1, at = mix(hash) & mask;
        for (; table_[at]; at = (at + 1) & mask) {
            uint32_t c = table_[at] - 1;
            Kind& held = formula.kinds[c];
            if (held != kind && std::max(held, kind) > kExactlyOne) continue;
            if (!has_terms(c, terms) || formula.bounds[c] != bound) continue;
            if (held != kind) held = kExactlyOne;
            return;
        }
        for (Term term : terms) formula.push(term.literal, term.weight);
        formula.close(kind, bound);
        table_[at] = formula.size();
    }

    Constraints formula;

private:
    bool has_terms(uint32_t c, const std::vector<Term>& terms) const {
        if (formula.literals[c].size() != terms.size()) return false;
        for (uint32_t i = 0; i < terms.size(); ++i)
            if (formula.literals[c][i] != terms[i].literal ||
                formula.weight(c, i) != terms[i].weight)
                return false;
        return true;
    }

    std::vector<uint32_t> table_;  // open addressing: a constraint's index plus one
};

}  // namespace

Constraints remainder(State& state) {
    const Constraints& formula = state.formula;
    if (std::count(formula.hidden.begin(), formula.hidden.end(), 1))
        while (assign_harmless(state)) continue;
    std::vector<uint8_t> subsumed = subsumed_clauses(state);
    Collector rest(formula);
    std::vector<Term> terms;
    for (uint32_t c = 0; c < formula.size(); ++c) {
        if (subsumed[c] || !state.is_open(c)) continue;
        terms.clear();
        Span members = formula.literals[c];
        for (uint32_t i = 0; i < members.size(); ++i)
            if (state.is_free(members[i])) terms.push_back({members[i], formula.weight(c, i)});
        Kind kind = formula.kinds[c];
        int64_t bound = formula.bounds[c];
        if (kind == kXor) bound ^= state.true_weight(c) & 1;
        if (kind == kLinear) kind = reduce_linear(terms, bound -= state.true_weight(c));
        if (kind == kAtMostOne && terms.size() == 2)
            kind = kClause, terms[0].literal ^= 1, terms[1].literal ^= 1;
        rest.add(kind, terms, bound);
    }
    state.work += 4 * formula.weights.size();
    return std::move(rest.formula);
}

}  // namespace symssc::models
