// A formula that grows between calls of one CaDiCaL. That solver also has the variables of
// encodings, and none for a gap in the user's numbers, so it has *inner* numbers of its own.
#pragma once

#include <unordered_map>

#include "cadical/solver.hpp"
#include "cadical/sums.hpp"

namespace symssc {

class GrowingFormula {
public:
    explicit GrowingFormula(uint64_t seed) : cadical(seed, false, false) {
        cadical.set("lucky", 0);  // it would pass over the formula in every call
        cadical.set("ilb", 2);    // a call goes on from the last one's trail
    }

    int inner_top() const { return int(outer_.size()) - 1; }
    int inner(int literal);
    // 0 for a variable of an encoding.
    int outer(int literal) const { return literal > 0 ? outer_[literal] : -outer_[-literal]; }
    void reserve(int inner_top) { outer_.resize(std::max<size_t>(outer_.size(), inner_top + 1)); }

    void add(const std::vector<int>& inner_clause);
    // Takes the solver's model, and says whether the clauses and the sums hold in it.
    bool keep_model();

    int top = 0;
    Lists clauses;  // in inner numbers
    Point model;    // too
    Sums sums;
    Cadical cadical;

private:
    int new_variable(int outer);

    std::vector<int> dense_{0}, outer_{0};
    std::unordered_map<int, int> sparse_;
    // Each clause but the newest waits under a literal that was true in the last model, so a model
    // costs only what has changed.
    std::vector<std::vector<uint32_t>> waiting_;
    uint32_t verified_ = 0;
};

}  // namespace symssc
