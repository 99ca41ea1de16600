#include "cadical/growing.hpp"

#include <algorithm>

namespace symssc {

namespace {

// A new variable brings the lower ones with it, which keeps their order, unless they are this many
// more than there are so far.
constexpr int kLongestGap = 4096, kGrowth = 4;

}  // namespace

int GrowingFormula::new_variable(int outer) {
    outer_.push_back(outer);
    return inner_top();
}

int GrowingFormula::inner(int literal) {
    size_t v = size_t(std::abs(literal));
    top = std::max(top, int(v));
    while (dense_.size() <= v &&
           v <= kLongestGap + kGrowth * (clauses.items.size() + sums.size + sparse_.size())) {
        auto known = sparse_.find(int(dense_.size()));
        dense_.push_back(known == sparse_.end() ? new_variable(int(dense_.size())) : known->second);
    }
    int& number = v < dense_.size() ? dense_[v] : sparse_[int(v)];
    if (!number) number = new_variable(int(v));
    return literal > 0 ? number : -number;
}

void GrowingFormula::add(const std::vector<int>& inner_clause) {
    for (int literal : inner_clause) clauses.items.push_back(encode(literal));
    clauses.close();
    cadical.solver.clause(inner_clause);
}

bool GrowingFormula::keep_model() {
    model = cadical.model(uint32_t(inner_top()));
    waiting_.resize(2 * model.size());
    auto settle = [&](uint32_t c) {
        Span clause = clauses[c];
        auto found =
            std::find_if(clause.begin(), clause.end(), [&](Lit l) { return holds(model, l); });
        if (found != clause.end()) waiting_[*found].push_back(c);
        return found != clause.end();
    };
    for (uint32_t v = 1; v < model.size(); ++v)
        for (auto& list = waiting_[true_literal(model, v) ^ 1]; !list.empty(); list.pop_back())
            if (!settle(list.back())) return false;
    for (; verified_ < clauses.size(); ++verified_)
        if (!settle(verified_)) return false;
    return sums.satisfied_by(model);
}

}  // namespace symssc
