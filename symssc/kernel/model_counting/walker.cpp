#include "model_counting/walker.hpp"

#include <algorithm>

namespace symssc::models {

namespace {

// Each decision looks at all exactly-one constraints. With more than this, that costs too much.
constexpr size_t kMostScanned = 4096;

}  // namespace

Walker::Walker(State& state)
    : state_(state),
      root_(state.trail().size()),
      phases_(state.formula.variables + 1, 0),
      done_(state.refuted) {
    const Constraints& formula = state.formula;
    for (uint8_t hidden : {uint8_t(0), uint8_t(1)})
        for (uint32_t v = 1; v <= formula.variables; ++v)
            if (formula.hidden[v] == hidden) order_.push_back(v);
    auto is_hidden = [&](Lit literal) { return formula.hidden[variable(literal)]; };
    for (uint32_t c = 0; c < formula.size(); ++c)
        if (Span members = formula.literals[c];
            formula.kinds[c] == kExactlyOne &&
            std::none_of(members.begin(), members.end(), is_hidden))
            exactly_ones_.push_back(c);
    if (exactly_ones_.size() > kMostScanned) exactly_ones_.clear();
}

void Walker::start(Span cube) {
    state_.undo(root_);
    given_.assign(cube.begin(), cube.end());
    decisions_.clear();
    cursor_ = 0, at_model_ = false;
    done_ = state_.refuted || !state_.assign(cube);
}

Lit Walker::choose() {
    int64_t fewest = INT64_MAX;
    uint32_t tightest = 0;
    for (uint32_t c : exactly_ones_) {
        int64_t open = state_.free_weight(c);
        if (open && open < fewest) fewest = open, tightest = c;
        if (fewest == 2) break;
    }
    state_.work += 4 + exactly_ones_.size() / 4;
    if (fewest != INT64_MAX) {
        Lit choice = 0;
        for (Lit literal : state_.formula.literals[tightest])
            if (state_.is_free(literal) && (!choice || holds(phases_, literal))) choice = literal;
        return choice;
    }
    while (cursor_ < order_.size() && !state_.is_free(2 * order_[cursor_])) ++cursor_;
    return cursor_ < order_.size() ? true_literal(phases_, order_[cursor_]) : 0;
}

void Walker::backtrack() {
    for (; !decisions_.empty(); decisions_.pop_back()) {
        Decision& last = decisions_.back();
        if (last.second) continue;
        state_.undo(last.trail_size);
        cursor_ = last.cursor, last.second = true;
        if (state_.assign(last.literal ^= 1)) return;
    }
    done_ = true;
}

Walker::Stop Walker::advance(uint64_t work_limit) {
    if (at_model_) {
        while (!decisions_.empty() && state_.formula.hidden[variable(decisions_.back().literal)])
            decisions_.pop_back();
        at_model_ = false;
        backtrack();
    }
    while (!done_ && state_.work < work_limit) {
        Lit literal = choose();
        if (!literal) return at_model_ = true, kModel;
        decisions_.push_back({literal, uint32_t(state_.trail().size()), cursor_, false});
        if (!state_.assign(literal)) backtrack();
    }
    return done_ ? kDone : kPaused;
}

std::vector<Lit> Walker::cube() const {
    std::vector<Lit> literals = given_;
    for (const Decision& decision : decisions_) literals.push_back(decision.literal);
    return literals;
}

void Walker::abandon(size_t length) {
    if (done_) return;
    decisions_.resize(std::min(decisions_.size(), length - std::min(length, given_.size())));
    at_model_ = false;
    backtrack();
}

Point Walker::point() const {
    Point values(state_.formula.variables + 1, 0);
    for (uint32_t v = 1; v < values.size(); ++v) values[v] = state_.is_true(2 * v);
    return values;
}

}  // namespace symssc::models
