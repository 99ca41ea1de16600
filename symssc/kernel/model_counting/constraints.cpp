#include "model_counting/constraints.hpp"

#include <algorithm>
#include <stdexcept>

namespace symssc::models {

void Constraints::add(Kind kind, std::vector<Lit> members) {
    std::sort(members.begin(), members.end());
    for (Lit literal : members) push(literal);
    close(kind);
}

void Constraints::reserve_like(const Constraints& other) {
    literals.items.reserve(other.weights.size()), weights.reserve(other.weights.size());
    literals.starts.reserve(other.size() + 1);
    kinds.reserve(other.size()), bounds.reserve(other.size());
}

std::vector<Component> components(const Constraints& formula) {
    UnionFind joined(formula.variables + 1);
    std::vector<uint32_t> renamed(formula.variables + 1, 0), place(formula.variables + 1, 0);
    auto anchor = [&](uint32_t c) {
        return formula.literals[c].empty() ? 0 : variable(formula.literals[c][0]);
    };
    for (uint32_t c = 0; c < formula.size(); ++c)
        for (Lit literal : formula.literals[c])
            joined.unite(anchor(c), variable(literal)), renamed[variable(literal)] = 1;
    std::vector<Component> parts;
    auto part_of = [&](uint32_t v) -> Component& {
        uint32_t& at = place[joined.find(v)];
        if (!at) parts.emplace_back(), at = uint32_t(parts.size());
        return parts[at - 1];
    };
    for (uint32_t v = 1; v <= formula.variables; ++v) {
        if (!renamed[v]) continue;
        Component& part = part_of(v);
        part.variables.push_back(v);
        part.constraints.hidden.push_back(formula.hidden[v]);
        renamed[v] = ++part.constraints.variables;
    }
    if (parts.size() == 1) parts[0].constraints.reserve_like(formula);
    for (uint32_t c = 0; c < formula.size(); ++c) {
        Constraints& part = part_of(anchor(c)).constraints;
        Span members = formula.literals[c];
        for (uint32_t i = 0; i < members.size(); ++i)
            part.push(2 * renamed[variable(members[i])] + (members[i] & 1), formula.weight(c, i));
        part.close(formula.kinds[c], formula.bounds[c]);
    }
    return parts;
}

void append_number(std::string& form, uint64_t number) {
    for (; number >= 128; number >>= 7) form.push_back(char(number | 128));
    form.push_back(char(number));
}

std::string to_form(const Constraints& formula) {
    std::string form;
    form.reserve(formula.variables + 2 * formula.weights.size());
    append_number(form, formula.variables);
    for (uint32_t first = 1; first <= formula.variables; first += 7) {
        uint32_t flags = 0;
        for (uint32_t v = first; v < first + 7 && v <= formula.variables; ++v)
            flags |= uint32_t(formula.hidden[v]) << (v - first);
        append_number(form, flags);
    }
    append_number(form, formula.size());
    for (uint32_t c = 0; c < formula.size(); ++c) {
        Span members = formula.literals[c];
        append_number(form, 8 * uint64_t(members.size()) + formula.kinds[c]);
        if (formula.kinds[c] >= kXor) append_number(form, formula.bounds[c]);
        for (uint32_t i = 0; i < members.size(); ++i) {
            append_number(form, members[i] - (i ? members[i - 1] | 1 : 1) - 1);
            if (formula.kinds[c] == kLinear) append_number(form, formula.weight(c, i));
        }
    }
    return form;
}

Constraints from_form(const char* form, size_t size) {
    size_t at = 0;
    auto check = [](bool condition) {
        if (!condition) throw std::invalid_argument("not the form of a formula");
    };
    auto below = [&](uint64_t limit) {
        uint64_t number = 0;
        for (int shift = 0;; shift += 7) {
            check(at < size && shift < 63);
            number |= uint64_t(form[at] & 127) << shift;
            if (!(form[at++] & 128)) return check(number < limit), number;
        }
    };
    Constraints formula(uint32_t(below(std::min<uint64_t>(7 * size, 1 << 29))));
    for (uint32_t v = 1, flags = 0; v <= formula.variables; ++v, flags >>= 1) {
        if (v % 7 == 1) flags = uint32_t(below(128));
        formula.hidden[v] = flags & 1;
    }
    formula.literals.items.reserve(size), formula.weights.reserve(size);
    for (uint64_t left = below(size); left; --left) {
        uint64_t head = below(8 * size);
        check(head % 8 <= kLinear);
        Kind kind = Kind(head % 8);
        int64_t bound = kind < kXor ? 0 : below(kind == kXor ? 2 : kMostWeight), total = 0;
        for (Lit literal = 0; head >= 8; head -= 8) {
            literal = (literal | 1) + 1 + Lit(below(formula.literal_count() - (literal | 1) - 1));
            int64_t weight = kind == kLinear ? below(kMostWeight - total) : 1;
            check(weight > 0 && !(kind == kXor && literal & 1));
            formula.push(literal, weight);
            total += weight;
        }
        formula.close(kind, bound);
    }
    check(at == size);
    return formula;
}

}  // namespace symssc::models
