// The images of a stable set's transport clauses under the group of its permutations.
#include <map>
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

// Each constraint comes with the transport clause that it must give.
bool linear_orbits_hold(Database& database, const std::vector<std::pair<Linear, Clause>>& sources,
                        const std::vector<Substitution>& permutations, size_t limit) {
    if (sources.empty()) return true;
    std::vector<std::map<Literal, Literal>> maps;
    for (const Substitution& permutation : permutations) {
        maps.emplace_back();
        for (auto [from, to] : permutation) maps.back()[from] = to, maps.back()[from ^ 1] = to ^ 1;
    }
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
        if (!database.has(*queue[at]) && !database.implies(*queue[at])) return false;
        for (const auto& map : maps) {
            Linear image = *queue[at];
            for (Term& term : image.terms)
                if (auto move = map.find(term.literal); move != map.end())
                    term.literal = move->second;
            image.normalise();
            reach(std::move(image));
        }
    }
    return true;
}

bool clause_orbits_hold(Database& database, const std::vector<Clause>& seeds,
                        const std::vector<Substitution>& permutations, size_t limit) {
    struct Mover {
        uint32_t permutation;
        Literal image;
    };
    std::vector<std::vector<Mover>> movers(database.literal_count());
    for (uint32_t p = 0; p < permutations.size(); ++p) {
        for (auto [from, to] : permutations[p]) {
            movers[from].push_back({p, to});
            movers[from ^ 1].push_back({p, to ^ 1});
        }
    }
    ClauseSet orbit;
    for (Clause seed : seeds) {
        std::sort(seed.begin(), seed.end());
        orbit.insert(seed.data(), seed.size());
    }
    limit += orbit.words.size();

    Clause clause, images;  // `images` has a row for each permutation that moves the clause
    std::vector<size_t> row(permutations.size()), row_owner(permutations.size(), SIZE_MAX);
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
        std::vector<Clause> seeds;
        std::vector<std::pair<Linear, Clause>> constraints;
        for (size_t i = 0; i < sources.size(); ++i) {
            if (sources[i])
                constraints.emplace_back(database.constraint(sources[i]), transports[i]);
            else seeds.push_back(transports[i]);
        }
        size_t before = database.level(), limit = image_limit(database, permutations);
        bool ok = database.refute(negated_cube) ||
                  (clause_orbits_hold(database, seeds, permutations, limit) &&
                   linear_orbits_hold(database, constraints, permutations, limit));
        database.backtrack(before);
        return ok;
    };
    require(hold(), "the formula lacks a transport clause, or its image under a permutation");
    size_t changes = database.changes();
    Reference added = database.add(negated_cube);
    claim(changes, [this, added, hold] { return !database.is_needed(added) || hold(); });
}

}  // namespace checker
