// The clauses of a formula that grows between calls of an incremental solver. That solver also has
// the variables of encodings, so it numbers the user's in a way of its own.
#pragma once

#include <algorithm>
#include <cstdlib>
#include <vector>

namespace symssc {

class GrowingFormula {
public:
    int top() const { return int(inner_.size()) - 1; }
    int inner_top() const { return int(outer_.size()) - 1; }

    // A new variable brings all lower ones with it, since a model lists them.
    int inner(int literal) {
        while (top() < std::abs(literal)) {
            inner_.push_back(int(outer_.size()));
            outer_.push_back(top());
        }
        return literal > 0 ? inner_[literal] : -inner_[-literal];
    }
    // 0 for a variable of an encoding.
    int outer(int literal) const { return literal > 0 ? outer_[literal] : -outer_[-literal]; }
    void reserve(int inner_top) { outer_.resize(std::max<size_t>(outer_.size(), inner_top + 1)); }

    // The model has a literal for each of the user's variables, in order.
    bool satisfied_by(const std::vector<int>& model) const {
        bool holds = false;
        for (int literal : clauses) {
            if (!literal && !holds) return false;
            holds = literal && (holds || model[std::abs(literal) - 1] == literal);
        }
        return true;
    }

    std::vector<int> clauses;  // in the user's numbers, each followed by 0

private:
    std::vector<int> inner_{0}, outer_{0};
};

}  // namespace symssc
