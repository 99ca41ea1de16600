// The clauses that an outside checker holds, with their numbers there, and what they propagate.
#pragma once

#include <optional>
#include <unordered_map>

#include "formula/literal.hpp"

namespace symssc {

// Literals come and go as a certificate spells them. A clause may be held several times.
class ClauseTable {
public:
    void add(const std::vector<int>& clause, uint64_t id);
    bool has(const std::vector<int>& clause);
    // Takes one copy out and returns its number, or 0 if there is none. Facts stay.
    uint64_t remove(const std::vector<int>& clause);
    std::vector<uint64_t> ids() const;

    // The facts are the literals that propagation has derived, in that order.
    size_t fact_count() const { return trail_.size(); }
    std::vector<int> facts(size_t first) const;
    // What is true, beside the facts, once these literals are. Nothing on a conflict.
    std::optional<std::vector<int>> consequences(const std::vector<int>& literals);

    bool contradictory = false;

private:
    struct Entry {
        std::vector<Lit> literals;  // the first two are watched
        uint64_t id = 0;            // 0 for a vacant entry
    };
    using ByHash = std::unordered_multimap<uint64_t, uint32_t>;

    Lit inner(int literal);
    uint64_t read(const std::vector<int>& clause);
    ByHash::iterator find(const std::vector<int>& clause);
    bool is_watching(uint32_t entry, Lit literal) const;
    void watch(uint32_t entry, Lit literal);
    bool assign(Lit literal);
    bool propagate(size_t head);

    std::unordered_map<int, uint32_t> variables_;
    std::vector<int> names_;
    std::vector<Entry> entries_;
    std::vector<uint32_t> vacant_;
    ByHash by_hash_;
    // Removal leaves its watches behind, so each one is confirmed before use.
    std::vector<std::vector<uint32_t>> watches_;
    std::vector<uint8_t> is_true_;
    std::vector<Lit> trail_, clause_;
};

}  // namespace symssc
