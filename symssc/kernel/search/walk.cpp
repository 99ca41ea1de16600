#include "search/walk.hpp"

#include <algorithm>
#include <cmath>

namespace symssc {

namespace {

// The random walk's table of probabilities ends here, and a flip is charged this much.
constexpr uint32_t kMaxBreaks = 63;
constexpr uint64_t kFlipWork = 30;

// The base of probSAT's exponential for a mean clause length, after Balint and Schoening.
double break_base(const Index& index) {
    double length = double(index.longs.items.size()) / std::max(1u, index.longs.size());
    return std::clamp(2.5 + 0.65 * (length - 3), 2.5, 5.4);
}

}  // namespace

Point majority_point(const Cnf& cnf) {
    const Index& index = cnf.index();
    std::vector<double> weight(index.literal_count);
    for (Lit literal = 2; literal < index.literal_count; ++literal)
        weight[literal] = index.partners[literal].size() / 4.0;
    for (Lit unit : index.units) weight[unit] = HUGE_VAL;
    for (uint32_t c = 0; c < index.longs.size(); ++c) {
        double urgency = std::ldexp(1.0, -int(std::min(index.longs[c].size(), 60u)));
        for (Lit literal : index.longs[c]) weight[literal] += urgency;
    }
    Point point(cnf.variables + 1, 0);
    for (uint32_t v = 1; v <= cnf.variables; ++v) point[v] = weight[2 * v] > weight[2 * v + 1];
    return point;
}

Walk::Walk(SharedCnf formula, Point start, uint64_t seed)
    : cnf_(std::move(formula)),
      index_(cnf_->index()),
      random_(seed),
      point_(std::move(start)),
      breaks_(point_.size(), 0),
      false_partners_(index_.literal_count, 0),
      support_(index_.longs.size(), Support{0, 0}),
      position_(index_.longs.size()),
      is_unit_(index_.literal_count, 0),
      is_changed_(point_.size()),
      best_(point_) {
    double base = break_base(index_);
    for (uint32_t b = 0; b <= kMaxBreaks; ++b) odds_.push_back(std::pow(base, -double(b)));
    for (Lit unit : index_.units) {
        is_unit_[unit] = 1;
        if (!holds(point_, unit)) short_queue_.emplace_back(unit, unit);
    }
    for (Lit literal = 2; literal < index_.literal_count; ++literal) {
        if (holds(point_, literal)) continue;
        for (Lit partner : index_.partners[literal]) {
            ++false_partners_[partner];
            if (literal < partner && !holds(point_, partner))
                short_queue_.emplace_back(literal, partner);
        }
    }
    for (uint32_t c = 0; c < index_.longs.size(); ++c) {
        Support& support = support_[c];
        for (Lit literal : index_.longs[c])
            if (holds(point_, literal)) ++support.count, support.variables ^= variable(literal);
        if (support.count == 1) ++breaks_[support.variables];
        if (support.count) continue;
        position_[c] = uint32_t(falsified_longs_.size());
        falsified_longs_.push_back(c);
    }
    falsified_shorts_ = short_queue_.size();
    fewest_falsified = falsified_shorts_ + falsified_longs_.size() + index_.has_empty_clause;
}

bool Walk::falsified(std::pair<Lit, Lit> pair) const {
    return !holds(point_, pair.first) && !holds(point_, pair.second);
}

Lit Walk::choose(Span clause) {
    running_odds_.clear();
    double total = 0;
    uint32_t harmless = 0;
    Lit chosen = 0;
    for (Lit literal : clause) {
        uint32_t breaks =
            breaks_[variable(literal)] + false_partners_[literal ^ 1] + is_unit_[literal ^ 1];
        if (!breaks && !random_.below(++harmless)) chosen = literal;
        running_odds_.push_back(total += odds_[std::min(breaks, kMaxBreaks)]);
    }
    work += 2 * clause.size();
    if (chosen) return chosen;
    auto drawn = std::lower_bound(running_odds_.begin(), running_odds_.end() - 1,
                                  total * random_.fraction());
    return clause[size_t(drawn - running_odds_.begin())];
}

void Walk::flip(Lit literal) {
    assert(!holds(point_, literal));
    uint32_t v = variable(literal);
    Lit lost = literal ^ 1;
    point_[v] ^= 1;
    falsified_shorts_ += uint64_t(false_partners_[lost]) + is_unit_[lost];
    falsified_shorts_ -= uint64_t(false_partners_[literal]) + is_unit_[literal];
    if (is_unit_[lost]) short_queue_.emplace_back(lost, lost);
    for (Lit partner : index_.partners[literal]) --false_partners_[partner];
    for (Lit partner : index_.partners[lost]) {
        ++false_partners_[partner];
        if (!holds(point_, partner))
            short_queue_.emplace_back(std::min(lost, partner), std::max(lost, partner));
    }
    for (uint32_t c : index_.occurrences[literal]) {
        Support& support = support_[c];
        if (support.count == 1) --breaks_[support.variables];
        support.variables ^= v;
        if (support.count++) continue;
        ++breaks_[v];
        uint32_t moved = falsified_longs_[position_[c]] = falsified_longs_.back();
        position_[moved] = position_[c];
        falsified_longs_.pop_back();
    }
    for (uint32_t c : index_.occurrences[lost]) {
        Support& support = support_[c];
        support.variables ^= v;
        if (--support.count == 1) ++breaks_[support.variables];
        if (support.count) continue;
        --breaks_[v];
        position_[c] = uint32_t(falsified_longs_.size());
        falsified_longs_.push_back(c);
    }
    work += kFlipWork + index_.partners[literal].size() + index_.partners[lost].size() +
            2 * (index_.occurrences[literal].size() + index_.occurrences[lost].size());
    if (is_changed_.add(v)) changed_.push_back(v);
}

void Walk::step() {
    if (short_queue_.size() > 2 * falsified_shorts_ + 8) {
        auto stale = [&](std::pair<Lit, Lit> pair) { return !falsified(pair); };
        short_queue_.erase(std::remove_if(short_queue_.begin(), short_queue_.end(), stale),
                           short_queue_.end());
        std::sort(short_queue_.begin(), short_queue_.end());
        short_queue_.erase(std::unique(short_queue_.begin(), short_queue_.end()),
                           short_queue_.end());
    }
    size_t drawn = random_.below(short_queue_.size() + falsified_longs_.size());
    if (drawn >= short_queue_.size())
        return flip(choose(index_.longs[falsified_longs_[drawn - short_queue_.size()]]));
    std::pair<Lit, Lit> pair = short_queue_[drawn];
    short_queue_[drawn] = short_queue_.back();
    short_queue_.pop_back();
    Lit clause[2] = {pair.first, pair.second};
    if (falsified(pair)) flip(choose({clause, clause + 2}));
}

void Walk::run(uint64_t budget, uint64_t patience) {
    uint64_t start = work, improved = work;
    while (fewest_falsified > index_.has_empty_clause && work - start < budget &&
           work - improved < patience) {
        heed_signals();
        step();
        uint64_t count = falsified_shorts_ + falsified_longs_.size() + index_.has_empty_clause;
        if (count >= fewest_falsified) continue;
        fewest_falsified = count;
        improved = work;
        for (uint32_t v : changed_) best_[v] = point_[v];
        assert(count || cnf_->linear.size() || cnf_->satisfied_by(best_));
        changed_.clear();
        is_changed_.clear();
    }
}

Point Walk::best() const { return best_; }

}  // namespace symssc
