#include "cutting_planes/relaxation.hpp"

#include <algorithm>

namespace symssc {

namespace {

// Counts for a literal beside its value, so that of two equally heavy cliques the larger wins.
constexpr double kPresence = 1e-6;
// A pass grows this many cliques from one literal. Those that it misses turn up at a later point.
constexpr int kTries = 3;
// With more rivals than this, a literal's further cliques are not worth their search.
constexpr uint32_t kFewRivals = 24;
// Keeps the test for gates linear in the formula.
constexpr uint32_t kMostFanOut = 200;

}  // namespace

Relaxation::Relaxation(SharedCnf cnf, Fractions needs, uint64_t probing)
    : state(std::move(cnf)),
      needs_(std::move(needs)),
      clause_given_(state.index.longs.size(), 0),
      met_at_(needs_.size()),
      near_(needs_.size()),
      inside_(needs_.size()),
      covered_(needs_.size()),
      keeps_(needs_.size()) {
    uint32_t open = 0, gates = 0;
    for (uint32_t c = 0; c < state.index.longs.size(); ++c) {
        clause_given_[c] = state.satisfied(c);
        if (clause_given_[c]) continue;
        ++open;
        if (defines_gate(state.index.longs[c])) {
            ++gates;
            continue;
        }
        for (Lit literal : state.index.longs[c])
            needs_[literal] = std::max(needs_[literal], 1.0 / state.open_count(c));
    }
    for (Lit literal = 2; literal < needs_.size(); literal += 2) columns += is_column(literal);
    gate_share = double(gates) / std::max(open, 1u);
    find_exclusions(probing);
    state.work += 2 * state.index.size();
}

// Just one literal excludes all others. Its variable is then an output, which can always
// satisfy the clause, so the clause asks for nothing.
bool Relaxation::defines_gate(Span clause) {
    inside_.assign(clause);
    uint32_t outputs = 0;
    for (Lit literal : clause) {
        Span partners = state.index.partners[literal ^ 1];
        if (partners.size() + 1 < clause.size() || partners.size() > kMostFanOut) continue;
        uint32_t met = 1;
        for (Lit partner : partners) met += inside_.has(partner ^ 1);
        outputs += met == clause.size();
        state.work += partners.size() / 2;
    }
    return outputs == 1;
}

void Relaxation::find_exclusions(uint64_t probing) {
    const Lists& partners = state.index.partners;
    std::vector<std::pair<Lit, Lit>> probed;
    size_t root = state.trail().size();
    for (Lit literal = 2; literal < needs_.size() && state.work < probing; ++literal) {
        if (!is_column(literal)) continue;
        bool possible = state.assign(literal);
        std::vector<Lit> implied(state.trail().begin() + root, state.trail().end());
        state.undo(root);
        if (!possible) failed_.push_back(literal);
        if (!possible) continue;
        near_.assign(partners[literal ^ 1]);
        for (Lit other : implied)
            if (other != literal && is_column(other) && !near_.has(other))
                probed.push_back(std::minmax({literal, other ^ 1}));
        state.work += 4 * implied.size();
    }
    std::sort(probed.begin(), probed.end());
    probed.erase(std::unique(probed.begin(), probed.end()), probed.end());
    probing_helped = !probed.empty();
    state.work += 12 * probed.size();
    excluded_ = Lists::gather(needs_.size(), [&](auto add) {
        for (Lit literal = 2; literal < needs_.size(); ++literal)
            if (is_column(literal))
                for (Lit partner : partners[literal ^ 1])
                    if (is_column(partner)) add(literal, partner ^ 1);
        for (auto [a, b] : probed) add(a, b), add(b, a);
    });
}

Fractions Relaxation::centre() const {
    Fractions point(needs_.size(), 0.5);
    for (Lit literal = 2; literal < needs_.size(); literal += 2) {
        // The literal that excludes more gets no more than it needs.
        auto cost = [&](Lit l) { return std::pair(excluded_[l].size(), -needs_[l]); };
        Lit dear = cost(literal) > cost(literal ^ 1) ? literal : literal ^ 1;
        double both = needs_[dear] + needs_[dear ^ 1];
        if (!state.is_free(dear)) point[dear] = state.is_true(dear);
        else if (both > 1)
            point[dear] = std::min(needs_[dear], std::max(0.5, 1 - needs_[dear ^ 1]));
        else if (cost(dear) != cost(dear ^ 1) && !excluded_[dear].empty())
            point[dear] = needs_[dear];
        else point[dear] = std::clamp(0.5, needs_[dear], 1 - needs_[dear ^ 1]);
        point[dear ^ 1] = 1 - point[dear];
    }
    return point;
}

std::vector<Lit> Relaxation::open_literals(uint32_t long_clause) const {
    std::vector<Lit> open;
    for (Lit literal : state.index.longs[long_clause])
        if (state.is_free(literal)) open.push_back(literal);
    return open;
}

// Unlike `excludes_pairwise`, it leaves false literals out, and knows exclusions found by probing.
Lists Relaxation::exactly_ones() {
    exactly_ones_ = {};
    for (uint32_t c = 0; c < state.index.longs.size(); ++c) {
        if (state.satisfied(c)) continue;
        std::vector<Lit> clause = open_literals(c);
        inside_.assign(clause);
        auto excludes_others = [&](Lit literal) {
            if (excluded_[literal].size() + 1 < clause.size()) return false;
            size_t met = 1;
            for (Lit other : excluded_[literal]) met += inside_.has(other);
            state.work += excluded_[literal].size();
            return met == clause.size();
        };
        state.work += 10 + clause.size();
        if (std::all_of(clause.begin(), clause.end(), excludes_others))
            exactly_ones_.append(clause);
    }
    Lists found = exactly_ones_;
    for (Lit literal = 2; literal < needs_.size(); literal += 2) {
        inside_.assign(excluded_[literal ^ 1]);
        for (Lit other : excluded_[literal])
            if (literal < other && inside_.has(other ^ 1))
                found.append(std::vector<Lit>{literal, other});
    }
    state.work += excluded_.items.size();
    return found;
}

Lists Relaxation::clauses(const Fractions& point, double most) {
    Lists found;
    for (Lit literal : failed_) found.append(std::vector<Lit>{literal ^ 1});
    failed_.clear();
    for (uint32_t c = 0; c < state.index.longs.size(); ++c) {
        if (clause_given_[c]) continue;
        double sum = 0;
        for (Lit literal : state.index.longs[c]) sum += point[literal];
        clause_given_[c] = sum <= most;
        if (!clause_given_[c]) continue;
        std::vector<Lit> open = open_literals(c);
        if (std::all_of(open.begin(), open.end(), [&](Lit l) { return is_column(l); }))
            found.append(open);
    }
    state.work += state.index.longs.items.size();
    return found;
}

// For each candidate, the weight that a clique with it can gain from the candidates.
void Relaxation::weigh(Span candidates, const Fractions& point) {
    for (Lit literal : candidates) keeps_[literal] = point[literal] + kPresence;
    for (Lit literal : candidates) {
        for (Lit other : excluded_[literal]) keeps_[other] += point[literal] + kPresence;
        state.work += 4 + excluded_[literal].size() / 2;
    }
}

// `near_` holds the literals that the first of two members excludes. Each turn adds the candidate
// that keeps most weight within reach. The clique is emptied once it cannot reach `least`.
void Relaxation::grow(std::vector<Lit>& clique, const Fractions& point, double least) {
    auto weight = [&](Lit literal) { return point[literal] + kPresence; };
    auto for_rivals = [&](Lit literal, auto visit) {
        for (Lit other : excluded_[literal]) visit(other);
        state.work += 4 + excluded_[literal].size() / 2;
    };
    std::vector<Lit> left;
    double held = weight(clique[0]) + weight(clique[1]);
    for_rivals(clique[1], [&](Lit other) {
        if (near_.has(other)) left.push_back(other);
    });
    weigh(left, point);
    while (!left.empty()) {
        auto lighter = [&](Lit a, Lit b) { return keeps_[a] < keeps_[b]; };
        Lit best = *std::max_element(left.begin(), left.end(), lighter);
        if (held + keeps_[best] < least) return clique.clear();
        clique.push_back(best);
        held += weight(best);
        inside_.assign(excluded_[best]);
        state.work += excluded_[best].size() + 3 * left.size();
        auto dropped =
            std::partition(left.begin(), left.end(), [&](Lit l) { return inside_.has(l); });
        for (auto gone = dropped; gone != left.end(); ++gone)
            if (*gone != best) for_rivals(*gone, [&](Lit l) { keeps_[l] -= weight(*gone); });
        left.erase(dropped, left.end());
        for (Lit literal : left) keeps_[literal] -= weight(best);
    }
}

void Relaxation::cover(Span clique) {
    for (Lit literal : clique) met_at_[literal].push_back(met_.size());
    met_.append(clique);
}

// The literals that `first` excludes and has not met in a clique, the most promising first.
std::vector<Lit> Relaxation::seconds(Lit first, const Fractions& point, double least) {
    Span rivals = excluded_[first];
    double reach = point[first];
    for (Lit literal : rivals) reach += point[literal];
    state.work += 10 + 2 * rivals.size();
    if (reach < least) return {};
    covered_.clear();
    for (uint32_t c : met_at_[first]) {
        double weight = 0;
        for (Lit literal : met_[c]) covered_.add(literal), weight += point[literal];
        state.work += met_[c].size();
        // One violated row moves a literal as well as several.
        bool violated = weight > 1 + kPresence && met_[c].size() > 2 && c >= exactly_ones_.size();
        if (violated && rivals.size() > kFewRivals) return {};
    }
    std::vector<Lit> found;
    for (Lit literal : rivals)
        if (!covered_.has(literal)) found.push_back(literal);
    if (found.empty()) return {};
    weigh(rivals, point);
    std::stable_sort(found.begin(), found.end(),
                     [&](Lit a, Lit b) { return keeps_[a] > keeps_[b]; });
    while (!found.empty() && point[first] + keeps_[found.back()] < least) found.pop_back();
    state.work += 8 * found.size();
    return found;
}

Lists Relaxation::cliques(const Fractions& point, double least, Lit& next, uint64_t budget) {
    if (next < 2) {
        next = 2, met_ = {};
        for (auto& list : met_at_) list.clear();
        for (uint32_t c = 0; c < exactly_ones_.size(); ++c) cover(exactly_ones_[c]);
    }
    Lists found;
    for (uint64_t start = state.work; next < needs_.size(); ++next) {
        if (state.work - start > budget) return found;
        Lit first = next;
        // Every heavy clique has a literal of some value, and is met from there.
        if (excluded_[first].empty() || point[first] < kPresence) continue;
        near_.assign(excluded_[first]);
        int tries = kTries;
        for (Lit second : seconds(first, point, least)) {
            if (covered_.has(second)) continue;
            if (!tries--) break;
            std::vector<Lit> clique = {first, second};
            grow(clique, point, least);
            // A pair that is not tight is no more than a binary clause that holds.
            if (clique.size() == 2 && point[first] + point[second] < 1 - kPresence) continue;
            if (clique.empty()) continue;
            for (Lit literal : clique) covered_.add(literal);
            cover(clique);
            std::sort(clique.begin(), clique.end());
            state.work += 30 * clique.size();
            if (cliques_given_.insert(clique).second) found.append(clique);
        }
    }
    next = 0;
    return found;
}

}  // namespace symssc
