#include "symmetry/canonical/factors.hpp"

#include <array>
#include <set>
#include <unordered_map>
#include <unordered_set>

namespace symssc::canonical {

namespace {

// Among this many random elements, one with a transposition for a power is all but certain.
constexpr int kSamples = 300;
// So many random elements generate the group, and so many classes are tried in vain.
constexpr size_t kConjugators = 5, kFailures = 4;
constexpr size_t kLargestClass = kMostElements * kMostElements;

// Hashes only propose: each permutation that comes out is a product of the generators.
uint64_t hash_of(const Permutation& moves) {
    uint64_t hash = 0;
    for (Move move : moves) hash += mix(uint64_t(move.from) << 32 | move.to);
    return hash;
}

// The same moves, of the images. They come in no order.
Permutation conjugate(Permutation moves, const Map& by) {
    for (Move& move : moves) {
        Lit from = image(by, move.from);
        move = {from & ~1u, image(by, move.to) ^ (from & 1)};
    }
    return moves;
}

bool commute(const Permutation& moves, const Map& map) {
    return hash_of(conjugate(moves, map)) == hash_of(moves);
}

// The power of order 2, or the identity: half a turn of the cycles with most factors of 2.
Permutation involution_in(const Map& map) {
    std::vector<bool> seen(map.size());
    Permutation moves;
    std::vector<Lit> cycle;
    size_t most = 2;
    for (uint32_t v = 0; v < map.size(); ++v) {
        if (seen[v]) continue;
        cycle.clear();
        for (Lit l = 2 * v; cycle.empty() || l != 2 * v; l = image(map, l))
            cycle.push_back(l), seen[variable(l)] = true;
        size_t n = cycle.size(), twos = n & -n;
        if (twos > most) most = twos, moves.clear();
        if (twos < most) continue;
        // A cycle that holds both signs of its variables names each of them twice.
        for (size_t i = 0; i < (cycle[n / 2] == 2 * v + 1 ? n / 2 : n); ++i)
            moves.push_back({cycle[i] & ~1u, cycle[(i + n / 2) % n] ^ (cycle[i] & 1)});
    }
    return moves;
}

class Finder {
public:
    Finder(const Group& group, uint64_t budget) : size_(group.variables + 1), budget_(budget) {
        if (!spend(40 * size_ * group.generators.size())) return;
        for (const Permutation& generator : group.generators)
            found.others.push_back(spread(generator, size_));
        while (!found.others.empty() && find_more()) continue;
        std::stable_sort(found.stars.begin(), found.stars.end(),
                         [](const Star& a, const Star& b) { return a.size() > b.size(); });
    }

    Factors found;

private:
    using Edge = std::array<uint32_t, 3>;  // a factor, and two of its elements

    bool spend(uint64_t work) { return (found.work += work) < budget_; }

    // By product replacement.
    const Map& random_element() {
        size_t a = random_.below(pool_.size()),
               b = (a + 1 + random_.below(pool_.size() - 1)) % pool_.size();
        pool_[a] = after(pool_[b], std::move(pool_[a]));
        spend(size_);
        return product_ = after(pool_[a], std::move(product_));
    }

    bool find_more() {
        pool_.clear();
        for (size_t i = 0; i < std::max<size_t>(10, found.others.size()); ++i)
            pool_.push_back(found.others[i % found.others.size()]);
        product_ = spread({}, size_);
        for (size_t i = 0; i < 20 * pool_.size(); ++i) random_element();
        std::vector<Permutation> candidates;
        for (const Map& generator : found.others) candidates.push_back(involution_in(generator));
        for (int i = 0; i < kSamples && spend(3 * size_); ++i)
            candidates.push_back(involution_in(random_element()));
        std::stable_sort(candidates.begin(), candidates.end(),
                         [](const auto& a, const auto& b) { return a.size() < b.size(); });
        std::unordered_set<uint64_t> tried{0};
        size_t failures = 0;
        for (const Permutation& candidate : candidates) {
            if (tried.count(hash_of(candidate)) || !is_apart(candidate)) continue;
            size_t before = found.stars.size();
            if (add_factors(class_of(candidate, tried)) && reduce_others()) return true;
            found.stars.resize(before);
            if (++failures == kFailures || !spend(0)) break;
        }
        return false;
    }

    bool is_apart(const Permutation& moves) {
        for (const Star& star : found.stars)
            for (const Map& transposition : star)
                if (spend(2 * moves.size()), !commute(moves, transposition)) return false;
        return true;
    }

    // Empty if it is too large.
    std::vector<Permutation> class_of(const Permutation& first,
                                      std::unordered_set<uint64_t>& tried) {
        std::vector<Map> conjugators;
        while (conjugators.size() < kConjugators) conjugators.push_back(random_element());
        if (found.others.size() <= kConjugators) conjugators = found.others;
        std::vector<Permutation> members{first};
        tried.insert(hash_of(first));
        for (size_t i = 0; i < members.size(); ++i) {
            for (const Map& by : conjugators) {
                Permutation next = conjugate(members[i], by);
                if (tried.insert(hash_of(next)).second) members.push_back(std::move(next));
            }
            if (members.size() > kLargestClass || !spend(10 * first.size())) return {};
        }
        return members;
    }

