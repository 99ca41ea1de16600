#include "cutting_planes/options.hpp"

#include <algorithm>

namespace symssc {

namespace {

SharedCnf short_clauses_of(const Cnf& cnf) {
    const Index& index = cnf.index();
    auto result = std::make_shared<Cnf>(cnf.variables);
    for (const Lit& unit : index.units) result->clauses.append({&unit, &unit + 1});
    for (Lit literal = 2; literal < index.literal_count; ++literal)
        for (Lit partner : index.partners[literal])
            if (Lit pair[2] = {literal, partner}; literal < partner)
                result->clauses.append({pair, pair + 2});
    return result;
}

}  // namespace

SharedCnf rejoined(const Cnf& cnf, Span kept) {
    const Index& index = cnf.index();
    Marks stays(index.literal_count), link(index.literal_count);
    for (Lit literal : kept) stays.add(variable(literal));
    for (Lit literal : index.units) stays.add(variable(literal));
    auto is_single = [&](Lit l) {
        return index.occurrences[l].size() == 1 && index.partners[l].empty();
    };
    UnionFind pieces(index.longs.size());
    bool any = false;
    for (Lit l = 2; l < index.literal_count; l += 2)
        if (!stays.has(variable(l)) && is_single(l) && is_single(l ^ 1) &&
            pieces.unite(index.occurrences[l][0], index.occurrences[l ^ 1][0]))
            any = link.add(variable(l));
    if (!any) return nullptr;
    Lists joined = Lists::gather(index.longs.size(), [&](auto add) {
        for (uint32_t c = 0; c < index.longs.size(); ++c)
            for (Lit literal : index.longs[c])
                if (!link.has(variable(literal))) add(pieces.find(c), literal);
    });
    SharedCnf result = short_clauses_of(cnf);
    for (uint32_t c = 0; c < joined.size(); ++c)
        if (pieces.find(c) == c) result->clauses.append(joined[c]);
    return result;
}

Choices find_choices(const Cnf& cnf) {
    const Index& index = cnf.index();
    Choices found{short_clauses_of(cnf), {}, {}};
    auto is_option = [&](Lit l) {
        return index.occurrences[l].size() == 1 &&
               index.occurrences[l ^ 1].size() + index.partners[l ^ 1].size() > 1;
    };
    for (uint32_t c = 0; c < index.longs.size(); ++c) {
        Span clause = index.longs[c];
        auto guard = std::find_if_not(clause.begin(), clause.end(), is_option);
        if (guard != clause.end() && !std::all_of(guard + 1, clause.end(), is_option)) continue;
        std::copy_if(clause.begin(), clause.end(), back_inserter(found.options.items), is_option);
        found.options.close();
        found.guards.push_back(guard == clause.end() ? 0 : *guard);
    }
    return found;
}

}  // namespace symssc
