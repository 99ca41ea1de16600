#include "cadical/sums.hpp"

#include <algorithm>
#include <utility>

namespace symssc {

namespace {

// In nanoseconds. A literal that is told also costs the solver and the checker their time.
constexpr uint64_t kUseWork = 6, kTermWork = 2, kToldWork = 60;

}  // namespace

void Sums::add(Cadical& cadical, std::vector<Term> terms, int64_t slack) {
    CaDiCaL::Solver& solver = cadical.solver;
    if (sums_.empty()) cadical.stop_eliminating(), solver.connect_external_propagator(this);
    for (Term term : terms) {
        size_t room = std::max<size_t>(uses_.size(), (term.literal | 1) + 1);
        uses_.resize(room), place_.resize(room, kFree), reason_.resize(room);
        if (!solver.inconsistent()) solver.add_observed_var(int(variable(term.literal)));
    }
    std::stable_sort(terms.begin(), terms.end(),
                     [](Term a, Term b) { return a.weight > b.weight; });
    size += terms.size();
    int64_t room = slack;
    for (Term term : terms) {
        uses_[term.literal].push_back({term.weight, uint32_t(sums_.size())});
        room -= is_false(term.literal) * term.weight;
    }
    tight_.push_back(uint32_t(sums_.size()));
    next_term_ = 0;
    sums_.push_back({std::move(terms), slack, room});
}

void Sums::set_aside(uint32_t number) {
    Sum& sum = sums_.at(number);
    sum.room = INT64_MAX;
    auto is_own = [&](Use use) { return use.sum == number; };
    for (Term term : sum.terms) {
        std::vector<Use>& uses = uses_[term.literal];
        uses.erase(std::remove_if(uses.begin(), uses.end(), is_own), uses.end());
    }
}

bool Sums::satisfied_by(const Point& point) const {
    return std::all_of(sums_.begin(), sums_.end(), [&](const Sum& sum) {
        int64_t room = sum.slack;
        for (Term term : sum.terms) room -= !holds(point, term.literal) * term.weight;
        return room >= 0;
    });
}

void Sums::notify_assignment(const std::vector<int>& literals) {
    for (int number : literals) {
        Lit literal = encode(number);
        if (literal >= place_.size() || place_[literal] != kFree) continue;
        place_[literal] = uint32_t(trail_.size());
        trail_.push_back(literal);
        for (Use use : uses_[literal ^ 1]) {
            Sum& sum = sums_[use.sum];
            if ((sum.room -= use.weight) >= sum.terms[0].weight) continue;
            if (!std::exchange(sum.is_tight, true)) tight_.push_back(use.sum);
            next_term_ = 0;
        }
        work += kUseWork * (1 + uses_[literal ^ 1].size());
    }
}

void Sums::notify_backtrack(size_t level) {
    if (level >= levels_.size()) return;
    for (; trail_.size() > levels_[level]; trail_.pop_back()) {
        place_[trail_.back()] = kFree;
        for (Use use : uses_[trail_.back() ^ 1]) sums_[use.sum].room += use.weight;
    }
    levels_.resize(level);
    next_term_ = 0;
}

// A conflict is told as the propagation of a false literal.
int Sums::cb_propagate() {
    for (; !tight_.empty(); tight_.pop_back(), next_term_ = 0) {
        Sum& sum = sums_[tight_.back()];
        for (; next_term_ < sum.terms.size() && sum.terms[next_term_].weight > sum.room;
             work += kTermWork) {
            Lit literal = sum.terms[next_term_++].literal;
            if (place_[literal] != kFree || is_false(literal) != (sum.room < 0)) continue;
            reason_[literal] = tight_.back();
            return decode(literal);
        }
        sum.is_tight = false;
    }
    return 0;
}

int Sums::cb_add_reason_clause_lit(int number) {
    if (!next_told_) {
        Lit literal = encode(number);
        const Sum& sum = sums_[reason_[literal]];
        int64_t room = sum.slack;
        for (Term term : sum.terms) room -= (term.literal == literal) * term.weight;
        told.push_back(int(reason_[literal]));
        next_told_ = told.size();
        told.push_back(number);
        for (auto term = sum.terms.begin(); room >= 0 && term != sum.terms.end(); ++term)
            if (term->literal != literal && place_[term->literal ^ 1] < place_[literal])
                room -= term->weight, told.push_back(decode(term->literal));
        told.push_back(0);
        work += kTermWork * sum.terms.size() + kToldWork * (told.size() - next_told_);
    }
    int next = told[next_told_];
    next_told_ = next ? next_told_ + 1 : 0;
    return next;
}

}  // namespace symssc
