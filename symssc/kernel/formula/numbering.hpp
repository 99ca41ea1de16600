// The user's variable numbers against the dense ones used inside, and text in the user's numbers.
#pragma once

#include <string>

#include "formula/cnf.hpp"

namespace symssc {

class Numbering {
public:
    // Renumbers `cnf` in place to 1..n, keeping the variables' order. `top` is at least the
    // highest variable; variables that a proof introduces get the numbers after it.
    Numbering(Cnf& cnf, uint32_t top);
    Numbering(std::vector<uint32_t> names, uint32_t top) : names_(std::move(names)), top_(top) {}

    int outer(Lit literal) const;
    // Appends the literal in the user's numbers, and a space.
    void write(std::string& text, Lit literal) const;
    // The value of each of the user's variables first..last as a literal. Unused ones are false.
    std::vector<int> model(const Point& point, uint32_t first, uint32_t last) const;

    const std::vector<uint32_t>& names() const { return names_; }
    uint32_t top() const { return top_; }

private:
    std::vector<uint32_t> names_;  // of inner variable 1, 2, ...
    uint32_t top_;
};

// These clauses as lines of DIMACS.
std::string clause_text(const Cnf& cnf, size_t first, size_t stop);

// Rows of `per_line` numbers, each row between `before` and `after`.
std::string rows(const std::vector<int>& numbers, size_t per_line, const std::string& before,
                 const std::string& between, const std::string& after);

}  // namespace symssc
