#include "recovery/guess.hpp"

#include <algorithm>
#include <numeric>

#include "recovery/weights.hpp"

namespace symssc::recovery {

namespace {

// A wrong count fails most samples. More are taken where this many would leave inputs untried.
constexpr size_t kLeastSamples = 12;
// Trying every point of so few inputs costs no more than the samples do.
constexpr size_t kFewInputs = 6;
// Tries to find a forbidden point, and rounds of the walk that finds the signs.
constexpr int kForbiddenTries = 24, kSignRounds = 60;

// A point is one literal for each free input, always in the same order.
class Guesser {
public:
    Guesser(const EncodingBlock& block, Oracle& oracle, uint64_t seed)
        : block_(block), oracle_(oracle), random_(seed) {}

    std::optional<Guess> run(bool weighted) {
        if (oracle_.trail.contradictory) return {};
        std::vector<uint8_t> occurs(2 * block_.variables() + 2);
        for (Lit literal : block_.clauses.items) occurs[literal] = 1;

        for (Lit literal = 2; literal <= 2 * block_.inputs; literal += 2) {
            if (!oracle_.trail.is_free(literal)) {
                guess_.fixed.push_back(literal ^ !oracle_.trail.is_true(literal));
                continue;
            }
            guess_.literals.push_back(literal ^ occurs[literal]);
            one_sided_ &= !occurs[literal] || !occurs[literal ^ 1];
        }
        guess_.weights.assign(size(), 1);
        if (!oracle_.allows(Span(nullptr, nullptr))) return {};
        std::vector<Lit> point = model();
        bool found = one_sided_ ? from_polarity(weighted) : from_edge(point, weighted);
        return found && agrees_anywhere() && covers_models() ? std::optional(guess_) : std::nullopt;
    }

private:
    size_t size() const { return guess_.literals.size(); }

    std::vector<Lit> model() const {
        std::vector<Lit> point = guess_.literals;
        for (Lit& literal : point) literal ^= !oracle_.trail.is_true(literal);
        return point;
    }

    bool allows_flip(std::vector<Lit>& point, size_t i) {
        point[i] ^= 1;
        bool allowed = oracle_.allows(point);
        point[i] ^= 1;
        return allowed;
    }

    // On a random way from an allowed point to a forbidden one, the allowed side of a border.
    std::vector<Lit> edge(std::vector<Lit> allowed, const std::vector<Lit>& forbidden) {
        std::vector<size_t> differing;
        for (size_t i = 0; i < size(); ++i)
            if (allowed[i] != forbidden[i]) differing.push_back(i);
        shuffle_with(random_, differing);
        for (size_t low = 0, high = differing.size(); high - low > 1;) {
            size_t middle = (low + high) / 2;
            std::vector<Lit> point = allowed;
            for (size_t i = low; i < middle; ++i) point[differing[i]] ^= 1;
            if (oracle_.allows(point)) allowed = point, low = middle;
            else high = middle;
        }
        return allowed;
    }

    Sum count(const std::vector<Lit>& point) const {
        Sum total = 0;
        for (size_t i = 0; i < size(); ++i) total += point[i] == guess_.literals[i];
        return total;
    }

    std::vector<Lit> opposite(std::vector<Lit> point) const {
        for (Lit& literal : point) literal ^= 1;
        return point;
    }

    // Whether points with this many true literals get the expected answer. The true ones are a
    // window that moves round a random order, so that each input is tried both ways.
    bool samples_agree(Sum true_count, bool expected) {
        if (true_count < 0 || true_count > Sum(size())) return true;
        size_t width = size_t(true_count), step = std::min(width, size() - width);
        size_t lap = step ? (size() + step - 1) / step : 1;
        std::vector<Lit> order = guess_.literals, point(size());
        for (size_t sample = 0; sample < (step ? std::max(kLeastSamples, lap) : 1); ++sample) {
            if (sample % lap == 0) shuffle_with(random_, order);
            for (size_t i = 0; i < size(); ++i)
                point[i] = order[(i + sample % lap * step) % size()] ^ (i >= width);
            if (oracle_.allows(point) != expected) return false;
        }
        return true;
    }

    // Allowed points may also lie in islands, far from those that the guess has grown from.
    bool covers_models() {
        for (size_t sample = 0; sample < kLeastSamples && !one_sided_; ++sample) {
            oracle_.scatter(random_);
            oracle_.allows(Span(nullptr, nullptr));
            Sum sum = 0;
            for (size_t i = 0; i < size(); ++i)
                sum += oracle_.trail.is_true(guess_.literals[i]) * guess_.weights[i];
            if (sum < guess_.least || sum > guess_.most) return false;
        }
        return true;
    }

