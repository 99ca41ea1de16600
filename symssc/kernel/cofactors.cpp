#include "cofactors.hpp"

#include <algorithm>
#include <map>

namespace symssc {

std::vector<int> cofactor_classes(const Index& index, const std::vector<uint32_t>& variables) {
    struct Piece {
        uint32_t positive, negative, rest;  // masks of the block's literals; the number of the rest
    };
    std::vector<Piece> pieces;
    std::map<std::vector<Lit>, uint32_t> rests{{{}, 0}};
    std::vector<Lit> rest;
    auto cut = [&](Span clause) {
        Piece piece{0, 0, 0};
        rest.clear();
        for (Lit literal : clause) {
            auto at = std::find(variables.begin(), variables.end(), variable(literal));
            if (at == variables.end()) rest.push_back(literal);
            else (literal & 1 ? piece.negative : piece.positive) |= 1u << (at - variables.begin());
        }
        piece.rest = rests.try_emplace(rest, uint32_t(rests.size())).first->second;
        pieces.push_back(piece);
    };
    for (uint32_t v : variables) {
        for (Lit literal : {2 * v, 2 * v + 1}) {
            for (uint32_t c : index.occurrences[literal]) cut(index.longs[c]);
            for (Lit partner : index.partners[literal]) {
                Lit pair[2] = {literal, partner};
                cut({pair, pair + 2});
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
