#include "recovery/motifs.hpp"

#include <algorithm>

namespace symssc::recovery {

namespace {

// A cell's clauses are no longer than a modulo totalizer's.
constexpr uint32_t kLongestCellClause = 5;
// Triangles are no longer sought after this much work, and this much for each literal: the search
// cannot pause, and a dense formula has billions.
constexpr uint64_t kTriangleWork = 40'000'000, kTriangleVisits = 40;

// Clauses are in one cell if they share two literals, or if three share one each in a triangle.
// An encoding's next cell has the opposite literals, so it stays apart.
Lists find_cells(Layout& layout) {
    const Lists& clauses = layout.clauses;
    uint32_t literals = layout.occurrences.size();
    UnionFind cells(clauses.size());
    Marks is_mate(literals);
    std::vector<uint32_t> via(literals);
    std::vector<Lit> mates;
    auto rank = [&](Lit literal) { return std::pair(layout.with(literal).size(), literal); };
    uint64_t limit = layout.work + kTriangleWork + kTriangleVisits * clauses.items.size();
    for (Lit apex = 2; apex < literals && layout.work < limit; ++apex) {
        is_mate.clear();
        mates.clear();
        for (uint32_t c : layout.with(apex)) {
            if (clauses[c].size() > kLongestCellClause) continue;
            for (Lit mate : clauses[c]) {
                if (rank(mate) >= rank(apex)) continue;
                if (is_mate.add(mate)) via[mate] = c, mates.push_back(mate);
                else cells.unite(c, via[mate]);
            }
        }
        for (Lit mate : mates) {
            layout.work += 4 + 5 * layout.with(mate).size();
            for (uint32_t c : layout.with(mate)) {
                if (clauses[c].size() > kLongestCellClause) continue;
                for (Lit third : clauses[c])
                    if (third < mate && is_mate.has(third))
                        cells.unite(c, via[mate]), cells.unite(c, via[third]);
            }
        }
    }
    return Lists::gather(clauses.size(), [&](auto add) {
        for (uint32_t c = 0; c < clauses.size(); ++c) add(cells.find(c), c);
    });
}

}  // namespace

// An input meets every other literal of its cell, but outputs do not meet each other. So an output
// has, in each of its longest clauses there, a mate that meets more literals than it does.
CellOutputs cell_outputs(Layout& layout) {
    const Lists& clauses = layout.clauses;
    CellOutputs outputs{Mask(layout.variables + 1), Mask(layout.variables + 1)};
    Lists cells = find_cells(layout);
    std::vector<uint32_t> degrees(layout.occurrences.size());
    std::vector<std::pair<Lit, uint32_t>> entries;
    Marks met(degrees.size());
    auto each_literal = [&](auto visit) {
        for (size_t from = 0, to = 0; from < entries.size(); from = to) {
            while (to < entries.size() && entries[to].first == entries[from].first) ++to;
            visit(entries[from].first, from, to);
        }
    };
    for (uint32_t cell = 0; cell < cells.size(); ++cell) {
        if (cells[cell].size() < 2) continue;
        entries.clear();
        for (uint32_t c : cells[cell])
            for (Lit literal : clauses[c]) entries.push_back({literal, c});
        if (entries.size() == 2 * cells[cell].size()) continue;  // binary clauses add nothing up
        std::sort(entries.begin(), entries.end());
        layout.work += 16 * entries.size();
        each_literal([&](Lit literal, size_t from, size_t to) {
            met.clear();
            degrees[literal] = 0;
            for (size_t i = from; i < to; ++i)
                for (Lit mate : clauses[entries[i].second]) degrees[literal] += met.add(mate);
        });
        each_literal([&](Lit literal, size_t from, size_t to) {
            auto meets_more = [&](Lit mate) { return degrees[mate] > degrees[literal]; };
            std::pair<uint32_t, bool> longest{0, false};
            for (size_t i = from; i < to; ++i) {
                Span clause = clauses[entries[i].second];
                bool leads = std::none_of(clause.begin(), clause.end(), meets_more);
                longest = std::max(longest, {clause.size(), leads});
            }
            if (longest.second) return;
            outputs.any[variable(literal)] = 1;
            outputs.sole[variable(literal)] |= to - from == layout.with(literal).size();
        });
    }
    return outputs;
}

bool is_link(const Layout& layout, uint32_t v) {
    auto has_binary = [&](Span indices) {
        return std::any_of(indices.begin(), indices.end(),
                           [&](uint32_t c) { return layout.clauses[c].size() == 2; });
    };
    return has_binary(layout.with(2 * v)) && has_binary(layout.with(2 * v + 1));
}

}  // namespace symssc::recovery
