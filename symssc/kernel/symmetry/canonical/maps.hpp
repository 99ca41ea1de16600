// Permutations with an image for every variable, and Sym(n) by its *star*: the transpositions of
// its first element with each other one.
#pragma once

#include <algorithm>
#include <numeric>

#include "symmetry/permutation.hpp"

namespace symssc::canonical {

// By variable, the image of its positive literal.
using Map = std::vector<Lit>;
// Entry i exchanges the elements 0 and i, so the first is the identity.
using Star = std::vector<Map>;

// A cell of elements is one machine word.
constexpr uint32_t kMostElements = 64;

inline Lit image(const Lit* map, Lit literal) { return map[variable(literal)] ^ (literal & 1); }
inline Lit image(const Map& map, Lit literal) { return image(map.data(), literal); }

inline Map spread(const Permutation& permutation, size_t size) {
    Map map(size);
    for (uint32_t v = 0; v < size; ++v) map[v] = 2 * v;
    for (Move move : permutation) map[variable(move.from)] = move.to;
    return map;
}

inline Permutation moves_of(const Map& map) {
    Permutation moves;
    for (uint32_t v = 0; v < map.size(); ++v)
        if (map[v] != 2 * v) moves.push_back({2 * v, map[v]});
    return moves;
}

// `inner`, and then `outer`.
inline Map after(const Map& outer, Map inner) {
    for (Lit& literal : inner) literal = image(outer, literal);
    return inner;
}

inline Lit transposed(const Star& star, uint32_t p, uint32_t q, Lit literal) {
    if (!p || !q) return image(star[p + q], literal);
    return image(star[p], image(star[q], image(star[p], literal)));
}

// Entries of a star which, applied in turn, take each element p to `to[p]`.
inline std::vector<uint32_t> star_word(std::vector<uint32_t> to) {
    std::vector<uint32_t> word;
    for (uint32_t p = 0; p < to.size(); ++p)
        for (uint32_t next = to[p] == p ? 0 : p ? p : to[0]; next; next = to[0])
            std::swap(to[0], to[next]), word.push_back(next);
    return word;
}

// The elements that a variable involves: it stays in place while they do. Of two ways to choose
// as few, it takes the lower elements.
inline std::vector<uint32_t> elements_of(const Star& star, uint32_t v) {
    std::vector<std::vector<uint32_t>> classes;
    for (uint32_t p = 0; p < star.size(); ++p) {
        auto alike = std::find_if(classes.begin(), classes.end(), [&](const auto& members) {
            return transposed(star, members[0], p, 2 * v) == 2 * v;
        });
        (alike == classes.end() ? classes.emplace_back() : *alike).push_back(p);
    }
    classes.erase(std::max_element(classes.begin(), classes.end(), [](auto& a, auto& b) {
        return std::pair(a.size(), a.back()) < std::pair(b.size(), b.back());
    }));
    std::vector<uint32_t> elements;
    for (const auto& members : classes)
        elements.insert(elements.end(), members.begin(), members.end());
    std::sort(elements.begin(), elements.end());
    return elements;
}

}  // namespace symssc::canonical