    bool is_cardinality() {
        return samples_agree(guess_.most, true) && samples_agree(guess_.most + 1, false) &&
               samples_agree(guess_.least - 1, false) &&
               (guess_.least == guess_.most || samples_agree(guess_.least, true)) &&
               covers_models();
    }

    // Away from the bounds too. A few inputs are tried in all ways.
    bool agrees_anywhere() {
        bool all = size() <= kFewInputs;
        std::vector<Lit> point(size());
        for (size_t sample = 0; sample < (all ? size_t(1) << size() : kLeastSamples); ++sample) {
            Sum sum = 0;
            for (size_t i = 0; i < size(); ++i) {
                bool counts = all ? sample >> i & 1 : random_.below(kLeastSamples - 1) < sample;
                point[i] = guess_.literals[i] ^ !counts;
                sum += counts * guess_.weights[i];
            }
            if (oracle_.allows(point) != (guess_.least <= sum && sum <= guess_.most)) return false;
        }
        return true;
    }

    // Each input occurs with one sign, so its other literal is the one that counts.
    bool from_polarity(bool weighted) {
        if (oracle_.allows(guess_.literals)) return guess_.most = Sum(size()), true;
        guess_.most = count(edge(opposite(guess_.literals), guess_.literals));
        return is_cardinality() || (weighted && find_weights(oracle_, random_, guess_));
    }

    bool find_forbidden(const std::vector<Lit>& allowed, std::vector<Lit>& point) {
        for (int attempt = 0; attempt < kForbiddenTries; ++attempt) {
            point = allowed;
            if (attempt < 2) {
                for (Lit& literal : point) literal = (literal | 1) ^ Lit(attempt);
            } else {
                // Deciding auxiliary variables leads to extreme points.
                oracle_.scatter(random_);
                oracle_.allows(Span(nullptr, nullptr));
                point = model();
                if (attempt % 2) point = opposite(point);
                else point[random_.below(size())] ^= 1;
            }
            if (!oracle_.allows(point)) return true;
        }
        return false;
    }

    // Where a count is at its bound, the flips that are forbidden are those that raise it.
    bool from_edge(std::vector<Lit> point, bool weighted) {
        std::vector<Lit> forbidden;
        if (!find_forbidden(point, forbidden)) return false;
        point = edge(point, forbidden);
        std::vector<uint8_t> blocked(size());
        for (size_t i = 0; i < size(); ++i) {
            blocked[i] = !allows_flip(point, i);
            guess_.literals[i] = point[i] ^ blocked[i];
        }
        if (count(point) == 0) return from_equality(point, weighted);
        guess_.most = count(point);
        std::vector<Lit> none = opposite(guess_.literals);
        if (!oracle_.allows(none)) guess_.least = count(edge(point, none));
        if (is_cardinality()) return true;
        guess_.least = 0;
        return weighted && find_signs(point, blocked) && find_weights(oracle_, random_, guess_);
    }

    // No single flip is allowed, but one that goes up with one that goes down is.
    bool from_equality(std::vector<Lit> point, bool weighted) {
        point[0] ^= 1;
        for (size_t i = 1; i < size(); ++i) guess_.literals[i] ^= allows_flip(point, i);
        point[0] ^= 1;
        guess_.least = guess_.most = count(point);
        return (guess_.most && is_cardinality()) ||
               (weighted && find_equation(oracle_, random_, guess_));
    }

    // Walks along the border until each input has once been stopped from flipping.
    bool find_signs(std::vector<Lit> point, std::vector<uint8_t> known) {
        std::vector<size_t> order(size());
        std::iota(order.begin(), order.end(), 0);
        for (int round = 0; round < kSignRounds; ++round) {
            if (!std::count(known.begin(), known.end(), 0)) return true;
            shuffle_with(random_, order);
            for (size_t i : order) {
                bool counts = known[i] && point[i] == guess_.literals[i];
                if (counts && random_.below(4)) continue;
                if (allows_flip(point, i)) point[i] ^= 1;
                else if (counts) return false;
                else known[i] = 1, guess_.literals[i] = point[i] ^ 1;
            }
        }
        return false;
    }

    const EncodingBlock& block_;
    Oracle& oracle_;
    Random random_;
    Guess guess_;
    bool one_sided_ = true;
};

}  // namespace

std::optional<Guess> guess_constraint(const EncodingBlock& block, bool weighted, uint64_t budget,
                                      uint64_t seed, uint64_t& work) {
    Oracle oracle(block.clauses, block.variables(), budget);
    std::optional<Guess> guess;
    try {
        guess = Guesser(block, oracle, seed).run(weighted);
    } catch (const OutOfWork&) {
    }
    work += oracle.trail.work;
    return guess;
}

}  // namespace symssc::recovery
