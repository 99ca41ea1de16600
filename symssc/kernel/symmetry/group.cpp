#include "symmetry/group.hpp"

#include <algorithm>
#include <map>
#include <stdexcept>

namespace symssc {

namespace {

bool by_source(Move a, Move b) { return a.from < b.from; }

Lit image(const Permutation& permutation, Lit literal) {
    Move key{literal & ~1u, 0};
    auto move = std::lower_bound(permutation.begin(), permutation.end(), key, by_source);
    return move != permutation.end() && move->from == key.from ? move->to ^ (literal & 1) : literal;
}

[[maybe_unused]] bool is_permutation(const Permutation& moves) {
    std::vector<Lit> sources, images;
    for (Move move : moves) sources.push_back(move.from), images.push_back(move.to & ~1u);
    std::sort(images.begin(), images.end());
    return sources == images && std::adjacent_find(images.begin(), images.end()) == images.end();
}

// The permutation with its literals renamed by `renaming`. It moves no more than before.
Permutation conjugate(const Permutation& permutation, const Permutation& renaming) {
    Permutation result;
    for (Move move : permutation) {
        Lit from = image(renaming, move.from), to = image(renaming, move.to);
        result.push_back({from & ~1u, to ^ (from & 1)});
    }
    std::sort(result.begin(), result.end(), by_source);
    return result;
}

// A clause that the term's constraint implies: its literal, and as few others that are `inside` as
// will do. Empty if there is none.
template <class Inside>
std::vector<Lit> implied_clause(Propagator& state, uint32_t term, Inside inside) {
    const InequalityIndex& linear = state.index.linear;
    uint32_t c = linear.owner[term];
    std::vector<Lit> clause{linear.literal(term)};
    Weight room = state.room(c), weight = linear.weights[term];
    state.work += 2 * linear.literals[c].size();
    for (uint32_t t = linear.first_term(c); t < linear.end_term(c) && !(room < weight); ++t) {
        if (t == term || !state.is_free(linear.literal(t)) || !inside(linear.literal(t))) continue;
        clause.push_back(linear.literal(t));
        weight += linear.weights[t];
    }
    return room < weight ? clause : std::vector<Lit>();
}

}  // namespace

Permutation product(const Permutation& first, const Permutation& second) {
    Permutation sources, result;
    std::set_union(first.begin(), first.end(), second.begin(), second.end(),
                   std::back_inserter(sources), by_source);
    for (Move move : sources)
        if (Lit to = image(second, image(first, move.from)); to != move.from)
            result.push_back({move.from, to});
    return result;
}

Group::Group(uint32_t variable_count, std::vector<Permutation> permutations)
    : variables(variable_count),
      generators(std::move(permutations)),
      orbit_of_(2 * variables + 2, kFixed) {
    movers_ = Lists::gather(variables + 1, [&](auto add) {
        for (uint32_t g = 0; g < generators.size(); ++g)
            for (Move move : generators[g]) add(variable(move.from), g);
    });
    UnionFind classes(orbit_of_.size());
    for (const Permutation& generator : generators) {
        assert(is_permutation(generator));
        for (Move move : generator)
            if (classes.unite(move.from, move.to)) classes.unite(move.from ^ 1, move.to ^ 1);
    }
    uint32_t count = 0;
    for (Lit literal = 2; literal < orbit_of_.size(); ++literal) {
        if (classes.size(literal) == 1) continue;
        uint32_t& orbit = orbit_of_[classes.find(literal)];
        if (orbit == kFixed) orbit = count++;
        orbit_of_[literal] = orbit;
    }
    orbits_ = Lists::gather(count, [&](auto add) {
        for (Lit literal = 2; literal < orbit_of_.size(); ++literal)
            if (orbit_of_[literal] != kFixed) add(orbit_of_[literal], literal);
    });
    auto less_moved = [&](Lit a, Lit b) {
        return movers_[variable(a)].size() < movers_[variable(b)].size();
    };
    for (uint32_t orbit = 0; orbit < count; ++orbit) {
        auto first = orbits_.items.begin() + orbits_.starts[orbit];
        std::iter_swap(first, std::min_element(first, first + orbits_[orbit].size(), less_moved));
    }
}

Group Group::surviving(const Propagator& state) const {
    std::vector<Permutation> kept;
    auto keeps = [&](Move move) {
        return state.is_true(move.from) == state.is_true(move.to) &&
               state.is_false(move.from) == state.is_false(move.to);
    };
    auto still_moves = [&](Move move) {
        return state.is_free(move.from) &&
               (state.index.occurs(move.from) || state.index.occurs(move.from ^ 1));
    };
    for (const Permutation& generator : generators) {
        if (!std::all_of(generator.begin(), generator.end(), keeps)) continue;
        Permutation rest;
        std::copy_if(generator.begin(), generator.end(), std::back_inserter(rest), still_moves);
        if (!rest.empty()) kept.push_back(std::move(rest));
    }
    return Group(variables, std::move(kept));
}

Lists Group::enclosed_clauses(Propagator& state, Span preferred) const {
    const Index& index = state.index;
    Lists found;
    std::vector<Lit> best;
    Marks wanted(orbit_of_.size());
    wanted.assign(preferred);
    auto better = [&](Lit a, Lit b) {
        return std::pair(!wanted.has(a), movers_[variable(a)].size()) <
               std::pair(!wanted.has(b), movers_[variable(b)].size());
    };
    for (uint32_t orbit = 0; orbit < orbits_.size(); ++orbit) {
        // The clauses inside an orbit are spread evenly over it, so one literal shows them all.
        Lit first = *std::min_element(orbits_[orbit].begin(), orbits_[orbit].end(), better);
        auto inside = [&](Lit literal) {
            return state.is_false(literal) || orbit_of_[literal] == orbit;
        };
        best.clear();
        for (uint32_t c : index.occurrences[first]) {
            Span literals = index.longs[c];
            if (state.open_count(c) <= best.size()) continue;
            if (!std::all_of(literals.begin(), literals.end(), inside)) continue;
            best.assign(1, first);
            for (Lit literal : literals)
                if (literal != first && !state.is_false(literal)) best.push_back(literal);
        }
        for (Lit partner : index.partners[first])
            if (best.empty() && orbit_of_[partner] == orbit) best = {first, partner};
        for (uint32_t t : index.linear.terms_of[first]) {
            std::vector<Lit> clause = implied_clause(state, t, inside);
            if (clause.size() > best.size()) best = std::move(clause);
        }
        state.work += 2 * index.occurrences[first].size() + index.partners[first].size();
        found.append(best);
    }
    return found;
}

std::vector<Permutation> Group::transversal(Lit literal, const std::vector<Lit>& targets) const {
    std::map<Lit, std::pair<Lit, uint32_t>> reached_by{{literal, {0, 0}}};
    std::vector<Lit> queue{literal};
    for (size_t i = 0; i < queue.size(); ++i)
        for (uint32_t g : movers_[variable(queue[i])])
            if (Lit next = image(generators[g], queue[i]);
                reached_by.try_emplace(next, queue[i], g).second)
                queue.push_back(next);

    std::map<Lit, Permutation> elements{{literal, {}}};
    std::vector<Permutation> result;
    for (Lit target : targets) {
        if (!reached_by.count(target)) throw std::invalid_argument("literal outside the orbit");
        std::vector<Lit> path;
        for (Lit at = target; !elements.count(at); at = reached_by[at].first) path.push_back(at);
        for (; !path.empty(); path.pop_back()) {
            auto [previous, g] = reached_by[path.back()];
            bool fixes = image(generators[g], literal) == literal;
            elements[path.back()] =
                (fixes ? conjugate : product)(elements[previous], generators[g]);
        }
        assert(image(elements[target], literal) == target);
        result.push_back(elements[target]);
    }
    return result;
}

}  // namespace symssc
