#include "symmetry/breaking/bit_graph.hpp"

#include <algorithm>

namespace symssc {

bool Bits::is_near(const Bits& other, uint32_t distance) const {
    for (size_t i = 0; i < words.size(); ++i)
        for (uint64_t differing = words[i] ^ other.words[i]; differing; differing &= differing - 1)
            if (!distance--) return false;
    return true;
}

std::vector<uint32_t> Bits::members() const {
    std::vector<uint32_t> found;
    for (size_t i = 0; i < words.size(); ++i)
        for (uint64_t rest = words[i]; rest; rest &= rest - 1)
            found.push_back(uint32_t(64 * i) + uint32_t(__builtin_ctzll(rest)));
    return found;
}

std::vector<uint32_t> BitGraph::grow_clique(const Bits& candidates, size_t beat) {
    std::vector<uint32_t> clique, left = candidates.members(), keeps(rows.size());
    for (uint32_t a : left)
        for (uint32_t b : left) keeps[a] += a != b && rows[a].has(b);
    work += left.size() * left.size() + rows.size() / 8;
    while (!left.empty() && clique.size() + left.size() > beat) {
        auto fewer = [&](uint32_t a, uint32_t b) { return keeps[a] < keeps[b]; };
        uint32_t best = *std::max_element(left.begin(), left.end(), fewer);
        clique.push_back(best);
        auto stays = [&](uint32_t v) { return v != best && rows[best].has(v); };
        auto dropped = std::stable_partition(left.begin(), left.end(), stays);
        for (auto gone = dropped; gone != left.end(); ++gone)
            for (auto kept = left.begin(); kept != dropped; ++kept)
                keeps[*kept] -= rows[*gone].has(*kept);
        work += 20 + 2 * left.size();
        left.erase(dropped, left.end());
    }
    return clique;
}

}  // namespace symssc
