#include "stable_sets/clause_orbits.hpp"

#include <algorithm>
#include <unordered_set>

namespace symssc {

Cnf clause_orbits(const Cnf& seeds, const std::vector<Permutation>& permutations) {
    Cnf orbits(seeds.variables);
    Lists& found = orbits.clauses;
    auto hash = [&](uint32_t i) {
        uint64_t sum = 0;
        for (Lit literal : found[i]) sum += mix(literal);
        return size_t(sum);
    };
    auto same = [&](uint32_t i, uint32_t j) {
        return std::equal(found[i].begin(), found[i].end(), found[j].begin(), found[j].end());
    };
    std::unordered_set<uint32_t, decltype(hash), decltype(same)> known(64, hash, same);
    auto reach = [&](std::vector<Lit>& clause) {
        std::sort(clause.begin(), clause.end());
        clause.erase(std::unique(clause.begin(), clause.end()), clause.end());
        found.append(clause);
        if (known.insert(found.size() - 1).second) return;
        found.starts.pop_back();
        found.items.resize(found.starts.back());
    };

    // For each variable, the permutations that move it, and where to.
    std::vector<std::vector<std::pair<uint32_t, Lit>>> movers(seeds.variables + 1);
    for (uint32_t p = 0; p < permutations.size(); ++p)
        for (Move move : permutations[p]) movers[variable(move.from)].emplace_back(p, move.to);

    std::vector<Lit> clause;
    for (uint32_t i = 0; i < seeds.clauses.size(); ++i) {
        clause.assign(seeds.clauses[i].begin(), seeds.clauses[i].end());
        reach(clause);
    }
    std::vector<std::vector<Lit>> images(permutations.size());  // empty unless the clause moves
    std::vector<uint32_t> moving;
    for (uint32_t i = 0; i < found.size(); ++i) {
        clause.assign(found[i].begin(), found[i].end());
        for (size_t at = 0; at < clause.size(); ++at) {
            for (auto [p, to] : movers[variable(clause[at])]) {
                if (images[p].empty()) images[p] = clause, moving.push_back(p);
                images[p][at] = to ^ (clause[at] & 1);
            }
        }
        for (uint32_t p : moving) reach(images[p]), images[p].clear();
        moving.clear();
    }
    return orbits;
}

}  // namespace symssc
