// The conditions that map the formula: by a witness, or by the permutations of a block.
#include "rules.hpp"

#include <algorithm>
#include <map>
#include <set>

namespace checker {

namespace {

// An image is often a stored clause but for false literals, which propagation is slow to find.
// Listing such clauses pays once a step has needed this many propagations.
constexpr size_t kPropagationsBeforeListing = 8;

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

// Sorted clauses in order of arrival, without repeats.
class ClauseSet {
public:
    bool insert(const Literal* first, size_t size) {
        size_t& entry = slot(first, size);
        if (entry) return false;
        entry = words.size() + 1;
        words.push_back(Literal(size));
        words.insert(words.end(), first, first + size);
        if (2 * ++count_ < slots_.size()) return true;
        slots_.assign(2 * slots_.size(), 0);
        for (size_t at = 0; at < words.size(); at += 1 + words[at])
            slot(words.data() + at + 1, words[at]) = at + 1;
        return true;
    }

    bool contains(const Clause& clause) { return slot(clause.data(), clause.size()); }

    std::vector<Literal> words;  // each clause's size, then its literals

private:
    size_t& slot(const Literal* first, size_t size) {
        uint64_t hash = 0;
        for (size_t i = 0; i < size; ++i)
            hash = (hash ^ (hash >> 32) ^ first[i]) * 0x9e3779b97f4a7c15ULL;
        for (size_t at = hash >> 24;; ++at) {
            size_t& entry = slots_[at & (slots_.size() - 1)];
            if (!entry) return entry;
            if (words[entry - 1] == size && std::equal(first, first + size, words.data() + entry))
                return entry;
        }
    }

    std::vector<size_t> slots_ = std::vector<size_t>(64);
    size_t count_ = 0;
};

// What is left of the stored clauses that lose a literal to the assumptions.
ClauseSet shortened_clauses(Database& database) {
    ClauseSet shortened;
    Clause clause;
    for (Reference stored : database.clauses_with(database.assumed_false())) {
        database.read(stored, clause);
        if (database.shorten(clause)) shortened.insert(clause.data(), clause.size());
    }
    return shortened;
}

}  // namespace

// Whether the images of the formula and of one more clause follow under the assumptions.
// A variable that the substitution names twice takes its last image.
bool Rules::images_hold(const Substitution& substitution, const Clause& extra) {
    while (image_.size() < database.literal_count()) image_.push_back(Literal(image_.size()));
    for (auto [from, to] : substitution) image_[from] = to, image_[from ^ 1] = to ^ 1;
    Clause stored, mapped;
    std::optional<ClauseSet> shortened;
    size_t propagations = 0;
    auto image_holds = [&](const Clause& clause) {
        mapped.clear();
        for (Literal l : clause) {
            if (image_[l] == kTrue) return true;
            if (image_[l] != kFalse) mapped.push_back(image_[l]);
        }
        if (database.has(mapped)) return true;
        if (shortened && database.shorten(mapped) && shortened->contains(mapped)) return true;
        if (++propagations == kPropagationsBeforeListing) shortened = shortened_clauses(database);
        return database.implies(mapped);
    };
    bool ok = image_holds(extra);
    std::vector<Literal> changed;
    for (auto move : substitution) {
        for (Literal l : {move.first, move.first ^ 1}) {
            if (image_[l] != kTrue) changed.push_back(l);
            if (database.is_fact(l)) ok = ok && image_holds({l});
        }
    }
    // The facts' images hold, and with them those of the clauses that are left out here.
    for (Reference clause : database.clauses_with(changed)) {
        database.read(clause, stored);
        ok = ok && image_holds(stored);
    }
    for (int number : database.constraints_with(changed)) {
        Linear linear = database.constraint(number), image{{}, linear.bound};
        for (const Term& term : linear.terms) {
            Literal l = image_[term.literal];
            if (l == kTrue) image.bound -= term.weight;
            else if (l != kFalse) image.terms.push_back({l, term.weight});
        }
        image.normalise();
        ok = ok && (database.has(image) || database.implies(image));
    }
    for (auto move : substitution)
        image_[move.first] = move.first, image_[move.first ^ 1] = move.first ^ 1;
    return ok;
}

bool Rules::keeps_models(const Substitution& substitution) {
    return images_hold(substitution, {kTrue});
}

bool Rules::implies_linear_orbits(const Clause& negated_cube, const std::vector<Clause>& transports,
                                  const std::vector<int>& numbers,
                                  const std::vector<Substitution>& permutations) {
    require(transports.size() == numbers.size(), "expected a constraint for each clause");
    std::vector<Linear> sources;
    for (int number : numbers) sources.push_back(database.constraint(number));
    std::vector<std::map<Literal, Literal>> maps;
    for (const Substitution& permutation : permutations) {
        maps.emplace_back();
        for (auto [from, to] : permutation) maps.back()[from] = to, maps.back()[from ^ 1] = to ^ 1;
    }
    std::set<Linear> orbit;
    std::vector<const Linear*> queue;
    size_t words = 0, limit = image_limit(database, permutations);
    auto reach = [&](Linear linear) {
        auto [at, is_new] = orbit.insert(std::move(linear));
        if (!is_new) return;
        queue.push_back(&*at);
        words += (at->terms.size() + 1) * sizeof(Term) / sizeof(Literal);
    };

    size_t before = database.level();
    bool ok = true, vacuous = database.refute(negated_cube);
    for (size_t i = 0; !vacuous && ok && i < sources.size(); ++i) {
        if (!sources[i].excludes(transports[i])) sources[i] = database.shortened(sources[i]);
        ok = sources[i].excludes(transports[i]);
        reach(std::move(sources[i]));
    }
    for (size_t at = 0; ok && words <= limit && at < queue.size(); ++at) {
        ok = database.has(*queue[at]) || database.implies(*queue[at]);
        for (const auto& map : maps) {
            Linear image = *queue[at];
            for (Term& term : image.terms)
                if (auto move = map.find(term.literal); move != map.end())
                    term.literal = move->second;
            image.normalise();
            reach(std::move(image));
        }
    }
    database.backtrack(before);
    require(words <= limit, kTooManyImages);
    return ok;
}

bool Rules::implies_orbits(const Clause& negated_cube, const std::vector<Clause>& seeds,
                           const std::vector<Substitution>& permutations) {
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
    size_t limit = orbit.words.size() + image_limit(database, permutations);

    size_t before = database.level();
    bool ok = true, vacuous = database.refute(negated_cube);
    Clause clause, images;  // `images` has a row for each permutation that moves the clause
    std::vector<size_t> row(permutations.size()), row_owner(permutations.size(), SIZE_MAX);
    for (size_t at = 0; !vacuous && ok && at < orbit.words.size(); at += 1 + clause.size()) {
        if (orbit.words.size() > limit) break;
        const Literal* first = orbit.words.data() + at + 1;
        clause.assign(first, first + orbit.words[at]);
        ok = database.has(clause) || database.implies(clause);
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
    database.backtrack(before);
    require(orbit.words.size() <= limit, kTooManyImages);
    return ok;
}

}  // namespace checker
