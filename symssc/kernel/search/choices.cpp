#include "search/choices.hpp"

#include <algorithm>

#include "formula/constraints.hpp"

namespace symssc {

Lists find_choices(const Cnf& cnf, const std::vector<uint8_t>& wanted) {
    const Index& index = cnf.index();
    Marks members(index.literal_count), taken(cnf.variables + 1);
    auto is_spare = [&](Lit literal) {
        return index.occurrences[literal].size() == 1 && index.partners[literal].empty() &&
               !wanted[literal];
    };
    Lists choices;
    for (uint32_t c = 0; c < index.longs.size(); ++c) {
        Span clause = index.longs[c];
        auto all = [&](auto test) { return std::all_of(clause.begin(), clause.end(), test); };
        if (!all([&](Lit x) { return !taken.has(variable(x)); })) continue;
        if (!all(is_spare) && !excludes_pairwise(index, clause, members)) continue;
        choices.append(clause);
        for (Lit literal : clause) taken.add(variable(literal));
    }
    return choices;
}

}  // namespace symssc
