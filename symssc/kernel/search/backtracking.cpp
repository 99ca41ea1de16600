#include "search/backtracking.hpp"

#include "text/lemmas.hpp"

namespace symssc {

// Each variable that occurs nowhere would double the tree.
Backtracking::Backtracking(SharedCnf cnf, const std::vector<Lit>& order) : state(std::move(cnf)) {
    const Index& index = state.index;
    auto occurs = [&](Lit x) {
        return !(index.occurrences[x].empty() && index.partners[x].empty() &&
                 index.linear.terms_of[x].empty());
    };
    for (Lit literal : order)
        if (occurs(literal) || occurs(literal ^ 1)) order_.push_back(literal);
}

// The clause against the decisions, and one more literal if that is not 0.
void Backtracking::write(char kind, Lit last) {
    proof += kind;
    for (const Decision& decision : decisions_) write_binary(proof, order_[decision.position] ^ 1);
    if (last) write_binary(proof, last);
    write_binary(proof, 0);
    state.work += decisions_.size();
}

void Backtracking::backtrack() {
    Decision last = decisions_.back();
    write('a', 0);
    for (; flipped_.size() > last.flipped; flipped_.pop_back()) write('d', flipped_.back());
    decisions_.pop_back();
    covered += share_;
    position_ = last.position, share_ = last.share;
    state.undo(last.trail_size);
    state.assign(flipped_.emplace_back(order_[position_] ^ 1));
}

std::optional<bool> Backtracking::run(uint64_t budget) {
    for (uint64_t start = state.work; state.work - start < budget;) {
        if (!state.consistent()) {
            if (decisions_.empty()) return false;
            backtrack();
            continue;
        }
        for (; position_ < order_.size() && !state.is_free(order_[position_]); ++state.work)
            ++position_;
        if (position_ == order_.size()) return true;
        decisions_.push_back({state.trail().size(), position_, flipped_.size(), share_ /= 2});
        state.assign(order_[position_]);
    }
    return std::nullopt;
}

}  // namespace symssc
