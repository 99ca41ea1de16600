#include "model_counting/state.hpp"

#include <algorithm>

namespace symssc::models {

State::State(const Constraints& constraints)
    : formula(constraints), value_(formula.literal_count(), 0), sums_(formula.size()) {
    implied_ = Lists::gather(formula.literal_count(), [&](auto add) {
        for (uint32_t c = 0; c < formula.size(); ++c)
            if (Span pair = formula.literals[c]; formula.is_binary(c))
                add(pair[0] ^ 1, pair[1]), add(pair[1] ^ 1, pair[0]);
    });
    holders_ = Lists::gather(formula.literal_count(), [&](auto add) {
        for (uint32_t c = 0; c < formula.size(); ++c)
            if (!formula.is_binary(c))
                for (Lit literal : formula.literals[c]) add(literal, c);
    });
    held_weights_.resize(holders_.items.size());
    std::vector<uint32_t> next = holders_.starts;
    for (uint32_t c = 0; c < formula.size(); ++c) {
        if (formula.is_binary(c)) continue;
        Kind kind = formula.kinds[c];
        Sums& sums = sums_[c];
        sums.needed = kind == kLinear ? formula.bounds[c] : kind == kClause || kind == kExactlyOne;
        for (uint32_t i = 0; i < formula.literals[c].size(); ++i) {
            int64_t weight = held_weights_[next[formula.literals[c][i]]++] = formula.weight(c, i);
            sums.high += weight, sums.largest = std::max(sums.largest, weight);
        }
        refuted |= !(kind == kXor ? force_parity(c) : force_needed(c));
    }
    refuted = refuted || !propagate();
    work += 4 * formula.weights.size();
}

bool State::enqueue(Lit literal) {
    if (!is_free(literal)) return is_true(literal);
    value_[literal] = 1, value_[literal ^ 1] = -1;
    trail_.push_back(literal);
    return true;
}

bool State::assign(Span literals) {
    return std::all_of(literals.begin(), literals.end(), [&](Lit l) { return assign(l); });
}

void State::count(Lit literal, int64_t sign) {
    uint32_t positive = holders_.starts[literal], negative = holders_.starts[literal ^ 1];
    for (uint32_t c : holders_[literal]) sums_[c].low += sign * held_weights_[positive++];
    for (uint32_t c : holders_[literal ^ 1]) sums_[c].high -= sign * held_weights_[negative++];
    work += 1 + holders_[literal].size() + holders_[literal ^ 1].size();
}

bool State::force_needed(uint32_t c) {
    const Sums& sums = sums_[c];
    assert(0 <= sums.low && sums.low <= sums.high);
    int64_t slack = sums.high - sums.needed;
    if (slack < 0) return false;
    if (sums.low >= sums.needed || slack >= sums.largest) return true;
    Span members = formula.literals[c];
    for (uint32_t i = 0; i < members.size(); ++i)
        if (is_free(members[i]) && formula.weight(c, i) > slack) enqueue(members[i]);
    work += members.size();
    return true;
}

bool State::force_parity(uint32_t c) {
    if (free_weight(c) > 1) return true;
    Lit last = 0, odd = Lit(formula.bounds[c]);
    for (Lit literal : formula.literals[c])
        if (is_free(literal)) last = literal;
        else odd ^= is_true(literal);
    work += formula.literals[c].size();
    return last ? enqueue(last ^ !odd) : !odd;
}

bool State::propagate() {
    while (head_ < trail_.size()) {
        Lit literal = trail_[head_++];
        count(literal, 1);
        work += implied_[literal].size() / 2;
        for (Lit other : implied_[literal])
            if (!enqueue(other)) return false;
        for (uint32_t c : holders_[literal]) {
            if (formula.kinds[c] == kXor && !force_parity(c)) return false;
            if (formula.kinds[c] != kAtMostOne && formula.kinds[c] != kExactlyOne) continue;
            work += formula.literals[c].size();
            for (Lit other : formula.literals[c])
                if (other != literal && !enqueue(other ^ 1)) return false;
        }
        for (uint32_t c : holders_[literal ^ 1])
            if (!(formula.kinds[c] == kXor ? force_parity(c) : force_needed(c))) return false;
    }
    return true;
}

void State::undo(size_t trail_size) {
    assert(refuted || trail_size <= head_);  // a size that the trail had without a conflict
    for (; trail_.size() > trail_size; trail_.pop_back()) {
        Lit literal = trail_.back();
        if (trail_.size() <= head_) count(literal, -1);
        value_[literal] = value_[literal ^ 1] = 0;
    }
    head_ = std::min(head_, trail_size);
}

bool State::is_open(uint32_t c) const {
    if (formula.is_binary(c))
        return is_free(formula.literals[c][0]) && is_free(formula.literals[c][1]);
    if (formula.kinds[c] == kXor || formula.kinds[c] == kAtMostOne) return free_weight(c) > 1;
    return sums_[c].low < sums_[c].needed;
}

}  // namespace symssc::models