    bool add_factors(std::vector<Permutation> members) {
        if (members.empty()) return false;
        while (!members.empty()) {
            Star star = star_among(members);
            size_t n = star.size(), before = members.size();
            if (n < 3 || n > kMostElements || !is_apart(members[0])) return false;
            std::unordered_set<uint64_t> own;
            for (uint32_t p = 0; p < n; ++p) {
                Permutation moves = moves_of(star[p]);
                for (uint32_t q = 0; q < p; ++q) {
                    uint64_t hash = hash_of(conjugate(moves, star[q]));
                    own.insert(hash), edges_[hash] = {uint32_t(found.stars.size()), p, q};
                }
            }
            auto is_own = [&](const Permutation& moves) { return own.count(hash_of(moves)); };
            members.erase(std::remove_if(members.begin(), members.end(), is_own), members.end());
            if (before - members.size() != n * (n - 1) / 2 || !is_symmetric(star)) return false;
            found.stars.push_back(std::move(star));
        }
        return true;
    }

    // The first member is 0-1, and one that meets it is 0-2. The edges that meet both are 1-2 and
    // the rest of the star.
    Star star_among(const std::vector<Permutation>& members) {
        Star star{spread({}, size_), spread(members[0], size_)};
        uint64_t third = 0;
        for (const Permutation& member : members) {
            spend(4 * member.size());
            if (commute(member, star[1]) || hash_of(member) == third) continue;
            if (star.size() == 2) third = hash_of(conjugate(member, star[1]));
            else if (commute(member, star[2]) || star.size() > kMostElements) continue;
            star.push_back(spread(member, size_));
        }
        return star;
    }

    // By Coxeter's relations among the transpositions of neighbours.
    bool is_symmetric(const Star& star) {
        std::vector<Map> path;
        for (size_t p = 1; p < star.size(); ++p) {
            Permutation moves = conjugate(moves_of(star[p]), star[p - 1]);
            Map next = spread(moves, size_);
            for (size_t q = 0; q + 1 < path.size(); ++q)
                if (!commute(moves, path[q])) return false;
            if (p > 1 && spread(conjugate(moves, path.back()), size_) !=
                             after(next, after(path.back(), next)))
                return false;
            path.push_back(std::move(next));
        }
        return true;
    }

    // Fails if a generator does not take factors to factors.
    bool reduce_others() {
        std::set<Map> reduced;
        for (Map generator : found.others) {
            for (const Star& star : found.stars) {
                std::vector<Edge> edges;
                for (size_t p = 1; p < star.size(); ++p) {
                    auto edge = edges_.find(hash_of(conjugate(moves_of(star[p]), generator)));
                    if (edge == edges_.end()) return false;
                    edges.push_back(edge->second);
                }
                uint32_t hub =
                    edges[0][1 + (edges[0][1] != edges[1][1] && edges[0][1] != edges[1][2])];
                std::vector<uint32_t> to{hub}, all(star.size());
                for (Edge edge : edges) to.push_back(edge[1] + edge[2] - hub);
                std::iota(all.begin(), all.end(), 0);
                if (!std::is_permutation(to.begin(), to.end(), all.begin())) return false;
                for (uint32_t p : star_word(to)) generator = after(generator, star[p]);
                spend(2 * size_ * star.size());
            }
            reduced.insert(std::move(generator));
        }
        reduced.erase(spread({}, size_));
        found.others.assign(reduced.begin(), reduced.end());
        return true;
    }

    size_t size_;
    uint64_t budget_;
    Random random_{0};
    std::vector<Map> pool_;
    Map product_;
    std::unordered_map<uint64_t, Edge> edges_;
};

// The finder has compared hashes, and a count of orbits must not rest on those.
bool is_exact(const Factors& factors) {
    std::vector<Map> path;  // neighbours in it share an element, unless a factor begins
    std::set<std::vector<Map>> stars(factors.stars.begin(), factors.stars.end());
    for (const Star& star : factors.stars) {
        for (size_t p = 1; p < star.size(); ++p) {
            Permutation moves = conjugate(moves_of(star[p]), star[p - 1]);
            Map next = spread(moves, star[0].size());
            for (size_t q = 0; q + (p > 1) < path.size(); ++q)
                for (Move move : moves)
                    if (image(next, image(path[q], move.from)) != image(path[q], move.to))
                        return false;
            path.push_back(std::move(next));
        }
        for (const Map& other : factors.others) {
            Star moved;
            for (const Map& each : star)
                moved.push_back(spread(conjugate(moves_of(each), other), each.size()));
            if (!stars.count(moved)) return false;
        }
    }
    return true;
}

}  // namespace

Factors find_factors(const Group& group, uint64_t budget) {
    Factors found = Finder(group, budget).found;
    if (!is_exact(found)) found.stars.clear();
    return found;
}

}  // namespace symssc::canonical
