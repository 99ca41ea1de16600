#include "stable_sets/transport.hpp"

#include <algorithm>

namespace symssc {

namespace {

// Far from any model every choice is poor, so only this many of the shortest are compared.
constexpr size_t kCandidates = 64;
// A descent ends after this many passes in a row that only moved faults about.
constexpr uint32_t kIdlePasses = 20;
constexpr uint64_t kPasses = 60, kWork = 4'000'000;

// A point and what it violates. A clause is one fault, and a linear constraint as many as its
// heaviest weight goes into what it lacks.
class Faults {
public:
    Faults(const Index& index, Point start)
        : point(std::move(start)), index_(index), linear_(index.linear), lost_(linear_.size()) {
        for (uint32_t t = 0; t < linear_.owner.size(); ++t)
            if (!holds(point, linear_.literal(t))) lost_[linear_.owner[t]] += linear_.weights[t];
    }

    // How many more faults there are once a false literal is made true.
    double rise(Lit literal) const {
        heed_signals();
        double total = double(depending_on(literal ^ 1) - depending_on(literal));
        for (Lit sign : {literal, literal ^ 1}) {
            for (uint32_t t : linear_.terms_of[sign]) {
                uint32_t c = linear_.owner[t];
                const Weight& weight = linear_.weights[t];
                total += faults(c, sign == literal ? lost_[c] - weight : lost_[c] + weight) -
                         faults(c, lost_[c]);
            }
        }
        return total;
    }

    void make_true(Lit literal) {
        point[variable(literal)] ^= 1;
        for (uint32_t t : linear_.terms_of[literal]) lost_[linear_.owner[t]] -= linear_.weights[t];
        for (uint32_t t : linear_.terms_of[literal ^ 1])
            lost_[linear_.owner[t]] += linear_.weights[t];
    }

    // Binary clauses may be many, so their listing stops at about `most`.
    Lists falsified_clauses(size_t most) const {
        Lists found;
        auto is_true = [&](Lit literal) { return holds(point, literal); };
        for (const Lit& unit : index_.units)
            if (!is_true(unit)) found.append({&unit, &unit + 1});
        for (uint32_t v = 1; v < point.size() && found.size() < most; ++v) {
            Lit literal = true_literal(point, v) ^ 1;
            for (Lit partner : index_.partners[literal]) {
                Lit pair[2] = {literal, partner};
                if (literal < partner && !is_true(partner)) found.append({pair, pair + 2});
            }
        }
        for (uint32_t c = 0; c < index_.longs.size(); ++c)
            if (std::none_of(index_.longs[c].begin(), index_.longs[c].end(), is_true))
                found.append(index_.longs[c]);
        for (uint32_t c = 0; c < linear_.size(); ++c)
            if (linear_.slacks[c] < lost_[c]) found.append(shortest_clause(c));
        return found;
    }

    Point point;

private:
    double faults(uint32_t c, const Weight& lost) const {
        if (!(linear_.slacks[c] < lost)) return 0;
        return std::ceil((lost - linear_.slacks[c]).over(linear_.heaviest[c]));
    }

    // The clauses holding the literal in which no other literal is true.
    int64_t depending_on(Lit literal) const {
        int64_t count = std::binary_search(index_.units.begin(), index_.units.end(), literal);
        for (Lit partner : index_.partners[literal]) count += !holds(point, partner);
        auto helps = [&](Lit other) { return other != literal && holds(point, other); };
        for (uint32_t c : index_.occurrences[literal])
            count += std::none_of(index_.longs[c].begin(), index_.longs[c].end(), helps);
        return count;
    }

