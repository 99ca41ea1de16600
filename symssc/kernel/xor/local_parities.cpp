#include "xor/local_parities.hpp"

#include <algorithm>
#include <bitset>

namespace symssc {

namespace {

// Every assignment of a scope is tried, and may need a line in the certificate.
constexpr uint32_t kMaxScope = 8;

using Scope = std::vector<uint32_t>;
using Table = std::bitset<1 << kMaxScope>;

template <class Visit>
bool all_clauses_with(const Index& index, uint32_t v, uint64_t& work, Visit visit) {
    for (Lit literal : {2 * v, 2 * v + 1}) {
        for (Lit partner : index.partners[literal])
            if (Lit pair[2] = {literal, partner}; work += 6, !visit(Span(pair, pair + 2)))
                return false;
        for (uint32_t c : index.occurrences[literal])
            if (work += 3 * index.longs[c].size(), !visit(index.longs[c])) return false;
    }
    return true;
}

size_t place_in(const Scope& scope, Lit literal) {
    return size_t(std::find(scope.begin(), scope.end(), variable(literal)) - scope.begin());
}

// By assignment of the scope: whether it satisfies the clauses that lie within the scope.
Table models_within(const Index& index, const Scope& scope, uint64_t& work) {
    static const std::vector<Table> is_true = [] {
        std::vector<Table> tables(kMaxScope);
        for (uint32_t at = 0; at < kMaxScope; ++at)
            for (uint32_t a = 0; a < 1 << kMaxScope; ++a) tables[at][a] = a >> at & 1;
        return tables;
    }();
    Table models = ~Table();
    for (uint32_t v : scope)
        all_clauses_with(index, v, work, [&](Span clause) {
            Table satisfying;
            for (Lit literal : clause) {
                size_t at = place_in(scope, literal);
                if (at == scope.size()) return true;
                satisfying |= literal & 1 ? ~is_true[at] : is_true[at];
            }
            models &= satisfying;
            return true;
        });
    return models;
}

// Adds a vector to a basis in which each has its own top bit, unless it depends on the basis.
bool extends(std::vector<uint32_t>& basis, uint32_t vector) {
    for (uint32_t known : basis) vector = std::min(vector, vector ^ known);
    if (vector) basis.push_back(vector);
    return vector;
}

}  // namespace

std::vector<LocalParity> local_parities(const Index& index, uint32_t first, uint32_t stop,
                                        uint64_t& work) {
    std::vector<LocalParity> found;
    for (uint32_t v = first; v < stop; ++v) {
        Scope scope;
        bool is_local = all_clauses_with(index, v, work, [&](Span clause) {
            for (Lit literal : clause) {
                if (place_in(scope, literal) == scope.size()) scope.push_back(variable(literal));
                if (scope.size() > kMaxScope) return false;
            }
            return true;
        });
        if (!is_local || scope.empty()) continue;
        std::sort(scope.begin(), scope.end());
        Table models = models_within(index, scope, work);
        uint32_t count = 1 << scope.size(), origin = 0;
        while (origin < count && !models[origin]) ++origin;
        std::vector<uint32_t> differences, masks, basis;
        for (uint32_t a = origin; a < count && differences.size() < scope.size(); ++a)
            if (models[a]) extends(differences, a ^ origin);
        work += 50 + 2 * count;
        if (differences.size() == scope.size()) continue;
        for (uint32_t mask = 1; mask < count; ++mask) {
            auto changes = [&](uint32_t difference) { return __builtin_parity(mask & difference); };
            if (std::none_of(differences.begin(), differences.end(), changes))
                masks.push_back(mask);
        }
        std::stable_sort(masks.begin(), masks.end(), [](uint32_t a, uint32_t b) {
            return __builtin_popcount(a) < __builtin_popcount(b);
        });
        for (uint32_t mask : masks) {
            if (!extends(basis, mask)) continue;
            LocalParity& parity = found.emplace_back();
            parity.odd = __builtin_parity(mask & origin);
            for (size_t at = 0; at < scope.size(); ++at)
                (mask >> at & 1 ? parity.variables : parity.others).push_back(scope[at]);
        }
    }
    return found;
}

}  // namespace symssc
