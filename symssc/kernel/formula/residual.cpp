#include "formula/residual.hpp"

#include <algorithm>

#include "tunable.hpp"

namespace symssc {

namespace {

// Subsumption is quadratic at worst, so it stops at this multiple of the formula's size.
Tunable kSubsumptionEffort("kSubsumptionEffort", 20);

class Reducer {
public:
    explicit Reducer(const Propagator& state)
        : state_(state),
          index_(state.index),
          alive_(index_.longs.size()),
          gone_(index_.literal_count),
          needs_(index_.linear.bounds) {
        for (uint32_t c = 0; c < alive_.size(); ++c) alive_[c] = !state.satisfied(c);
        for (Lit literal : state.trail()) {
            gone_[literal] = gone_[literal ^ 1] = true;
            for (uint32_t t : index_.linear.terms_of[literal]) supply(t);
        }
    }

    void drop_subsumed() {
        Marks in_clause(index_.literal_count);
        uint64_t work = 0, limit = kSubsumptionEffort * index_.size();
        for (uint32_t c = 0; c < alive_.size() && work < limit; ++c) {
            uint32_t size = state_.open_count(c);
            if (!alive_[c] || size == index_.longs[c].size()) continue;
            in_clause.clear();
            Lit rarest = 0;
            for (Lit literal : index_.longs[c]) {
                if (gone_[literal]) continue;
                in_clause.add(literal);
                if (!rarest ||
                    index_.occurrences[literal].size() < index_.occurrences[rarest].size())
                    rarest = literal;
            }
            work += index_.occurrences[rarest].size();
            for (uint32_t other : index_.occurrences[rarest]) {
                if (!alive_[other] || state_.open_count(other) <= size) continue;
                uint32_t shared = 0;
                for (Lit literal : index_.longs[other]) shared += in_clause.has(literal);
                work += index_.longs[other].size();
                alive_[other] = shared != size;
            }
        }
    }

    std::vector<Lit> drop_pure() {
        std::vector<uint32_t> count(index_.literal_count, 0);
        for (Lit literal = 2; literal < index_.literal_count; ++literal) {
            if (gone_[literal]) continue;
            for (Lit partner : index_.partners[literal]) count[literal] += !gone_[partner];
            for (uint32_t c : index_.occurrences[literal]) count[literal] += alive_[c];
            for (uint32_t t : index_.linear.terms_of[literal])
                count[literal] += Weight() < needs_[index_.linear.owner[t]];
        }
        std::vector<Lit> pure, queue;
        for (Lit literal = 2; literal < index_.literal_count; ++literal)
            if (count[literal] && !count[literal ^ 1]) queue.push_back(literal);
        auto lose = [&](Lit literal) {
            if (!gone_[literal] && !--count[literal]) queue.push_back(literal ^ 1);
        };
        // A whole round is set at once, even a literal whose clauses the round has satisfied,
        // so that the result does not depend on the numbering.
        while (!queue.empty()) {
            size_t round = pure.size();
            for (Lit literal : queue)
                if (!gone_[literal] && count[literal]) pure.push_back(literal);
            queue.clear();
            for (; round < pure.size(); ++round) {
                Lit literal = pure[round];
                assert(!count[literal ^ 1]);
                gone_[literal] = gone_[literal ^ 1] = true;
                for (Lit partner : index_.partners[literal]) lose(partner);
                for (uint32_t c : index_.occurrences[literal]) {
                    if (!alive_[c]) continue;
                    alive_[c] = false;
                    for (Lit other : index_.longs[c]) lose(other);
                }
                for (uint32_t t : index_.linear.terms_of[literal])
                    if (supply(t))
                        for (Lit other : index_.linear.literals[index_.linear.owner[t]])
                            lose(other);
            }
        }
        return pure;
    }

    SharedCnf formula() const {
        auto cnf = std::make_shared<Cnf>(state_.cnf->variables);
        Lists& clauses = cnf->clauses;
        clauses.items.reserve(index_.size());
        for (uint32_t c = 0; c < alive_.size(); ++c) {
            if (!alive_[c]) continue;
            for (Lit literal : index_.longs[c])
                if (!gone_[literal]) clauses.items.push_back(literal);
            clauses.close();
            assert(clauses[clauses.size() - 1].size() > 1);  // or propagation had not ended
        }
        for (Lit literal = 2; literal < index_.literal_count; ++literal) {
            if (gone_[literal]) continue;
            for (Lit partner : index_.partners[literal]) {
                if (partner < literal || gone_[partner]) continue;
                clauses.items.push_back(literal);
                clauses.items.push_back(partner);
                clauses.close();
            }
        }
        for (uint32_t c = 0; c < needs_.size(); ++c)
            if (Weight() < needs_[c]) append_rest(c, *cnf);
        return cnf;
    }

private:
    // Counts a true term towards its constraint's bound. Returns whether that has just met it.
    bool supply(uint32_t term) {
        Weight& need = needs_[index_.linear.owner[term]];
        if (need == 0) return false;
        need -= Weight(std::min(need, index_.linear.weights[term]));
        return need == 0;
    }

