#include "recovery/block.hpp"

#include <algorithm>

namespace symssc::recovery {

Layout::Layout(const Cnf& cnf)
    : variables(cnf.variables),
      variable_marks(variables + 1),
      clause_marks(cnf.clauses.size()),
      local(variables + 1) {
    Marks seen(2 * variables + 2), is_unit(2 * variables + 2);
    for (uint32_t c = 0; c < cnf.clauses.size(); ++c)
        if (Span unit = cnf.clauses[c]; unit.size() == 1 && !is_unit.has(unit[0] ^ 1))
            if (is_unit.add(unit[0])) units.push_back(unit[0]);
    std::vector<Lit> clause;
    for (uint32_t c = 0; c < cnf.clauses.size(); ++c) {
        seen.clear();
        clause.clear();
        bool satisfied = false;
        for (Lit literal : cnf.clauses[c]) {
            satisfied |= seen.has(literal ^ 1) || is_unit.has(literal);
            if (seen.add(literal) && !is_unit.has(literal ^ 1)) clause.push_back(literal);
        }
        if (!satisfied) clauses.append(clause);
    }
    occurrences = clauses.inverse(2 * variables + 2);
    work = 4 * clauses.items.size();
}

EncodingBlock::EncodingBlock(Layout& layout, const Variables& auxiliary, bool with_direct) {
    std::vector<uint32_t> taken;
    layout.clause_marks.clear();
    for (uint32_t v : auxiliary)
        for (uint32_t c : layout.around(v))
            if (layout.clause_marks.add(c)) taken.push_back(c);
    std::sort(taken.begin(), taken.end());

    Marks& seen = layout.variable_marks;
    auto name_the_unseen = [&] {
        for (uint32_t c : taken)
            for (Lit literal : layout.clauses[c])
                if (seen.add(variable(literal))) names.push_back(variable(literal));
    };
    seen.assign(auxiliary);
    name_the_unseen();
    inputs = variables();
    seen.assign(names);
    name_the_unseen();
    for (uint32_t v = 1; v < names.size(); ++v) layout.local[names[v]] = v;

    auto is_inside = [&](Lit literal) { return seen.has(variable(literal)); };
    for (uint32_t v = 1; with_direct && v <= inputs; ++v) {
        layout.work += 3 * layout.around(names[v]).size();
        for (uint32_t c : layout.around(names[v]))
            if (Span clause = layout.clauses[c]; layout.clause_marks.add(c))
                if (std::all_of(clause.begin(), clause.end(), is_inside)) taken.push_back(c);
    }
    for (uint32_t c : taken) {
        for (Lit literal : layout.clauses[c])
            clauses.items.push_back(2 * layout.local[variable(literal)] + (literal & 1));
        clauses.close();
    }
    layout.work += 12 * clauses.items.size();
}

}  // namespace symssc::recovery
