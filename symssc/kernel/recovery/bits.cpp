#include "recovery/bits.hpp"

#include <algorithm>
#include <utility>

namespace symssc::recovery {

namespace {

constexpr uint32_t kMostBits = 8;
// The inputs of a gate occur together too, but in fewer clauses.
constexpr uint32_t kFewestUses = 8;
// So many of a variable's clauses are looked at.
constexpr uint32_t kSamples = 64;
// An encoder may leave a bit out of a clause that holds for both its values. Each variable of a
// Tseitin formula shares half its clauses with another.
constexpr double kTogether = 0.6;
// XOR constraints and multiplexers come to 0.8.
constexpr double kLeastShare = 0.9;

// For each variable, those that are in most of its long clauses.
Lists companions(const Index& index) {
    Lists found;
    std::vector<uint32_t> counts(index.literal_count / 2), met;
    for (uint32_t v = 0; v < counts.size(); ++v, found.close()) {
        Span sides[2] = {index.occurrences[2 * v], index.occurrences[2 * v + 1]};
        uint64_t uses = sides[0].size() + sides[1].size(),
                 samples = std::min<uint64_t>(uses, kSamples);
        if (uses < kFewestUses || sides[0].empty() || sides[1].empty()) continue;
        for (uint64_t i = 0; i < samples; ++i) {
            uint64_t at = i * uses / samples, first = sides[0].size();
            for (Lit literal : index.longs[at < first ? sides[0][at] : sides[1][at - first]])
                if (!counts[variable(literal)]++) met.push_back(variable(literal));
        }
        for (uint32_t other : met)
            if (std::exchange(counts[other], 0) >= kTogether * double(samples) && other != v)
                found.items.push_back(other);
        met.clear();
    }
    return found;
}

}  // namespace

Lists likely_bits(const Cnf& cnf) {
    const Index& index = cnf.index();
    double wanted = kLeastShare * double(index.longs.items.size() + index.partners.items.size());
    if (double(index.longs.items.size()) < wanted) return {};
    Lists near = companions(index);
    UnionFind integers(near.size());
    for (uint32_t v = 1; v < near.size(); ++v)
        for (uint32_t other : near[v])
            if (near[v].size() <= 3 * kMostBits &&
                std::count(near[other].begin(), near[other].end(), v))
                integers.unite(v, other);
    Lists members = Lists::gather(near.size(), [&](auto add) {
        for (uint32_t v = 1; v < near.size(); ++v) add(integers.find(v), 2 * v);
    });
    Lists found;
    for (uint32_t i = 0; i < members.size(); ++i) {
        if (members[i].size() < 2 || members[i].size() > kMostBits) continue;
        found.append(members[i]);
        for (Lit bit : members[i])
            wanted -= index.occurrences[bit].size() + index.occurrences[bit ^ 1].size();
    }
    return wanted <= 0 ? found : Lists();
}

}  // namespace symssc::recovery
