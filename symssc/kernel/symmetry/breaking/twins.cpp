#include "symmetry/breaking/twins.hpp"

#include <algorithm>

#include "symmetry/breaking/bit_graph.hpp"
#include "tunable.hpp"

namespace symssc {

namespace {

// The search for twins grows with the square of this.
Tunable kMaxTwinVariables("kMaxTwinVariables", 4096);

// Joins the variables that share a clause, and each one that occurs to itself.
std::vector<Bits> neighbourhoods(const Index& index, uint32_t count) {
    std::vector<Bits> rows(count, Bits(count));
    Bits members(count);
    for (uint32_t c = 0; c < index.longs.size(); ++c) {
        for (Lit literal : index.longs[c]) members.set(variable(literal));
        for (Lit literal : index.longs[c]) rows[variable(literal)] |= members;
        for (Lit literal : index.longs[c]) members.reset(variable(literal));
    }
    for (Lit literal = 2; literal < index.literal_count; ++literal)
        for (Lit partner : index.partners[literal])
            for (Lit member : {literal, partner}) rows[variable(literal)].set(variable(member));
    return rows;
}

}  // namespace

Lists twin_blocks(const Index& index, uint32_t most) {
    Lists blocks;
    uint32_t count = index.literal_count / 2;
    if (count > kMaxTwinVariables) return blocks;
    std::vector<Bits> rows = neighbourhoods(index, count);
    Bits taken(count);
    for (uint32_t v = 1; v < count; ++v) {
        if (taken.has(v) || !rows[v].has(v)) continue;
        std::vector<uint32_t> block;
        Bits inside(count);
        for (uint32_t u = v; u < count && block.size() <= most; ++u) {
            if (taken.has(u) || !rows[u].has(u) || !rows[u].is_near(rows[v], most - 2)) continue;
            block.push_back(u);
            inside.set(u);
        }
        auto alike = [&](uint32_t u) {
            return (Bits(inside) |= rows[u]) == (Bits(inside) |= rows[v]);
        };
        if (block.size() < 2 || block.size() > most) continue;
        if (!std::all_of(block.begin(), block.end(), alike)) continue;
        blocks.append(block);
        taken |= inside;
    }
    return blocks;
}

}  // namespace symssc
