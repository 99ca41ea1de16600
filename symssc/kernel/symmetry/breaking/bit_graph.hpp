// Dense sets of small numbers, and greedy cliques in a graph made of them.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace symssc {

// Two sets that meet in an operation have the same number of words.
struct Bits {
    explicit Bits(size_t size) : words((size + 63) / 64) {}

    bool has(size_t i) const { return words[i / 64] >> (i % 64) & 1; }
    void set(size_t i) { words[i / 64] |= uint64_t(1) << (i % 64); }
    void reset(size_t i) { words[i / 64] &= ~(uint64_t(1) << (i % 64)); }
    bool operator==(const Bits& other) const { return words == other.words; }
    Bits& operator|=(const Bits& other) {
        for (size_t i = 0; i < words.size(); ++i) words[i] |= other.words[i];
        return *this;
    }
    // Whether the two differ in at most this many members.
    bool is_near(const Bits& other, uint32_t distance) const;
    std::vector<uint32_t> members() const;

    std::vector<uint64_t> words;
};

struct BitGraph {
    // Adds the candidate that keeps most others, again and again, as long as that could give more
    // than `beat` vertices. Returns those added.
    std::vector<uint32_t> grow_clique(const Bits& candidates, size_t beat);

    std::vector<Bits> rows;
    uint64_t work = 0;
};

}  // namespace symssc
