// Guesses, from sampled points, which linear constraint a block's clauses put on its inputs.
#pragma once

#include <optional>

#include "recovery/block.hpp"
#include "recovery/oracle.hpp"

namespace symssc::recovery {

// The weights of the true literals add up to at least `least` and at most `most`.
struct Guess {
    std::vector<Lit> literals;
    std::vector<Sum> weights;
    Sum least = 0, most = 0;
    std::vector<Lit> fixed;  // inputs that propagation sets; these are certain
};

// Adds its work to `work`, and gives up at about `budget`.
std::optional<Guess> guess_constraint(const EncodingBlock& block, bool weighted, uint64_t budget,
                                      uint64_t seed, uint64_t& work);

template <class T>
void shuffle_with(Random& random, std::vector<T>& items) {
    for (size_t i = items.size(); i > 1; --i) std::swap(items[i - 1], items[random.below(i)]);
}

}  // namespace symssc::recovery
