// The images of a stable set's transport clauses under the group of its permutations.
#include <map>
#include <numeric>
#include <set>

#include "clause_set.hpp"
#include "rules.hpp"

namespace checker {

namespace {

// A few permutations can have exponentially many images. Those of one stable set may hold this
// many literals, and this many more for each in the formula and the permutations. The largest
// pigeonhole parts that the search writes need about a sixth of that.
constexpr size_t kFreeImageLiterals = 1 << 21, kImageLiteralsEach = 256;
constexpr const char* kTooManyImages =
    "the transport clauses have more images than the checker's limit for a certificate of this "
    "size";

size_t image_limit(const Database& database, const std::vector<Substitution>& permutations) {
    size_t size = database.size();
    for (const Substitution& permutation : permutations) size += 2 * permutation.size();
    return kFreeImageLiterals + kImageLiteralsEach * size;
}

struct Mover {
    uint32_t permutation;
    Literal image;
};
// For each literal, the permutations that move it, in their order.
using Movers = std::vector<std::vector<Mover>>;

Movers movers_of(const std::vector<Substitution>& permutations, size_t literal_count) {
    Movers movers(literal_count);
    for (uint32_t p = 0; p < permutations.size(); ++p) {
        for (auto [from, to] : permutations[p]) {
            movers[from].push_back({p, to});
            movers[from ^ 1].push_back({p, to ^ 1});
        }
    }
    return movers;
}

// Each constraint comes with the transport clause that it must give.
bool linear_orbits_hold(Database& database, const std::vector<std::pair<Linear, Clause>>& sources,
                        const Movers& movers, size_t limit) {
    std::set<Linear> orbit;
    std::vector<const Linear*> queue;
    size_t words = 0;
    auto reach = [&](Linear linear) {
        auto [at, is_new] = orbit.insert(std::move(linear));
        if (!is_new) return;
        queue.push_back(&*at);
        words += (at->terms.size() + 1) * sizeof(Term) / sizeof(Literal);
        require(words <= limit, kTooManyImages);
    };
    for (const auto& [source, transport] : sources) {
        Linear seed = source.excludes(transport) ? source : database.shortened(source);
        if (!seed.excludes(transport)) return false;
        reach(std::move(seed));
    }
    for (size_t at = 0; at < queue.size(); ++at) {
        const Linear& linear = *queue[at];
        if (!database.has(linear) && !database.implies(linear)) return false;
        // Most permutations only exchange terms of equal weight, and give nothing new.
        std::map<uint32_t, Linear> images;
        for (const Term& term : linear.terms)
            for (Mover mover : movers[term.literal])
                if (!std::binary_search(linear.terms.begin(), linear.terms.end(),
                                        Term{mover.image, term.weight}))
                    images.try_emplace(mover.permutation, linear);
        for (size_t i = 0; i < linear.terms.size(); ++i)
            for (Mover mover : movers[linear.terms[i].literal])
                if (auto image = images.find(mover.permutation); image != images.end())
                    image->second.terms[i].literal = mover.image;
        for (auto& image : images) {
            image.second.normalise();
            reach(std::move(image.second));
        }
    }
    return true;
}

// Whether each permutation takes every stored binary clause to another. The orbits of those are
// then stored too, and this is far quicker to see than listing them.
bool keep_stored_pairs(Database& database, const std::vector<Substitution>& permutations) {
    // An image that is only true need not have true images, and a list would mark what is needed.
    if (database.level() || database.backwards()) return false;
    std::vector<Literal> image(database.literal_count());
    std::iota(image.begin(), image.end(), 0);
    for (const Substitution& permutation : permutations) {
        std::vector<Literal> moved;
        for (auto [from, to] : permutation) {
            image[from] = to, image[from ^ 1] = to ^ 1;
            moved.insert(moved.end(), {from, from ^ 1});
        }
        if (!database.unmatched_pairs(moved, image).empty()) return false;
        for (Literal l : moved) image[l] = l;
    }
    return true;
}

// A pigeonhole part has millions of binary images, so these are kept as one word each.
bool pair_orbits_hold(Database& database, const std::vector<Clause>& seeds, const Movers& movers,
                      size_t limit) {
    std::vector<uint64_t> queue, slots(64);
    auto slot = [&](uint64_t pair) -> uint64_t& {
        size_t mask = slots.size() - 1,
               at = (pair * 0x9e3779b97f4a7c15ULL) >> __builtin_clzll(mask);
        while (slots[at] && slots[at] != pair) at = (at + 1) & mask;
        return slots[at];
    };
    auto grow = [&](uint64_t pair) {
        queue.push_back(pair);
        if (2 * queue.size() < slots.size()) return;
        slots.assign(2 * slots.size(), 0);
        for (uint64_t known : queue) slot(known) = known;
    };
    auto reach = [&](Literal a, Literal b) {
        uint64_t pair = uint64_t(std::min(a, b)) << 32 | std::max(a, b);
        if (!std::exchange(slot(pair), pair)) grow(pair);
    };
    for (const Clause& seed : seeds) reach(seed[0], seed[1]);
    Clause clause(2);
    for (size_t at = 0; at < queue.size(); ++at) {
        require(3 * (queue.size() - std::min(queue.size(), seeds.size())) <= limit, kTooManyImages);
        Literal a = clause[0] = Literal(queue[at] >> 32), b = clause[1] = Literal(queue[at]);
        if (!database.has(clause) && !database.implies(clause)) return false;
        auto other = movers[b].begin(), end = movers[b].end();
        for (Mover mover : movers[a]) {
            for (; other != end && other->permutation < mover.permutation; ++other)
                reach(a, other->image);
            bool moves_both = other != end && other->permutation == mover.permutation;
            reach(mover.image, moves_both ? other++->image : b);
        }
        for (; other != end; ++other) reach(a, other->image);
    }
    return true;
}

bool clause_orbits_hold(Database& database, const std::vector<Clause>& seeds, const Movers& movers,
                        size_t permutations, size_t limit) {
    ClauseSet orbit;
    for (Clause seed : seeds) {
        std::sort(seed.begin(), seed.end());
        orbit.insert(seed.data(), seed.size());
    }
    limit += orbit.words.size();

    Clause clause, images;  // `images` has a row for each permutation that moves the clause
    std::vector<size_t> row(permutations), row_owner(permutations, SIZE_MAX);
    for (size_t at = 0; at < orbit.words.size(); at += 1 + clause.size()) {
        require(orbit.words.size() <= limit, kTooManyImages);
        const Literal* first = orbit.words.data() + at + 1;
        clause.assign(first, first + orbit.words[at]);
        if (!database.has(clause) && !database.implies(clause)) return false;
        images.clear();
        for (size_t i = 0; i < clause.size(); ++i) {
            for (Mover mover : movers[clause[i]]) {
                if (std::exchange(row_owner[mover.permutation], at) != at) {
                    row[mover.permutation] = images.size();
                    images.insert(images.end(), clause.begin(), clause.end());
                }
                images[row[mover.permutation] + i] = mover.image;
            }
        }
        for (size_t start = 0; start < images.size(); start += clause.size()) {
            std::sort(&images[start], &images[start] + clause.size());
            orbit.insert(&images[start], clause.size());
        }
    }
    return true;
}

}  // namespace

void Rules::add_stable_set(Clause negated_cube, const std::vector<Clause>& transports,
                           const std::vector<int>& sources,
                           const std::vector<Substitution>& permutations) {
    require(transports.size() == sources.size(), "expected a source for each clause");
    auto hold = [this, negated_cube, transports, sources, permutations] {
        std::vector<Clause> pairs, seeds;
        std::vector<std::pair<Linear, Clause>> constraints;
        for (size_t i = 0; i < sources.size(); ++i) {
            if (sources[i])
                constraints.emplace_back(database.constraint(sources[i]), transports[i]);
            else (transports[i].size() == 2 ? pairs : seeds).push_back(transports[i]);
        }
        Movers movers = movers_of(permutations, database.literal_count());
        size_t before = database.level(), limit = image_limit(database, permutations);
        auto is_stored = [&](const Clause& pair) { return database.find(pair); };
        auto are_stored = [&] {
            return !pairs.empty() && std::all_of(pairs.begin(), pairs.end(), is_stored) &&
                   keep_stored_pairs(database, permutations);
        };
        bool ok = database.refute(negated_cube) ||
                  ((are_stored() || pair_orbits_hold(database, pairs, movers, limit)) &&
                   clause_orbits_hold(database, seeds, movers, permutations.size(), limit) &&
                   linear_orbits_hold(database, constraints, movers, limit));
        database.backtrack(before);
        return ok;
    };
    require(hold(), "the formula lacks a transport clause, or its image under a permutation");
    size_t changes = database.changes();
    Reference added = database.add(negated_cube);
    claim(changes, [this, added, hold] { return !database.is_needed(added) || hold(); });
}

}  // namespace checker
