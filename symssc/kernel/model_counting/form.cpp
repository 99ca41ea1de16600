#include "model_counting/form.hpp"

#include <algorithm>

namespace symssc::models {

std::vector<Lit> names_from(const ModelGraph& graph, const std::vector<uint32_t>& order) {
    std::vector<Lit> names(graph.formula.variables + 1, 0);
    Lit next = 0;
    for (uint32_t vertex : order) {
        if (!graph.is_literal(vertex)) continue;
        Lit literal = graph.literals[vertex];
        if (!names[variable(literal)]) names[variable(literal)] = (next += 2) ^ (literal & 1);
    }
    return names;
}

std::string form_from(const ModelGraph& graph, const Marking& marking,
                      const std::vector<uint32_t>& order) {
    const Constraints& formula = graph.formula;
    std::vector<Lit> names = names_from(graph, order);
    auto name = [&](Lit literal) { return names[variable(literal)] ^ (literal & 1); };
    Constraints renamed(formula.variables);
    renamed.reserve_like(formula);
    for (uint32_t v = 1; v <= formula.variables; ++v)
        renamed.hidden[variable(names[v])] = formula.hidden[v];
    std::vector<Term> terms;
    for (uint32_t vertex : order) {
        terms.clear();
        if (graph.is_literal(vertex)) {
            Lit own = name(graph.literals[vertex]);
            const Lists& edges = graph.edges;
            for (uint32_t e = edges.starts[vertex]; e < edges.starts[vertex + 1]; ++e)
                if (graph.labels[e] == ModelGraph::kBinary)
                    if (Lit other = name(graph.literals[edges.items[e]]); own < other)
                        terms.push_back({other, 1});
            std::sort(terms.begin(), terms.end());
            for (Term other : terms)
                renamed.push(own), renamed.push(other.literal), renamed.close(kClause);
            continue;
        }
        uint32_t c = graph.constraint(vertex);
        int64_t bound = formula.bounds[c];
        for (uint32_t i = 0; i < formula.literals[c].size(); ++i) {
            Lit literal = name(formula.literals[c][i]);
            if (formula.kinds[c] == kXor) bound ^= literal & 1, literal &= ~1u;
            terms.push_back({literal, formula.weight(c, i)});
        }
        std::sort(terms.begin(), terms.end());
        for (Term term : terms) renamed.push(term.literal, term.weight);
        renamed.close(formula.kinds[c], bound);
    }
    std::string form = to_form(renamed);
    if (marking.cube.empty() && marking.symmetry.empty()) return form;
    std::vector<uint64_t> marks(formula.variables + 1, 0);
    for (Lit literal : marking.cube) marks[variable(name(literal))] |= 1 + (name(literal) & 1);
    for (uint32_t v = 1; v < marking.symmetry.size(); ++v)
        marks[variable(names[v])] |= 4 * uint64_t(name(marking.symmetry[v]) ^ (names[v] & 1));
    for (uint64_t mark : marks) append_number(form, mark);
    return form;
}

}  // namespace symssc::models
