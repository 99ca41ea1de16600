#include "symmetry/breaking/conflict_graph.hpp"

#include <algorithm>

namespace symssc {

namespace {

Lists excluded_literals(Propagator& state) {
    const Index& index = state.index;
    auto in_long = [&](Lit literal) { return !index.occurrences[literal].empty(); };
    std::vector<std::pair<Lit, Lit>> pairs;
    for (Lit literal = 2; literal < index.literal_count; ++literal) {
        if (!in_long(literal)) continue;
        for (Lit partner : index.partners[literal ^ 1])
            if (literal < (partner ^ 1) && in_long(partner ^ 1))
                pairs.emplace_back(literal, partner ^ 1);
    }
    state.work += 8 * pairs.size();
    return Lists::gather(index.literal_count, [&](auto add) {
        for (auto [a, b] : pairs) add(a, b), add(b, a);
    });
}

Lists demand_clauses(const Index& index, const Lists& excluded) {
    Lists demands;
    Marks inside(index.literal_count);
    auto competes = [&](Lit literal) {
        Span others = excluded[literal];
        return std::any_of(others.begin(), others.end(), [&](Lit l) { return !inside.has(l); });
    };
    auto offer = [&](Span clause) {
        inside.assign(clause);
        if (std::all_of(clause.begin(), clause.end(), competes)) demands.append(clause);
    };
    for (uint32_t c = 0; c < index.longs.size(); ++c) offer(index.longs[c]);
    for (Lit literal = 2; literal < index.literal_count; ++literal) {
        if (excluded[literal].empty()) continue;
        for (Lit partner : index.partners[literal])
            if (Lit pair[2] = {literal, partner}; literal < partner) offer({pair, pair + 2});
    }
    return demands;
}

}  // namespace

ConflictGraph find_conflicts(Propagator& state, uint64_t budget) {
    ConflictGraph found;
    Lists excluded = excluded_literals(state);
    found.demands = demand_clauses(state.index, excluded);
    Lists rivalling;  // `excluded`, among the literals of demands
    Lists owners = found.demands.inverse(state.index.literal_count);
    for (Lit literal = 0; literal < state.index.literal_count; ++literal) {
        for (Lit other : excluded[literal])
            if (!owners[literal].empty() && !owners[other].empty())
                rivalling.items.push_back(other);
        rivalling.close();
    }

    std::vector<uint32_t> hits(found.demands.size(), 0), met;
    Marks counted(found.demands.size());
    for (uint32_t d = 0; d < found.demands.size(); ++d) {
        uint32_t length = found.demands[d].size();
        for (Lit literal : found.demands[d]) {
            if (state.work > 2 * budget) break;
            counted.clear();
            for (Lit other : rivalling[literal]) {
                state.work += owners[other].size();
                for (uint32_t rival : owners[other])
                    if (rival != d && counted.add(rival) && !hits[rival]++) met.push_back(rival);
            }
        }
        for (uint32_t rival : met) {
            if (hits[rival] == length && found.demands[rival].size() == length)
                found.rivals.items.push_back(rival);
            hits[rival] = 0;
        }
        met.clear();
        found.rivals.close();
    }
    return found;
}

}  // namespace symssc
