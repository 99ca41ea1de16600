// Unit propagation under a growing and shrinking cube.
#pragma once

#include "formula/cnf.hpp"

namespace symssc {

// It counts each clause's open literals rather than watching two, since callers ask how far
// clauses have shrunk.
class Propagator {
public:
    explicit Propagator(SharedCnf formula);

    // Both return false on a conflict, which stands until `undo` goes back before it.
    bool assign(Lit literal);
    bool assign(Span literals);
    void undo(size_t trail_size);

    bool consistent() const { return conflict_level_ == kNoConflict; }
    bool is_true(Lit literal) const { return value_[literal] > 0; }
    bool is_false(Lit literal) const { return value_[literal] < 0; }
    bool is_free(Lit literal) const { return value_[literal] == 0; }
    bool satisfied(uint32_t long_clause) const;
    uint32_t open_count(uint32_t long_clause) const { return open_[long_clause]; }
    // How much more of a linear constraint's weight may become false.
    Weight room(uint32_t constraint) const {
        assert(consistent());
        return index.linear.slacks[constraint] - lost_[constraint];
    }
    const std::vector<Lit>& trail() const { return trail_; }

    const SharedCnf cnf;
    const Index& index;
    uint64_t work = 0;

private:
    static constexpr int64_t kNoConflict = INT64_MAX;

    bool enqueue(Lit literal);
    bool shorten(Lit false_literal);
    bool enforce(uint32_t constraint);

    std::vector<int8_t> value_;
    std::vector<uint32_t> open_;
    std::vector<Weight> lost_;  // by linear constraint: the weight of its false literals
    std::vector<Lit> trail_;
    size_t head_ = 0;  // `open_` and `lost_` account for the trail before this position
    size_t root_ = 0;  // the formula's own units, which are never undone
    int64_t conflict_level_ = kNoConflict;
};

}  // namespace symssc
