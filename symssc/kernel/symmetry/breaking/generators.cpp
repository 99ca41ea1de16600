#include "symmetry/breaking/generators.hpp"

#include <algorithm>
#include <set>
#include <utility>

namespace symssc {

Group with_conjugates(const Group& group, uint64_t budget) {
    std::vector<Permutation> seeds = group.generators, found;
    auto shorter = [](const Permutation& a, const Permutation& b) { return a.size() < b.size(); };
    std::stable_sort(seeds.begin(), seeds.end(), shorter);
    std::set<Permutation> seen;
    Images renaming(2 * group.variables + 2), own = renaming;
    uint64_t work = 0;
    for (const Permutation& seed : seeds) {
        if (!seen.insert(seed).second) continue;
        // A class that is too large to list leaves half of the budget to the others.
        uint64_t limit = work + (budget - std::min(work, budget)) / 2;
        found.push_back(seed);
        for (size_t from = found.size() - 1, to; from < found.size() && work < limit; from = to) {
            to = found.size();
            for (size_t g = seeds.size(); g-- && work < limit;) {
                renaming.load(seeds[g]);
                work += 2 * seeds[g].size();
                for (size_t i = from; i < to && work < limit; ++i) {
                    own.load(found[i]);
                    work += 4 * found[i].size();
                    auto commutes = [&](Move m) { return own[renaming[m.from]] == renaming[m.to]; };
                    if (std::all_of(found[i].begin(), found[i].end(), commutes)) continue;
                    Permutation next;
                    for (Move move : found[i]) {
                        Lit source = renaming[move.from];
                        next.push_back({source & ~1u, renaming[move.to] ^ (source & 1)});
                    }
                    std::sort(next.begin(), next.end());
                    work += 12 * next.size();
                    if (seen.insert(next).second) found.push_back(std::move(next));
                }
            }
        }
    }
    return Group(group.variables, std::move(found));
}

Group nearest(const Group& group, const std::vector<Lit>& order) {
    // Each variable's literal in the order has an even rank, and its complement the next.
    std::vector<uint32_t> rank(2 * group.variables + 2, UINT32_MAX);
    for (uint32_t i = 0; i < order.size(); ++i)
        rank[order[i]] = 2 * i, rank[order[i] ^ 1] = 2 * i + 1;
    std::vector<std::tuple<size_t, int64_t, uint32_t, Move, const Permutation*>> ranked;
    for (const Permutation& generator : group.generators) {
        auto earlier = [&](Move a, Move b) { return rank[a.from] < rank[b.from]; };
        if (generator.empty()) continue;
        Move lead = *std::min_element(generator.begin(), generator.end(), earlier);
        if (rank[lead.from] & 1) lead = {lead.from ^ 1, lead.to ^ 1};
        ranked.emplace_back(generator.size(), -int64_t(rank[lead.from]), rank[lead.to], lead,
                            &generator);
    }
    std::sort(ranked.begin(), ranked.end());
    UnionFind orbits(rank.size());
    std::vector<Permutation> kept;
    for (const auto& [size, lateness, distance, lead, generator] : ranked) {
        if (!kept.empty() && kept.back().size() != size) orbits = UnionFind(rank.size());
        if (orbits.find(lead.from) == orbits.find(lead.to)) continue;
        for (Move move : *generator)
            if (orbits.unite(move.from, move.to)) orbits.unite(move.from ^ 1, move.to ^ 1);
        kept.push_back(*generator);
    }
    return Group(group.variables, std::move(kept));
}

std::vector<Permutation> products(const Group& group, size_t most) {
    const std::vector<Permutation>& generators = group.generators;
    std::vector<Permutation> found = generators;
    std::set<Permutation> seen(found.begin(), found.end());
    seen.emplace();
    for (size_t i = 0; i < found.size(); ++i)
        for (size_t g = 0; g < generators.size() && found.size() - generators.size() < most; ++g)
            if (Permutation next = product(found[i], generators[g]); seen.insert(next).second)
                found.push_back(std::move(next));
    found.erase(found.begin(), found.begin() + long(generators.size()));
    return found;
}

}  // namespace symssc
