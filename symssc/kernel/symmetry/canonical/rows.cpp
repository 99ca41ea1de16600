#include "symmetry/canonical/rows.hpp"

#include <cmath>
#include <map>
#include <set>
#include <tuple>
#include <utility>

namespace symssc::canonical {

namespace {

// Jeroslow and Wang's: the more the formula wants a literal, the more often it is true.
double demand(const Index& index, Lit literal) {
    double total = index.partners[literal].size() / 4.0;
    for (uint32_t c : index.occurrences[literal])
        total += std::ldexp(1, -int(index.longs[c].size()));
    for (uint32_t t : index.linear.terms_of[literal]) {
        uint32_t c = index.linear.owner[t];
        total +=
            index.linear.slacks[c] < index.linear.weights[t] + index.linear.weights[t] ? 1 : 0.01;
    }
    return total;
}

class Builder {
public:
    Builder(const Cnf& cnf, const Group& group, const Factors& factors)
        : index_(cnf.index()), elements_(cnf.variables + 1), orbits_(cnf.variables + 1) {
        for (const Permutation& generator : group.generators)
            for (Move move : generator) orbits_.unite(variable(move.from), variable(move.to));
        std::set<uint32_t> moved;
        for (const Permutation& generator : group.generators)
            for (Move move : generator) moved.insert(variable(move.from));
        moved_.assign(moved.begin(), moved.end());
        for (const Star& star : factors.stars) {
            uint32_t first = uint32_t(places_.size());
            for (uint32_t p = 0; p < star.size(); ++p) places_.push_back({&star, p});
            if (star.size() == factors.stars[0].size()) wide_ = uint32_t(places_.size());
            for (uint32_t v : moved_)
                for (uint32_t p : elements_of(star, v)) elements_[v].push_back(first + p);
        }
    }

    Rows rows(Span shown) {
        Rows rows;
        std::vector<int8_t> is_own(elements_.size(), shown.empty() ? -1 : 0);
        for (uint32_t v : shown) is_own[orbits_.find(v)] = 1;
        // A row has the same elements but for its last, which is of a largest factor.
        using Key = std::tuple<size_t, std::vector<uint32_t>, double, size_t, Lit>;
        std::vector<Key> keys;
        signs_.assign(elements_.size(), 0);
        for (uint32_t v : moved_) {
            int8_t& own = is_own[orbits_.find(v)];
            if (own < 0) own = !is_helper(v);
            if (!own) rows.helpers.push_back(2 * v);
            if (!own || signs_[v]) continue;
            double wanted = demand(index_, 2 * v), unwanted = demand(index_, 2 * v + 1);
            size_t kind = keys.size();
            for (Lit literal : alike(2 * v + (wanted > unwanted))) {
                std::vector<uint32_t> elements = elements_[variable(literal)];
                auto last = std::lower_bound(elements.begin(), elements.end(), wide_);
                if (last != elements.begin()) std::rotate(last - 1, last, elements.end());
                keys.emplace_back(elements.size(), elements, -wanted - unwanted, kind, literal);
                rows.involved += double(elements.size());
            }
        }
        std::sort(keys.begin(), keys.end());
        Marks listed(elements_.size());
        for (const auto& [count, elements, weight, kind, first] : keys) {
            uint32_t p = count ? elements.back() : 0;
            for (Lit literal = first; listed.add(variable(literal));
                 literal = swapped(p++, literal)) {
                rows.own.push_back(literal);
                if (!count || !moves_alone(p, literal)) break;
            }
        }
        rows.involved /= double(std::max<size_t>(keys.size(), 1));
        return rows;
    }

private:
    struct Place {
        const Star* star;
        uint32_t element;
    };

    Lit swapped(uint32_t p, Lit literal) const {
        return transposed(*places_[p].star, places_[p].element, places_[p].element + 1, literal);
    }

