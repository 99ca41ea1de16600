#include "cutting_planes/subsets.hpp"

#include <algorithm>

namespace symssc {

namespace {

// Whether `chosen` is a clause with every `more` of the members.
bool all_are_clauses(const Index& index, std::vector<Lit>& chosen, Span members, uint32_t more,
                     uint64_t& work) {
    if (!more) {
        std::vector<Lit> clause = chosen;
        std::sort(clause.begin(), clause.end());
        work += 10 + 3 * clause.size();
        return index.has_long(clause);
    }
    bool all = true;
    for (uint32_t i = 0; all && i + more <= members.size(); ++i) {
        chosen.push_back(members[i]);
        all = all_are_clauses(index, chosen, {members.first + i + 1, members.last}, more - 1, work);
        chosen.pop_back();
    }
    return all;
}

}  // namespace

SubsetConstraints subset_constraints(const Index& index, uint64_t patience) {
    SubsetConstraints found;
    std::vector<uint8_t> stated(index.longs.size(), 0);
    Marks member(index.literal_count), tried(index.literal_count);
    auto rarer = [&](Lit a, Lit b) {
        return index.occurrences[a].size() < index.occurrences[b].size();
    };
    auto is_member = [&](Lit literal) { return member.has(literal); };
    uint64_t wasted = 0;
    for (uint32_t c = 0; c < index.longs.size() && 2 * wasted <= patience + found.work; ++c) {
        Span clause = index.longs[c];
        uint32_t width = clause.size();
        Span near = index.occurrences[*std::min_element(clause.begin(), clause.end(), rarer)];
        found.work += width;
        if (stated[c] || near.size() < width) continue;
        uint64_t before = found.work;
        std::vector<Lit> members(clause.begin(), clause.end());
        member.assign(clause), tried.assign(clause);
        for (uint32_t d : near) {
            Span other = index.longs[d];
            found.work += 2;
            if (other.size() != width) continue;
            found.work += width;
            auto fresh = std::find_if_not(other.begin(), other.end(), is_member);
            if (fresh == other.end() || !std::all_of(fresh + 1, other.end(), is_member)) continue;
            std::vector<Lit> chosen = {*fresh};
            if (tried.add(*fresh) && all_are_clauses(index, chosen, members, width - 1, found.work))
                members.push_back(*fresh), member.add(*fresh);
        }
        if (members.size() == width) {
            wasted += found.work - before;
            continue;
        }
        for (Lit literal : members) {
            for (uint32_t d : index.occurrences[literal])
                if (Span other = index.longs[d]; other[0] == literal && other.size() == width)
                    stated[d] |= std::all_of(other.begin(), other.end(), is_member);
            found.work += 3 * index.occurrences[literal].size();
        }
        found.literals.append(members);
        found.widths.push_back(width);
    }
    return found;
}

}  // namespace symssc
