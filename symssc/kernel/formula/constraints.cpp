#include "formula/constraints.hpp"

#include <algorithm>

#include "tunable.hpp"

namespace symssc {

namespace {

// Below this size a vertex for an at-most-one constraint saves no edges.
Tunable kSmallestAtMostOne("kSmallestAtMostOne", 4);
// Real constraints are found in about two passes over the edges; dense graphs take hundreds.
Tunable kAtMostOneEffort("kAtMostOneEffort", 8);
Tunable kLongestXor("kLongestXor", 24);
// Keeps the search for exactly-one constraints linear in the formula.
Tunable kMostPartners("kMostPartners", 100);

bool negations_are_odd(Span clause) {
    bool odd = false;
    for (Lit literal : clause) odd ^= literal & 1;
    return odd;
}

bool same_variables(Span a, Span b) {
    auto same = [](Lit x, Lit y) { return variable(x) == variable(y); };
    return std::equal(a.begin(), a.end(), b.begin(), b.end(), same);
}

}  // namespace

Lists at_most_one_constraints(const Index& index) {
    const Lists& partners = index.partners;
    Lists found;
    std::vector<std::vector<uint32_t>> held(index.literal_count);
    Marks adjacent(index.literal_count), covered(index.literal_count), member(index.literal_count);
    std::vector<Lit> set;
    uint64_t work = 0, limit = kAtMostOneEffort * partners.items.size();
    auto joins_all = [&](Lit literal) {
        size_t joined = 0;
        for (Lit partner : partners[literal]) joined += member.has(partner);
        work += partners[literal].size();
        return joined + 1 == set.size();
    };
    for (Lit a = 2; a < index.literal_count; ++a) {
        if (partners[a].size() + 1 < kSmallestAtMostOne) continue;
        covered.clear();
        size_t covered_count = 0;
        for (uint32_t constraint : held[a])
            for (Lit literal : found[constraint]) covered_count += covered.add(literal);
        if (covered_count > partners[a].size()) continue;
        adjacent.assign(partners[a]);
        for (Lit b : partners[a]) {
            if (b < a || covered.has(b)) continue;
            if (work > limit) return {};
            set = {a, b};
            for (Lit literal : partners[b])
                if (adjacent.has(literal)) set.push_back(literal);
            work += partners[b].size();
            if (set.size() < kSmallestAtMostOne) continue;
            member.assign(set);
            if (!std::all_of(set.begin() + 2, set.end(), joins_all)) continue;
            for (Lit literal : set) held[literal].push_back(found.size()), covered.add(literal);
            found.append(set);
        }
    }
    return found;
}

bool excludes_pairwise(const Index& index, Span clause, Marks& negations) {
    for (Lit literal : clause)
        if (index.partners[literal ^ 1].size() + 1 < clause.size()) return false;
    negations.clear();
    for (Lit literal : clause) negations.add(literal ^ 1);
    return std::all_of(clause.begin(), clause.end(), [&](Lit literal) {
        uint32_t excluded = 1;
        for (Lit partner : index.partners[literal ^ 1]) excluded += negations.has(partner);
        return excluded == clause.size();
    });
}

Lists exactly_ones(const Index& index) {
    Lists found;
    Marks marks(index.literal_count);
    auto is_busy = [&](Lit literal) { return index.partners[literal ^ 1].size() > kMostPartners; };
    for (uint32_t c = 0; c < index.longs.size(); ++c) {
        Span clause = index.longs[c];
        if (std::none_of(clause.begin(), clause.end(), is_busy) &&
            excludes_pairwise(index, clause, marks))
            found.append(clause);
    }
    return found;
}

Lists free_choices(const Index& index, uint32_t longest) {
    auto only_here = [&](Lit literal) {
        return index.occurrences[literal].size() == 1 && index.partners[literal].empty() &&
               index.linear.terms_of[literal].empty() &&
               !std::binary_search(index.units.begin(), index.units.end(), literal);
    };
    Lists candidates, found;
    for (uint32_t c = 0; c < index.longs.size(); ++c) {
        Span clause = index.longs[c];
        if (clause.size() > longest || !std::all_of(clause.begin(), clause.end(), only_here))
            continue;
        auto excludes_others = [&](Lit literal) {
            auto is_other = [&](Lit partner) {
                return std::binary_search(clause.begin(), clause.end(), partner ^ 1);
            };
            Span partners = index.partners[literal ^ 1];
            return std::count_if(partners.begin(), partners.end(), is_other) + 1 == clause.size();
        };
        if (!std::all_of(clause.begin(), clause.end(), excludes_others)) candidates.append(clause);
    }
    // Of two that share a variable neither is taken, since picking one would break the symmetry.
    Marks chosen(index.literal_count);
    chosen.assign(candidates.items);
    auto is_opposed = [&](Lit literal) { return chosen.has(literal ^ 1); };
    for (uint32_t c = 0; c < candidates.size(); ++c)
        if (std::none_of(candidates[c].begin(), candidates[c].end(), is_opposed))
            found.append(candidates[c]);
    return found;
}

XorConstraints long_xor_constraints(const Index& index) {
    XorConstraints xors;
    xors.encodes.assign(index.longs.size(), 0);
    std::vector<std::pair<uint64_t, uint32_t>> keyed;
    for (uint32_t c = 0; c < index.longs.size(); ++c) {
        Span clause = index.longs[c];
        if (clause.size() > kLongestXor) continue;
        auto frequent = [&](Lit l) {
            return index.occurrences[l ^ 1].size() >> (clause.size() - 2);
        };
        if (!std::all_of(clause.begin(), clause.end(), frequent)) continue;
        uint64_t key = 0;
        for (Lit literal : clause) key = mix(key + variable(literal));
        keyed.emplace_back(key << 1 | negations_are_odd(clause), c);
    }
    std::sort(keyed.begin(), keyed.end());
    for (size_t from = 0, to = 0; from < keyed.size(); from = to) {
        heed_signals();
        Span first = index.longs[keyed[from].second];
        while (to < keyed.size() && keyed[to].first == keyed[from].first &&
               same_variables(first, index.longs[keyed[to].second]))
            ++to;
        if (to - from != size_t(1) << (first.size() - 1)) continue;
        for (size_t i = from; i < to; ++i) xors.encodes[keyed[i].second] = 1;
        for (Lit literal : first) xors.variables.items.push_back(variable(literal));
        xors.variables.close();
        // A clause forbids the point that sets exactly its negated variables.
        xors.parities.push_back(!negations_are_odd(first));
    }
    return xors;
}

LinearPart linear_part(const Index& index) {
    LinearPart part;
    XorConstraints xors = long_xor_constraints(index);
    for (uint32_t i = 0; i < xors.variables.size(); ++i) {
        Span variables = xors.variables[i];
        part.equations.emplace_back(std::vector(variables.begin(), variables.end()),
                                    xors.parities[i]);
    }
    for (uint32_t i = 0; i < index.xors.size(); ++i) {
        auto& equation = part.equations.emplace_back();
        for (Lit literal : index.xors[i]) equation.first.push_back(variable(literal));
        equation.second = !negations_are_odd(index.xors[i]);
    }
    Marks partner(index.literal_count), listed(index.literal_count);
    std::vector<uint32_t> equivalences(index.literal_count / 2, 0);
    for (Lit literal = 2; literal < index.literal_count; literal += 2) {
        if (index.partners[literal].empty() || index.partners[literal ^ 1].empty()) continue;
        partner.assign(index.partners[literal]);
        for (Lit other : index.partners[literal ^ 1]) {
            if (!partner.has(other ^ 1)) continue;
            ++equivalences[variable(literal)];
            if (literal < other)
                part.equations.push_back({{variable(literal), variable(other)}, bool(other & 1)});
        }
    }
    auto elsewhere = [&](Lit literal) {
        Span clauses = index.occurrences[literal];
        return index.partners[literal].size() > equivalences[variable(literal)] ||
               !index.linear.terms_of[literal].empty() ||
               std::binary_search(index.units.begin(), index.units.end(), literal) ||
               !std::all_of(clauses.begin(), clauses.end(),
                            [&](uint32_t c) { return xors.encodes[c]; });
    };
    for (const auto& equation : part.equations)
        for (uint32_t v : equation.first)
            if (listed.add(v) && (elsewhere(2 * v) || elsewhere(2 * v + 1)))
                part.bound.push_back(v);
    return part;
}

}  // namespace symssc
