#include "symmetry/near/growth.hpp"

#include <numeric>
#include <utility>

namespace symssc {

// A swap for which one edge speaks may be a stray clause's doing. So many may fail to lessen the
// loss.
static constexpr int kMostGuesses = 3;
static constexpr uint32_t kSlight = 3, kSample = 12;

Growth::Growth(Pattern& pattern)
    : pattern_(pattern),
      image_(pattern.vertices()),
      votes_(image_.size()),
      sampled_(image_.size()),
      best_score_(image_.size()),
      relations_(image_.size()),
      profiles_(image_.size()),
      in_frontier_(image_.size()) {
    std::iota(image_.begin(), image_.end(), 0);
}

// Counts for each vertex the edges of x that it would keep in its place: to moved or fixed
// vertices.
void Growth::vote(uint32_t x, bool by_moved) {
    for (uint32_t y : voted_) votes_[y] = 0, relations_[y] = 0;
    voted_.clear();
    auto add = [&](uint32_t y, uint64_t relation) {
        if (!votes_[y]++) voted_.push_back(y);
        relations_[y] |= relation;
    };
    for (uint32_t sign : {0, 1})
        for (auto [z, type] : pattern_.edges(x ^ sign)) {
            ++pattern_.work;
            if ((image_[z] != z) != by_moved) continue;
            uint64_t bit = uint64_t(1) << (type + 7 * sign) % 64;
            if (!by_moved) add(z ^ sign, bit << 29 | bit >> 35);
            const auto& beyond = pattern_.edges(image_[z]);
            for (auto [y, other] : beyond)
                if (other == type) add(y ^ sign, bit);
            pattern_.work += 2 + beyond.size() / 2;
        }
    pattern_.work += voted_.size();
}

// The edges to fixed vertices that a swap keeps, and the edge between the two.
uint32_t Growth::shared(uint32_t x, uint32_t y) {
    uint32_t count = 0;
    for (uint32_t sign : {0, 1}) {
        const auto &mine = pattern_.edges(x ^ sign), &yours = pattern_.edges(y ^ sign);
        auto other = yours.begin();
        for (Pattern::Edge edge : mine) {
            while (other != yours.end() && *other < edge) ++other;
            bool is_shared = other != yours.end() && !(edge < *other) && image_[edge.to] == edge.to;
            count += is_shared || edge.to == (y ^ sign);
        }
        pattern_.work += 2 + (mine.size() + yours.size()) / 3;
    }
    return count;
}

int64_t Growth::degree_gap(uint32_t x, uint32_t y) {
    auto degree = [&](uint32_t vertex) { return int64_t(pattern_.edges(vertex).size()); };
    return std::abs(degree(x) - degree(y)) + std::abs(degree(x ^ 1) - degree(y ^ 1));
}

uint64_t Growth::profile(uint32_t x) {
    if (!profiles_[x])
        for (uint32_t sign : {0, 1})
            for (Pattern::Edge edge : pattern_.edges(x ^ sign))
                profiles_[x] += mix(edge.type + sign);
    return profiles_[x];
}

std::vector<Growth::Likeness> Growth::likenesses(Lit x) {
    std::vector<Likeness> found;
    vote(x, false);
    auto degree = int64_t(pattern_.edges(x).size() + pattern_.edges(x ^ 1).size());
    uint64_t scale = mix(uint64_t(std::log2(double(degree + 1))));
    for (uint32_t y : voted_)
        if (y < pattern_.literal_count && variable(y) != variable(x))
            if (int64_t gap = degree_gap(x, y); 2 * gap <= degree + 2)
                found.push_back(
                    {y, relations_[y] + scale, votes_[y] - gap, profile(x) == profile(y)});
    return found;
}

// Keeps those that share most of a sample of the edges of x.
void Growth::thin_out(uint32_t x, std::vector<uint32_t>& rivals) {
    size_t degree = pattern_.edges(x).size() + pattern_.edges(x ^ 1).size();
    if (degree <= 4 * kSample) return;
    for (uint32_t y : rivals) sampled_[y] = 0;
    for (uint32_t sign : {0, 1})
        for (auto [z, type] : pattern_.edges(x ^ sign)) {
            if (image_[z] != z || mix(z) % degree >= kSample) continue;
            for (auto [y, other] : pattern_.edges(z)) sampled_[y ^ sign] += other == type;
            pattern_.work += pattern_.edges(z).size() / 2;
        }
    uint32_t most = 0;
    for (uint32_t y : rivals) most = std::max(most, sampled_[y]);
    auto is_behind = [&](uint32_t y) { return sampled_[y] + 2 < most; };
    rivals.erase(std::remove_if(rivals.begin(), rivals.end(), is_behind), rivals.end());
}

Growth::Match Growth::best_match(uint32_t x) {
    vote(x, true);
    auto is_rival = [&](uint32_t y) {
        bool is_alike = (x < pattern_.literal_count) == (y < pattern_.literal_count);
        return votes_[y] > votes_[x] && image_[y] == y && y / 2 != x / 2 && is_alike;
    };
    uint32_t most = 0;
    for (uint32_t y : voted_) most = std::max(most, is_rival(y) * votes_[y]);
    std::vector<uint32_t> rivals;
    for (uint32_t y : voted_)
        if (is_rival(y) && 2 * votes_[y] >= most + votes_[x]) rivals.push_back(y);
    if (rivals.size() > kSample) thin_out(x, rivals);
    Match best{x, x, 0, false};
    for (uint32_t y : rivals) {
        uint32_t score = shared(x, y) + 2 * votes_[y] - votes_[x] - 1;
        if (score > best.score) best = {x, y, score, false};
        else if (score == best.score) {
            best.is_tied = true;
            if (degree_gap(x, y) < degree_gap(x, best.y)) best.y = y;
        }
    }
    // Stray clauses make unlike vertices resemble each other, but only in a few of their edges.
    size_t degree = pattern_.edges(x).size() + pattern_.edges(x ^ 1).size();
    bool is_slight = kSlight * best.score < degree && profile(x) != profile(best.y);
    best.is_guess = x < pattern_.literal_count && (best.score < 2 || is_slight);
    return best;
}

void Growth::swap(uint32_t x, uint32_t y) {
    for (uint32_t sign : {0, 1}) {
        image_[x ^ sign] = y ^ sign, image_[y ^ sign] = x ^ sign;
        const auto &mine = pattern_.edges(x ^ sign), &yours = pattern_.edges(y ^ sign);
        std::vector<Pattern::Edge> unlike;
        std::set_symmetric_difference(mine.begin(), mine.end(), yours.begin(), yours.end(),
                                      std::back_inserter(unlike));
        for (Pattern::Edge edge : unlike)
            if (in_frontier_.add(edge.to & ~1u)) frontier_.push_back(edge.to & ~1u);
        pattern_.work += mine.size() + yours.size();
    }
    moved_.insert(moved_.end(), {x & ~1u, y & ~1u});
}

void Growth::keep_if_better(NearSymmetry& best) {
    Permutation permutation;
    for (uint32_t x : moved_)
        if (x < pattern_.literal_count) permutation.push_back({x, image_[x]});
    if (permutation.size() == best.permutation.size()) return;
    if (auto action = pattern_.action(permutation); action.loss < best.action.loss)
        best = {std::move(permutation), std::move(action)};
}

NearSymmetry Growth::from(Lit a, Lit b, double enough, uint64_t budget) {
    NearSymmetry best;
    uint64_t end = pattern_.work + budget;
    frontier_.clear(), in_frontier_.clear();
    swap(a, b);
    for (int guesses = 0, ties = 1; pattern_.work < end;) {
        std::vector<Match> matches;
        for (uint32_t x : frontier_)
            if (image_[x] == x && pattern_.work < end)
                if (Match match = best_match(x); match.score) matches.push_back(match);
        frontier_.clear(), in_frontier_.clear();
        for (const Match& match : matches)
            best_score_[match.x] = match.score, in_frontier_.add(match.x),
            frontier_.push_back(match.x);
        // Each must be the other's best. Sure swaps come first, then ties, and last guesses.
        auto is_one_sided = [&](const Match& m) { return best_score_[m.y & ~1u] != m.score; };
        matches.erase(std::remove_if(matches.begin(), matches.end(), is_one_sided), matches.end());
        for (uint32_t x : frontier_) best_score_[x] = 0;
        auto doubt = [&](const Match& m) { return m.is_tied + 2 * m.is_guess; };
        std::stable_sort(matches.begin(), matches.end(), [&](const Match& m, const Match& n) {
            return std::pair(doubt(m), n.score) < std::pair(doubt(n), m.score);
        });
        if (matches.empty()) break;
        int least = doubt(matches[0]), left = least == 0 ? INT32_MAX : least == 1 ? ties : 1;
        if (least > 1) {
            double before = best.action.loss;
            keep_if_better(best);
            if (best.action.loss <= enough) break;
            if ((guesses = best.action.loss < before ? 0 : guesses + 1) >= kMostGuesses) break;
        }
        ties = least == 1 ? ties + (ties + 1) / 2 : 1;
        for (const Match& m : matches)
            if (left && doubt(m) == least && image_[m.x] == m.x && image_[m.y] == m.y)
                swap(m.x, m.y), --left;
    }
    keep_if_better(best);
    for (uint32_t x : std::exchange(moved_, {})) image_[x] = x, image_[x + 1] = x + 1;
    std::sort(best.permutation.begin(), best.permutation.end());
    return best;
}

}  // namespace symssc
