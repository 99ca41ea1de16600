#include "symmetry/breaking/cofactors.hpp"

#include <algorithm>
#include <map>
#include <unordered_map>

namespace symssc {

namespace {

struct ClauseHash {
    size_t operator()(const std::vector<Lit>& clause) const {
        uint64_t hash = 0;
        for (Lit literal : clause) hash = hash * 0x100000001b3ULL + literal;
        return size_t(mix(hash));
    }
};

}  // namespace

std::vector<int> cofactor_classes(const Index& index, const std::vector<uint32_t>& variables) {
    assert(index.units.empty());
    struct Piece {
        uint32_t positive, negative, rest;  // masks of the block's literals; the number of the rest
    };
    std::vector<Piece> pieces;
    std::unordered_map<std::vector<Lit>, uint32_t, ClauseHash> rests{{{}, 0}};
    std::vector<uint16_t> bit_of(index.literal_count / 2, 0);
    for (size_t k = 0; k < variables.size(); ++k) bit_of[variables[k]] = uint16_t(1u << k);
    std::vector<Lit> rest;
    auto cut = [&](Span clause, uint32_t by) {
        Piece piece{0, 0, 0};
        rest.clear();
        for (Lit literal : clause) {
            uint32_t bit = bit_of[variable(literal)];
            if (bit && variable(literal) < by) return;  // that variable's turn cuts the clause
            if (bit) (literal & 1 ? piece.negative : piece.positive) |= bit;
            else rest.push_back(literal);
        }
        piece.rest = rests.try_emplace(rest, uint32_t(rests.size())).first->second;
        pieces.push_back(piece);
    };
    for (uint32_t v : variables) {
        for (Lit literal : {2 * v, 2 * v + 1}) {
            for (uint32_t c : index.occurrences[literal]) cut(index.longs[c], v);
            for (Lit partner : index.partners[literal]) {
                Lit pair[2] = {literal, partner};
                cut({pair, pair + 2}, v);
            }
        }
    }

    std::vector<int> classes;
    std::map<std::vector<bool>, int> first_with;
    for (uint32_t values = 0; values < 1u << variables.size(); ++values) {
        std::vector<bool> left(rests.size(), false);
        for (Piece piece : pieces)
            if (!(piece.positive & values) && !(piece.negative & ~values)) left[piece.rest] = true;
        classes.push_back(left[0] ? -1 : first_with.try_emplace(left, int(values)).first->second);
    }
    return classes;
}

}  // namespace symssc