    // Whether exchanging p with the next element keeps the order of those that the literal
    // involves.
    bool moves_alone(uint32_t p, Lit literal) const {
        const std::vector<uint32_t>& elements = elements_[variable(literal)];
        auto has = [&](uint32_t q) {
            return std::binary_search(elements.begin(), elements.end(), q);
        };
        return places_[p].element + 1 < places_[p].star->size() && has(p) != has(p + 1);
    }

    // The literals that say the same of other elements, in the same order.
    std::vector<Lit> alike(Lit first) {
        std::vector<Lit> found{first};
        signs_[variable(first)] = 1;
        for (size_t i = 0; i < found.size(); ++i)
            for (uint32_t element : elements_[variable(found[i])])
                for (uint32_t p : {element, element - (element > 0)})
                    if (moves_alone(p, found[i]))
                        if (Lit next = swapped(p, found[i]);
                            !std::exchange(signs_[variable(next)], 1))
                            found.push_back(next);
        return found;
    }

    // Like a gate, it has clauses over variables of fewer elements, and these leave it a value
    // whatever those are. One of several values, as in an at-most-one constraint, is no gate.
    bool is_helper(uint32_t v) {
        std::vector<std::vector<Lit>> sides[2];
        std::set<uint32_t> inputs;
        auto is_input = [&](Lit l) { return elements_[variable(l)].size() < elements_[v].size(); };
        for (Lit literal : {2 * v, 2 * v + 1}) {
            auto take = [&](Span others) {
                std::vector<Lit> rest;
                for (Lit l : others)
                    if (l != literal) rest.push_back(l);
                if (!std::all_of(rest.begin(), rest.end(), is_input)) return;
                for (Lit l : rest) inputs.insert(variable(l));
                sides[literal & 1].push_back(rest);
            };
            for (const Lit& partner : index_.partners[literal]) {
                if (orbits_.find(variable(partner)) == orbits_.find(v)) return false;
                take({&partner, &partner + 1});
            }
            for (uint32_t c : index_.occurrences[literal]) take(index_.longs[c]);
        }
        if (sides[0].size() * sides[1].size() > kMostResolvents) return false;
        for (const auto& a : sides[0])
            for (const auto& b : sides[1])
                if (std::none_of(a.begin(), a.end(),
                                 [&](Lit l) { return std::count(b.begin(), b.end(), l ^ 1); }))
                    return false;
        return inputs.size() > 1;
    }

    static constexpr size_t kMostResolvents = 10'000;

    const Index& index_;
    std::vector<std::vector<uint32_t>> elements_;  // by variable, numbered through all factors
    UnionFind orbits_;
    std::vector<uint32_t> moved_;
    std::vector<Place> places_;
    std::vector<uint8_t> signs_;  // by variable: whether it has its sign
    uint32_t wide_ = 0;           // the elements below are those of the largest factors
};

}  // namespace

Rows rows_of(const Cnf& cnf, const Group& group, const Factors& factors, Span shown) {
    return Builder(cnf, group, factors).rows(shown);
}

SharedCnf short_part(const Cnf& cnf, size_t room) {
    std::vector<uint32_t> shortest(cnf.variables + 1);
    std::map<uint32_t, size_t> sizes;  // by length
    for (uint32_t c = 0; room && c < cnf.clauses.size(); ++c)
        sizes[cnf.clauses[c].size()] += cnf.clauses[c].size();
    for (uint32_t c = 0; c < cnf.clauses.size(); ++c)
        for (Lit literal : cnf.clauses[c])
            if (uint32_t& least = shortest[variable(literal)];
                !least || cnf.clauses[c].size() < least)
                least = cnf.clauses[c].size();
    uint32_t longest = *std::max_element(shortest.begin(), shortest.end());
    size_t total = 0;
    for (auto [length, size] : sizes)
        if ((total += size) <= room) longest = std::max(longest, length);
    auto part = std::make_shared<Cnf>(cnf.variables);
    part->linear = cnf.linear;
    for (uint32_t c = 0; c < cnf.clauses.size(); ++c)
        if (cnf.clauses[c].size() <= longest) part->clauses.append(cnf.clauses[c]);
    return part;
}

}  // namespace symssc::canonical
