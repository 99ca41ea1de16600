#include "search/transport.hpp"

#include <algorithm>

namespace symssc {

namespace {

// Far from any model every choice is poor, so only this many of the shortest are compared.
constexpr size_t kCandidates = 64;

// The clauses holding the literal in which no other literal is true.
int64_t depending_on(const Index& index, const Point& point, Lit literal) {
    int64_t count = std::binary_search(index.units.begin(), index.units.end(), literal);
    for (Lit partner : index.partners[literal]) count += !holds(point, partner);
    auto helps = [&](Lit other) { return other != literal && holds(point, other); };
    for (uint32_t c : index.occurrences[literal])
        count += std::none_of(index.longs[c].begin(), index.longs[c].end(), helps);
    return count;
}

Lists falsified_clauses(const Index& index, const Point& point) {
    Lists found;
    auto is_true = [&](Lit literal) { return holds(point, literal); };
    for (const Lit& unit : index.units)
        if (!is_true(unit)) found.append({&unit, &unit + 1});
    for (uint32_t v = 1; v < point.size() && found.size() < kCandidates; ++v) {
        Lit literal = true_literal(point, v) ^ 1;
        for (Lit partner : index.partners[literal]) {
            Lit pair[2] = {literal, partner};
            if (literal < partner && !is_true(partner)) found.append({pair, pair + 2});
        }
    }
    for (uint32_t c = 0; c < index.longs.size(); ++c)
        if (std::none_of(index.longs[c].begin(), index.longs[c].end(), is_true))
            found.append(index.longs[c]);
    return found;
}

}  // namespace

std::optional<std::vector<Lit>> transport_clause(const Cnf& cnf, const Point& point) {
    const Index& index = cnf.index();
    if (index.has_empty_clause) return std::vector<Lit>();
    Lists falsified = falsified_clauses(index, point);
    if (!falsified.size()) return std::nullopt;
    std::vector<std::pair<uint32_t, uint32_t>> by_length;
    for (uint32_t i = 0; i < falsified.size(); ++i) by_length.emplace_back(falsified[i].size(), i);
    std::sort(by_length.begin(), by_length.end());
    by_length.resize(std::min(by_length.size(), kCandidates));

    Span best = falsified[by_length[0].second];
    int64_t least_rise = INT64_MAX;
    for (size_t i = 0; i < by_length.size() && by_length.size() > 1; ++i) {
        Span clause = falsified[by_length[i].second];
        int64_t rise = INT64_MIN;
        for (size_t k = 0; k < clause.size() && rise < least_rise; ++k)
            rise = std::max(rise, depending_on(index, point, clause[k] ^ 1) -
                                      depending_on(index, point, clause[k]));
        if (rise < least_rise) least_rise = rise, best = clause;
    }
    return std::vector<Lit>(best.begin(), best.end());
}

}  // namespace symssc
