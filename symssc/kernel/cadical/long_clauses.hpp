// Long clauses that a solver is given only once an assignment falsifies them.
//
// Where they are most of a formula, as in Ramsey's, watching them would be most of the search,
// though a search for canonical assignments needs few of them. In a trie, those that are false
// are found by following false literals alone. A literal that all clauses of a branch hold stands
// at its top, wherever the order has it, so that it ends the descent early.
#pragma once

#include "formula/cnf.hpp"

namespace symssc {

class LongClauses {
public:
    // Holds the formula's long clauses, if they are most of it. `order` has its first variables.
    LongClauses(SharedCnf cnf, const std::vector<Lit>& order);

    // The clauses that it does not hold, of a formula that begins with its own.
    Cnf rest_of(const Cnf& cnf) const;
    // Gives a clause whose literals are false but for one that may be open, if there is one.
    bool find(const std::vector<int8_t>& values, std::vector<Lit>& clause, uint64_t& visits) const;

    std::vector<bool> occurs;  // by variable
    uint64_t work = 0;

private:
    // Siblings lie side by side, since most are passed over. A clause ends at each leaf.
    struct Node {
        Lit literal : 31;
        uint32_t is_last : 1;
        uint32_t below;  // its first child, or 0
    };

    // Of sorted clauses that begin with `shared` equal literals. Returns the first, or 0.
    uint32_t add_siblings(const Span* begin, const Span* end, size_t shared,
                          std::vector<bool>& is_above);

    SharedCnf cnf_;
    std::vector<Node> nodes_;
};

}  // namespace symssc
