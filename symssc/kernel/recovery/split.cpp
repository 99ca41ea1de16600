#include "recovery/split.hpp"

#include <algorithm>

namespace symssc::recovery {

namespace {

// Encodings seldom have clauses this long.
constexpr uint32_t kLongClause = 5;
// Gaps between recognised cells are a few variables deep.
constexpr int kClosingRounds = 6;
// A larger part is found by its inputs, or is another constraint over the same ones.
constexpr size_t kLargestSatellite = 8;

}  // namespace

Split::Split(const Cnf& cnf)
    : layout(cnf),
      roles_(cnf.variables + 1, kOpen),
      owners_(cnf.variables + 1),
      sizes_(cnf.variables + 1) {}

std::vector<Variables> Split::parts(const Variables& auxiliary) {
    Marks is_auxiliary(0);
    std::swap(is_auxiliary, layout.variable_marks);
    is_auxiliary.assign(auxiliary);
    for (uint32_t v : auxiliary) layout.local[v] = 0;
    layout.clause_marks.clear();
    std::vector<Variables> found;
    for (uint32_t start : auxiliary) {
        if (layout.local[start]++ || layout.around(start).empty()) continue;
        Variables part{start};
        for (size_t i = 0; i < part.size(); ++i) {
            layout.work += 4 * layout.around(part[i]).size();
            for (uint32_t c : layout.around(part[i]))
                if (layout.clause_marks.add(c))
                    for (Lit l : layout.clauses[c])
                        if (is_auxiliary.has(variable(l)) && !layout.local[variable(l)]++)
                            part.push_back(variable(l));
        }
        found.push_back(std::move(part));
    }
    std::swap(is_auxiliary, layout.variable_marks);
    return found;
}

// Outside one part, it only stands for another variable, as a counter's first cell does.
bool Split::is_copy(uint32_t v, const Variables& holder, const Mask& mask) const {
    uint32_t part = 0, original = 0;
    for (uint32_t c : layout.around(v)) {
        Span clause = layout.clauses[c];
        if (!holder[c] && clause.size() != 2) return false;
        uint32_t& only = holder[c] ? part : original;
        uint32_t here = holder[c] ? holder[c] : variable(clause[0]) ^ variable(clause[1]) ^ v;
        if (only && only != here) return false;
        only = here;
    }
    return part && original && !mask[original] && !layout.with(2 * v + 1).empty();
}

// Adds the variables that a part surrounds: one with all their clauses, or, where inputs occur with
// one sign, with clauses of both signs.
void Split::close(Mask& mask, bool one_directional) {
    for (int round = 0, grown = 1; grown && round < kClosingRounds; ++round) {
        Variables members, holder(layout.clauses.size());
        for (uint32_t v = 1; v <= layout.variables; ++v)
            if (mask[v]) members.push_back(v);
        for (const Variables& part : parts(members))
            for (uint32_t v : part)
                for (uint32_t c : layout.around(v)) holder[c] = part[0];
        grown = 0;
        Marks& touched = layout.variable_marks;
        for (uint32_t v = 1; v <= layout.variables; ++v) {
            if (mask[v] || roles_[v] == kProblem || layout.with(2 * v).empty()) continue;
            touched.clear();
            uint32_t kinds = 0;
            for (uint32_t c : layout.with(2 * v)) kinds += touched.add(holder[c]);
            bool both = false;
            for (uint32_t c : layout.with(2 * v + 1)) {
                both |= holder[c] && touched.has(holder[c]);
                kinds += !touched.has(holder[c]);
            }
            if ((both && (one_directional || kinds == 1)) || is_copy(v, holder, mask))
                grown = mask[v] = 1;
        }
        layout.work += 2 * layout.clauses.items.size();
    }
}

void Split::propose_parts(const Mask& mask) {
    Variables members;
    for (uint32_t v = 1; v <= layout.variables; ++v)
        if (mask[v]) members.push_back(v);
    candidates_ = {};
    for (const Variables& part : parts(members)) {
        uint32_t first = uint32_t(candidates_.members.size());
        candidates_.members.insert(candidates_.members.end(), part.begin(), part.end());
        candidates_.stretches.push_back({first, first + uint32_t(part.size())});
    }
}

void Split::propose(Hint hint) {
    taken_ = 0;
    candidates_ = {};
    bool unsettled = false;
    for (uint32_t v = 1; v <= layout.variables; ++v)
        unsettled |= !owners_[v] && roles_[v] != kProblem && !layout.around(v).empty();
    if (!unsettled) return;
    if (hint == Hint::kVariableRuns || hint == Hint::kClauseRuns) {
        candidates_ = (hint == Hint::kClauseRuns ? runs_of_clauses : runs_of_variables)(layout);
        return;
    }
    bool by_cells = hint == Hint::kSoleOutputs || hint == Hint::kOutputs;
    if (by_cells && !outputs_) outputs_ = cell_outputs(layout);
    auto is_long = [&](uint32_t c) { return layout.clauses[c].size() >= kLongClause; };
    auto is_proposed = [&](uint32_t v) -> bool {
        Span around = layout.around(v);
        switch (hint) {
            case Hint::kSoleOutputs:
                return outputs_->sole[v];
            case Hint::kOutputs:
                return outputs_->any[v];
            case Hint::kLinks:
                return is_link(layout, v);
            default:
                return std::none_of(around.begin(), around.end(), is_long);
        }
    };
    Mask mask(layout.variables + 1);
    for (uint32_t v = 1; v <= layout.variables; ++v)
        mask[v] = owners_[v] || (roles_[v] != kProblem && is_proposed(v));
    if (by_cells) close(mask, hint == Hint::kSoleOutputs);
    propose_parts(mask);
}

// It holds no variable of the problem, and of each accepted block all or nothing.
bool Split::fits(Span auxiliary) {
    uint64_t owned = 0, owed = 0, hash = 0;
    layout.variable_marks.clear();
    for (uint32_t v : auxiliary) {
        ++layout.work;
        if (roles_[v] == kProblem) return false;
        hash += mix(v);
        if (!owners_[v]) continue;
        ++owned;
        if (layout.variable_marks.add(owners_[v])) owed += sizes_[owners_[v]];
    }
    return owned == owed && owned < auxiliary.size() && tried_.insert(hash).second;
}

Variables Split::next() {
    while (taken_ < candidates_.stretches.size())
        if (Span candidate = candidates_[taken_++]; fits(candidate))
            return {candidate.begin(), candidate.end()};
    return {};
}

bool Split::accept(const EncodingBlock& block, bool firm, const std::vector<Lit>& exclusive) {
    auto inputs = Span(&block.names[1], &block.names[1] + block.inputs);
    if (std::any_of(inputs.begin(), inputs.end(), [&](uint32_t v) { return owners_[v]; }))
        return false;
    uint32_t name = block.names.back();
    for (uint32_t v = block.inputs + 1; v <= block.variables(); ++v) owners_[block.names[v]] = name;
    sizes_[name] = block.variables() - block.inputs;

    auto is_own = [&](Lit literal) { return owners_[variable(literal)] == name; };
    auto is_outer_pair = [&](uint32_t c) {
        Span clause = layout.clauses[c];
        return clause.size() == 2 && std::none_of(clause.begin(), clause.end(), is_own);
    };
    for (uint32_t v : inputs) roles_[v] = std::max(roles_[v], firm ? kProblem : kInput);
    // An at-most-one goes on only through a literal whose negation excludes others in turn.
    for (Lit local : exclusive) {
        uint32_t v = block.names[variable(local)];
        Span with = layout.with(2 * v + (local & 1));
        if (std::none_of(with.begin(), with.end(), is_outer_pair)) roles_[v] = kProblem;
    }
    return true;
}

Variables Split::enclosed(const Variables& auxiliary) {
    EncodingBlock block(layout, auxiliary, false);
    layout.variable_marks.assign(block.names);
    auto is_member = [&](Lit literal) { return layout.variable_marks.has(variable(literal)); };
    Variables found;
    for (uint32_t i = 1; i <= block.inputs; ++i) {
        uint32_t v = block.names[i];
        // An unused output may also follow straight from an input.
        bool pure = layout.with(2 * v).empty() || layout.with(2 * v + 1).empty();
        auto is_inside = [&](uint32_t c) {
            Span clause = layout.clauses[c];
            return layout.clause_marks.has(c) ||
                   (pure && std::all_of(clause.begin(), clause.end(), is_member));
        };
        if (std::all_of(layout.around(v).begin(), layout.around(v).end(), is_inside))
            found.push_back(v);
    }
    return found;
}

Variables Split::satellites(const Variables& auxiliary) {
    EncodingBlock block(layout, auxiliary, false);
    // By variable: 0 for the block's own, else the variable from which a search first met it.
    Marks& met = layout.variable_marks;
    Variables& source = layout.local;
    met.assign(block.names);
    for (uint32_t v : block.names) source[v] = 0;
    // False if the part is large, or leads anywhere but to the inputs.
    auto gather = [&](Variables& part) {
        for (size_t i = 0; i < part.size(); ++i) {
            if (roles_[part[i]] != kOpen) return false;
            for (uint32_t c : layout.around(part[i]))
                for (Lit literal : layout.clauses[c]) {
                    uint32_t v = variable(literal);
                    ++layout.work;
                    if (met.add(v)) source[v] = part[0], part.push_back(v);
                    if (part.size() > kLargestSatellite) return false;
                    if (source[v] && source[v] != part[0]) return false;
                }
        }
        return true;
    };
    Variables found, part;
    for (uint32_t i = 1; i <= block.inputs; ++i)
        for (uint32_t c : layout.around(block.names[i]))
            for (Lit literal : layout.clauses[c]) {
                uint32_t v = variable(literal);
                ++layout.work;
                if (!met.add(v)) continue;
                part = {source[v] = v};
                if (gather(part)) found.insert(found.end(), part.begin(), part.end());
            }
    return found;
}

Cnf Split::without(const Variables& auxiliary) {
    layout.clause_marks.clear();
    for (uint32_t v : auxiliary)
        for (uint32_t c : layout.around(v)) layout.clause_marks.add(c);
    Cnf rest(layout.variables);
    for (uint32_t c = 0; c < layout.clauses.size(); ++c)
        if (!layout.clause_marks.has(c)) rest.clauses.append(layout.clauses[c]);
    return rest;
}

}  // namespace symssc::recovery
