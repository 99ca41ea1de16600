// What is known so far of which variables are the problem's, and the blocks worth trying next.
#pragma once

#include <optional>
#include <unordered_set>

#include "recovery/motifs.hpp"
#include "recovery/runs.hpp"

namespace symssc::recovery {

enum class Hint {
    kVariableRuns,
    kClauseRuns,
    kSoleOutputs,
    kOutputs,
    kOutsideLongClauses,
    kLinks,
    kCount
};

class Split {
public:
    explicit Split(const Cnf& cnf);

    void propose(Hint hint);
    void forget_tries() { tried_.clear(); }
    // The proposal's next set of auxiliary variables that is new and fits what is known, or none.
    Variables next();
    bool fits(Span auxiliary);
    // Unless `firm`, its inputs may yet turn out to lie inside a larger block, which replaces it.
    // `exclusive` are the local literals of an at-most-one.
    // False if an input belongs to another block.
    bool accept(const EncodingBlock& block, bool firm, const std::vector<Lit>& exclusive);
    // The size of the accepted block that holds the variable, or 0.
    uint32_t block_size(uint32_t v) const { return sizes_[owners_[v]]; }
    // The inputs of these variables that occur nowhere else, such as a counter's unused outputs.
    Variables enclosed(const Variables& auxiliary);
    // Small parts that share clauses with their inputs alone, such as a bitwise encoding's
    // bits.
    Variables satellites(const Variables& auxiliary);
    // The clauses that hold none of these variables.
    Cnf without(const Variables& auxiliary);

    Layout layout;

private:
    enum Role : uint8_t { kOpen, kInput, kProblem };

    // The connected sets that these variables fall into.
    std::vector<Variables> parts(const Variables& auxiliary);
    void propose_parts(const Mask& mask);
    bool is_copy(uint32_t v, const Variables& holder, const Mask& mask) const;
    void close(Mask& mask, bool one_directional);

    std::vector<Role> roles_;
    Variables owners_, sizes_;  // a block goes by one of its variables
    std::optional<CellOutputs> outputs_;
    Candidates candidates_;
    size_t taken_ = 0;
    std::unordered_set<uint64_t> tried_;
};

}  // namespace symssc::recovery