    // What remains of a linear constraint; as a clause, if it has become one.
    void append_rest(uint32_t constraint, Cnf& cnf) const {
        const Inequalities& linear = index_.linear;
        Inequalities rest;
        for (uint32_t t = linear.first_term(constraint); t < linear.end_term(constraint); ++t)
            if (!gone_[linear.literal(t)]) rest.add_term(linear.literal(t), linear.weights[t]);
        rest.close(needs_[constraint]);
        auto too_light = [&](const Weight& weight) { return weight < needs_[constraint]; };
        if (std::any_of(rest.weights.begin(), rest.weights.end(), too_light))
            cnf.linear.append(rest, 0);
        else cnf.clauses.append(rest.literals[0]);
    }

    const Propagator& state_;
    const Index& index_;
    std::vector<uint8_t> alive_, gone_;
    std::vector<Weight> needs_;  // by linear constraint: what its true literals leave of its bound
};

}  // namespace

Residual residual(const Propagator& state, bool drop_pure) {
    assert(state.consistent());
    Reducer reducer(state);
    reducer.drop_subsumed();
    std::vector<Lit> pure = drop_pure ? reducer.drop_pure() : std::vector<Lit>();
    bool unchanged = pure.empty() && state.trail().empty();
    return {unchanged ? state.cnf : reducer.formula(), std::move(pure)};
}

std::vector<SharedCnf> falsified_components(const SharedCnf& cnf, const Point& point, size_t most) {
    if (cnf->linear.size()) return std::vector<SharedCnf>(!cnf->satisfied_by(point), cnf);
    const Lists& clauses = cnf->clauses;
    auto anchor = [&](uint32_t c) { return clauses[c].empty() ? 0 : variable(clauses[c][0]); };
    UnionFind parts(cnf->variables + 1);
    std::vector<uint32_t> roots;
    for (uint32_t c = 0; c < clauses.size(); ++c) {
        bool satisfied = false;
        for (Lit literal : clauses[c]) {
            parts.unite(anchor(c), variable(literal));
            satisfied |= holds(point, literal);
        }
        if (!satisfied) roots.push_back(anchor(c));
    }
    for (uint32_t& root : roots) root = parts.find(root);
    std::sort(roots.begin(), roots.end(), [&](uint32_t a, uint32_t b) {
        return std::pair(parts.size(a), a) < std::pair(parts.size(b), b);
    });
    roots.erase(std::unique(roots.begin(), roots.end()), roots.end());
    if (roots.size() == 1 && roots[0] && parts.size(roots[0]) == cnf->variables) return {cnf};

    std::vector<SharedCnf> components;
    std::vector<Cnf*> owner(cnf->variables + 1, nullptr);
    for (uint32_t root : roots) {
        if (components.size() < std::max<size_t>(most, 1))
            components.push_back(std::make_shared<Cnf>(cnf->variables));
        owner[root] = components.back().get();
    }
    for (uint32_t c = 0; c < clauses.size(); ++c)
        if (Cnf* component = owner[parts.find(anchor(c))]) component->clauses.append(clauses[c]);
    return components;
}

std::vector<std::pair<SharedCnf, std::vector<uint32_t>>> parts_of(const Cnf& cnf, size_t least) {
    const Lists& clauses = cnf.clauses;
    UnionFind components(cnf.variables + 1);
    for (uint32_t c = 0; c < clauses.size(); ++c)
        for (Lit literal : clauses[c]) components.unite(variable(clauses[c][0]), variable(literal));
    std::vector<std::pair<SharedCnf, std::vector<uint32_t>>> parts;
    parts.emplace_back(std::make_shared<Cnf>(0), 0);
    std::vector<uint32_t> part_of(cnf.variables + 1, UINT32_MAX), name(cnf.variables + 1);
    for (uint32_t v = 1; v <= cnf.variables; ++v) {
        uint32_t root = components.find(v);
        if (part_of[root] == UINT32_MAX) {
            if (parts.back().first->variables >= least)
                parts.emplace_back(std::make_shared<Cnf>(0), 0);
            part_of[root] = uint32_t(parts.size() - 1);
            parts.back().first->variables += components.size(root);
        }
        std::vector<uint32_t>& variables = parts[part_of[v] = part_of[root]].second;
        variables.push_back(v), name[v] = uint32_t(variables.size());
    }
    std::vector<Lit> renamed;
    for (uint32_t c = 0; c < clauses.size(); renamed.clear(), ++c) {
        for (Lit literal : clauses[c])
            renamed.push_back(2 * name[variable(literal)] + (literal & 1));
        parts[renamed.empty() ? 0 : part_of[variable(clauses[c][0])]].first->clauses.append(
            renamed);
    }
    return parts;
}

}  // namespace symssc