    // Of a violated constraint, the heaviest false literals, until they outweigh its slack.
    std::vector<Lit> shortest_clause(uint32_t c) const {
        std::vector<uint32_t> terms;
        for (uint32_t t = linear_.first_term(c); t < linear_.end_term(c); ++t)
            if (!holds(point, linear_.literal(t))) terms.push_back(t);
        std::stable_sort(terms.begin(), terms.end(), [&](uint32_t a, uint32_t b) {
            return linear_.weights[b] < linear_.weights[a];
        });
        std::vector<Lit> clause;
        for (Weight sum; !(linear_.slacks[c] < sum);
             sum += linear_.weights[terms[clause.size() - 1]])
            clause.push_back(linear_.literal(terms[clause.size()]));
        return clause;
    }

    const Index& index_;
    const InequalityIndex& linear_;
    std::vector<Weight> lost_;  // by constraint: the weight of its false literals
};

// Each variable takes the value that the constraints need more, each by the share of its weight
// that must be true.
Point needed_values(const Cnf& cnf) {
    const Index& index = cnf.index();
    const InequalityIndex& linear = index.linear;
    auto need = [&](Lit literal) {
        double total = index.partners[literal].size() / 2.0;
        for (uint32_t c : index.occurrences[literal]) total += 1.0 / index.longs[c].size();
        for (uint32_t t : linear.terms_of[literal]) {
            const Weight& bound = linear.bounds[linear.owner[t]];
            total += bound.over(bound + linear.slacks[linear.owner[t]]);
        }
        return total;
    };
    Point point(cnf.variables + 1, 0);
    for (uint32_t v = 1; v <= cnf.variables; ++v) point[v] = need(2 * v) > need(2 * v + 1);
    return point;
}

}  // namespace

std::optional<std::vector<Lit>> transport_clause(const Cnf& cnf, const Point& point) {
    if (cnf.index().has_empty_clause) return std::vector<Lit>();
    Faults faults(cnf.index(), point);
    Lists falsified = faults.falsified_clauses(kCandidates);
    if (!falsified.size()) return std::nullopt;
    std::vector<std::pair<uint32_t, uint32_t>> by_length;
    for (uint32_t i = 0; i < falsified.size(); ++i) by_length.emplace_back(falsified[i].size(), i);
    std::sort(by_length.begin(), by_length.end());
    by_length.resize(std::min(by_length.size(), kCandidates));

    Span best = falsified[by_length[0].second];
    double least_rise = HUGE_VAL;
    for (size_t i = 0; i < by_length.size() && by_length.size() > 1; ++i) {
        Span clause = falsified[by_length[i].second];
        double rise = -HUGE_VAL;
        for (size_t k = 0; k < clause.size() && rise < least_rise; ++k)
            rise = std::max(rise, faults.rise(clause[k]));
        if (rise < least_rise) least_rise = rise, best = clause;
    }
    return std::vector<Lit>(best.begin(), best.end());
}

Point local_minimum(const Cnf& cnf, uint64_t seed) {
    Faults faults(cnf.index(), needed_values(cnf));
    Random random(seed);
    auto is_true = [&](Lit literal) { return holds(faults.point, literal); };
    // Each pass flips a literal of each falsified clause. The passes are bounded in number: a long
    // constraint needs one for each flip, and rounding could make a circle look like a descent.
    uint64_t most = std::min<uint64_t>(cnf.variables, kPasses + kWork / (cnf.index().size() + 1));
    for (uint32_t pass = 0, idle = 0; idle < kIdlePasses && pass <= most; ++pass, ++idle) {
        Lists falsified = faults.falsified_clauses(SIZE_MAX);
        for (uint32_t c = 0; c < falsified.size(); ++c) {
            if (std::any_of(falsified[c].begin(), falsified[c].end(), is_true)) continue;
            Lit best = 0;
            double least_rise = 0;
            uint32_t ties = 0;
            for (Lit literal : falsified[c]) {
                double rise = faults.rise(literal);
                if (rise < least_rise) least_rise = rise, ties = 0;
                if (rise == least_rise && !random.below(++ties)) best = literal;
            }
            if (best) faults.make_true(best);
            if (least_rise < 0) idle = 0;
        }
    }
    return faults.point;
}

}  // namespace symssc
