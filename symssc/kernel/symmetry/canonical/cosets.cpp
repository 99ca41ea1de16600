// The test for any group, by backtracking over a chain of stabilisers.
#include <set>

#include "symmetry/canonical/test.hpp"

namespace symssc::canonical {

namespace {

// Each coset of the factors is searched apart, and each of a chain's is stored.
constexpr size_t kMostCosets = 5040, kMostImages = 30'000'000;

}  // namespace

void Test::list_cosets(size_t first_generator) {
    std::vector<Coset> cosets{{spread({}, size), 0, 0}};
    std::set<Map> seen{cosets[0].map};
    for (uint32_t c = 0; c < cosets.size() && is_whole; ++c) {
        for (uint32_t g = uint32_t(first_generator); g < table_.size(); ++g) {
            Map next = after(table_[g], cosets[c].map);
            if (seen.insert(next).second) cosets.push_back({std::move(next), c, g});
        }
        work += 4 * size * (table_.size() - first_generator);
        is_whole = cosets.size() <= kMostCosets && cosets.size() * size <= kMostImages;
    }
    levels_.push_back({0, size, std::move(cosets)});
}

void Test::build_chain() {
    std::vector<uint32_t> fixing(table_.size());  // the generators that fix all so far
    std::iota(fixing.begin(), fixing.end(), 0);
    size_t stored = 0;
    for (size_t k = 0; k < size && !fixing.empty(); ++k) {
        auto moves = [&](uint32_t g) { return table_[g][k] != 2 * k; };
        if (std::none_of(fixing.begin(), fixing.end(), moves)) continue;
        std::vector<Coset> cosets{{spread({}, size), 0, 0}};
        std::set<Lit> orbit{Lit(2 * k)};
        for (uint32_t c = 0; c < cosets.size() && (is_whole = stored < kMostImages); ++c)
            for (uint32_t g : fixing)
                if (orbit.insert(image(table_[g], cosets[c].map[k])).second)
                    cosets.push_back({after(table_[g], cosets[c].map), c, g}), stored += size;
        if (!levels_.empty()) levels_.back().last = k;
        levels_.push_back({k, size, std::move(cosets)});
        fixing.erase(std::remove_if(fixing.begin(), fixing.end(), moves), fixing.end());
        if (!is_whole) break;
    }
    work += stored;
}

void Test::spell(const std::vector<Coset>& cosets, uint32_t index) {
    size_t start = word.size();
    for (; index; index = cosets[index].parent) word.push_back(cosets[index].generator);
    std::reverse(word.begin() + std::ptrdiff_t(start), word.end());
}

// An automorphism takes all that is below it to what has been searched, so the search goes back to
// where it left the identity.
Test::Outcome Test::descend(size_t depth, bool is_identity) {
    if (depth == levels_.size() || levels_[depth].first >= limit_)
        return is_identity ? kNone : kAutomorphism;
    const Level& level = levels_[depth];
    const Map& map = frames_[depth].map;
    work += 3 * level.cosets.size();
    uint32_t orbit = 1;
    for (uint32_t c = 0; c < level.cosets.size(); ++c) {
        const Map& coset = level.cosets[c].map;
        size_t k = level.first, last = std::min(level.last, limit_);
        int order = 0;
        while (k < last && !(order = compare(k, image(map, coset[k])))) ++k;
        if (order < 0) continue;
        if ((left_ -= 1 + int64_t(size / 100)) < 0) return kSpent;
        Map& next = frames_[depth + 1].map;
        for (size_t v = 0; v < size; ++v) next[v] = image(map, coset[v]);
        path_[depth] = c;
        if (order > 0) {
            explain(next, k);
            for (size_t d = depth + 1; d--;) spell(levels_[d].cosets, path_[d]);
            return kWitness;
        }
        Outcome outcome = descend(depth + 1, is_identity && !c);
        if (outcome && (outcome != kAutomorphism || !is_identity)) return outcome;
        orbit += outcome == kAutomorphism;
    }
    if (is_identity) indices.push_back(orbit);
    return kNone;
}

}  // namespace symssc::canonical
