#include "formula/inequalities.hpp"

namespace symssc {

namespace {

// The same for every order of the terms.
uint64_t hash_of_terms(const Inequalities& from, uint32_t constraint, Span literals) {
    uint64_t hash = from.bounds[constraint].hash();
    for (uint32_t i = 0; i < literals.size(); ++i)
        hash += mix(from.weights[from.first_term(constraint) + i].hash() + literals[i]);
    return hash;
}

}  // namespace

void Inequalities::append(const Inequalities& others, uint32_t constraint) {
    for (uint32_t t = others.first_term(constraint); t < others.end_term(constraint); ++t)
        add_term(others.literal(t), others.weights[t]);
    close(others.bounds[constraint]);
}

InequalityIndex::InequalityIndex(const Inequalities& given, uint32_t literal_count) {
    for (uint32_t c = 0; c < given.size(); ++c) {
        Weight total, most;
        for (uint32_t t = given.first_term(c); t < given.end_term(c); ++t) {
            total += given.weights[t];
            most = std::max(most, given.weights[t]);
        }
        has_contradiction |= total < given.bounds[c];
        if (total < given.bounds[c] || given.bounds[c] == 0 || has(given, c, given.literals[c]))
            continue;
        by_hash_.emplace(hash_of_terms(given, c, given.literals[c]), size());
        owner.insert(owner.end(), given.literals[c].size(), size());
        slacks.push_back(total - given.bounds[c]);
        heaviest.push_back(most);
        append(given, c);
    }
    terms_of = Lists::gather(literal_count, [&](auto add) {
        for (uint32_t t = 0; t < owner.size(); ++t) add(literal(t), t);
    });
}

bool InequalityIndex::has(const Inequalities& from, uint32_t constraint, Span renamed) const {
    auto equals = [&](const std::pair<const uint64_t, uint32_t>& entry) {
        Span held = literals[entry.second];
        if (held.size() != renamed.size() || !(bounds[entry.second] == from.bounds[constraint]))
            return false;
        for (uint32_t i = 0; i < renamed.size(); ++i) {
            const Lit* at = std::lower_bound(held.begin(), held.end(), renamed[i]);
            if (at == held.end() || *at != renamed[i]) return false;
            const Weight& weight = weights[size_t(at - literals.items.data())];
            if (!(weight == from.weights[from.first_term(constraint) + i])) return false;
        }
        return true;
    };
    auto [first, last] = by_hash_.equal_range(hash_of_terms(from, constraint, renamed));
    return std::any_of(first, last, equals);
}

}  // namespace symssc
