// Unit propagation with reasons, over the few clauses of one block.
#pragma once

#include "formula/lists.hpp"
#include "formula/literal.hpp"

namespace symssc::recovery {

class Trail {
public:
    static constexpr uint32_t kNone = UINT32_MAX;

    // No clause may hold a variable twice.
    Trail(const Lists& clauses, uint32_t variables);

    // Propagates too. Returns false on a conflict, which the caller must undo.
    bool assume(Lit literal, uint32_t reason = kNone);
    void undo(size_t size);
    // Watches its first two literals.
    uint32_t add(Span clause);

    bool is_true(Lit literal) const { return value_[literal] > 0; }
    bool is_free(Lit literal) const { return value_[literal] == 0; }
    Span clause(uint32_t index) const { return clauses_[index]; }
    Span reason(Lit literal) const { return clauses_[reasons_[variable(literal)]]; }
    uint32_t position(Lit literal) const { return positions_[variable(literal)]; }
    size_t size() const { return literals.size(); }

    std::vector<Lit> literals;
    size_t root = 0;  // the literals that the clauses propagate by themselves
    bool contradictory = false;
    uint32_t conflict = kNone;
    uint64_t work = 0;

private:
    struct Watch {
        Lit other;
        uint32_t clause;
    };

    void push(Lit literal, uint32_t reason);
    bool visit(Lit false_literal);

    Lists clauses_;
    std::vector<std::vector<Watch>> watches_;
    std::vector<int8_t> value_;
    std::vector<uint32_t> reasons_, positions_;
};

}  // namespace symssc::recovery
