#include "recovery/weights.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace symssc::recovery {

namespace {

constexpr double kTolerance = 1e-6;
// Larger weights cannot be told apart by samples.
constexpr double kHeaviest = 1e6;
// The linear algebra is dense.
constexpr size_t kMostWeighted = 400;
// Weights are believed after this many agreeing samples an input, in a row.
constexpr size_t kAgreeing = 16;

using Reals = std::vector<double>;

struct Sample {
    std::vector<uint32_t> chosen;  // the true literals, by position
    bool allowed;

    std::vector<Lit> point(const Guess& guess) const {
        std::vector<Lit> literals = guess.literals;
        for (Lit& literal : literals) literal ^= 1;
        for (uint32_t i : chosen) literals[i] ^= 1;
        return literals;
    }

    template <class T>
    T weight(const std::vector<T>& weights) const {
        T sum = 0;
        for (uint32_t i : chosen) sum += weights[i];
        return sum;
    }
};

// The least weights, then the bound, under which allowed samples weigh at most the bound and the
// others at least one more. The dual simplex method, taking one violated row at a time.
class Separator {
public:
    explicit Separator(size_t inputs) : x(inputs + 1, 1), rays_(inputs + 1, Reals(inputs + 1)) {
        for (size_t j = 0; j <= inputs; ++j) {
            rays_[j][j] = 1;
            costs_.push_back(1 + 1e-3 * Random(j).fraction());  // unequal, against cycling
        }
    }

    double violation(const Sample& sample) const {
        double excess = sample.weight(x) - x.back();
        return sample.allowed ? excess : 1 - excess;
    }

    // False if no weights fit.
    bool pivot(const Sample& sample) {
        Reals gains;
        size_t best = x.size();
        for (size_t j = 0; j < x.size(); ++j) {
            double excess = sample.weight(rays_[j]) - rays_[j].back();
            gains.push_back(sample.allowed ? -excess : excess);
            if (gains[j] < kTolerance) continue;
            if (best == x.size() || costs_[j] * gains[best] < costs_[best] * gains[j]) best = j;
        }
        if (best == x.size()) return false;
        double distance = violation(sample);
        Reals& ray = rays_[best];
        costs_[best] /= gains[best];
        for (size_t i = 0; i < x.size(); ++i) x[i] += distance * (ray[i] /= gains[best]);
        for (size_t j = 0; j < x.size(); ++j) {
            if (j == best) continue;
            costs_[j] -= gains[j] * costs_[best];
            for (size_t i = 0; i < x.size(); ++i) rays_[j][i] -= gains[j] * ray[i];
        }
        return x.back() < kHeaviest;
    }

    Reals x;

private:
    std::vector<Reals> rays_;  // how x moves with the slack of each tight row
    Reals costs_;
};

// A random set next to the border. The `closest` ones tell the most about the weights; the others
// show whether there are any.
std::vector<uint32_t> near_border(const Reals& x, bool closest, Random& random) {
    size_t n = x.size() - 1, taken = 0;
    std::vector<uint32_t> order(n);
    std::iota(order.begin(), order.end(), 0);
    shuffle_with(random, order);
    double room = x.back() + random.fraction();
    while (taken < n && x[order[taken]] < room) room -= x[order[taken++]];
    if (taken < n && random.below(2)) room -= x[order[taken++]];
    for (size_t attempt = 0; closest && attempt < 4 * n && std::abs(room) > 0.5; ++attempt) {
        size_t in = random.below(taken + 1), out = taken + random.below(n - taken + 1);
        double after = room + (in < taken ? x[order[in]] : 0) - (out < n ? x[order[out]] : 0);
        if (std::abs(after) >= std::abs(room)) continue;
        room = after;
        if (in == taken) std::swap(order[taken++], order[out]);
        else if (out == n) std::swap(order[in], order[--taken]);
        else std::swap(order[in], order[out]);
    }
    order.resize(taken);
    return order;
}

// The first multiple of x that still parts the samples when it is rounded.
bool round_weights(const Reals& x, const std::vector<Sample>& samples, Guess& guess) {
    for (double scale = 1; scale < 4 * double(x.size()); scale += std::ceil(scale / 8)) {
        for (size_t i = 0; i + 1 < x.size(); ++i) guess.weights[i] = std::llround(scale * x[i]);
        Sum heaviest = 0, lightest = INT64_MAX;
        for (const Sample& sample : samples) {
            Sum weight = sample.weight(guess.weights);
            if (sample.allowed) heaviest = std::max(heaviest, weight);
            else lightest = std::min(lightest, weight);
        }
        guess.most = heaviest;
        if (heaviest < lightest) return true;
    }
    return false;
}

// Scales to the least integers that are about in these ratios.
bool to_integers(const Reals& ratios, std::vector<Sum>& integers) {
    double least = kHeaviest;
    for (double ratio : ratios) least = std::min(least, std::abs(ratio));
    for (double unit = 1; least > 1 / kHeaviest && unit < std::sqrt(kHeaviest); ++unit) {
        size_t i = 0;
        for (; i < ratios.size(); ++i) {
            double scaled = ratios[i] / least * unit;
            if (std::abs(scaled) > kHeaviest) return false;
            if (std::abs(scaled - double(integers[i] = std::llround(scaled))) > 1e-4) break;
        }
        if (i == ratios.size()) return true;
    }
    return false;
}

// Several equations, or one with clauses, may have a single normal too.
bool allows_solutions(Oracle& oracle, Random& random, const Guess& guess) {
    Reals x(guess.weights.begin(), guess.weights.end());
    x.push_back(double(guess.most) - 0.5);
    for (size_t attempt = 0; attempt < kAgreeing * x.size(); ++attempt) {
        Sample sample{near_border(x, true, random), true};
        oracle.spend(8 * x.size());
        if (sample.weight(guess.weights) == guess.most && !oracle.allows(sample.point(guess)))
            return false;
    }
    return true;
}

}  // namespace

bool find_weights(Oracle& oracle, Random& random, Guess& guess) {
    size_t n = guess.literals.size();
    if (n > kMostWeighted) return false;
    Separator separator(n);
    std::vector<Sample> samples;
    for (size_t agreeing = 0; agreeing < kAgreeing * (n + 4); ++agreeing) {
        Sample fresh{near_border(separator.x, samples.size() % 3, random), false};
        oracle.spend(8 * n);
        fresh.allowed = oracle.allows(fresh.point(guess));
        samples.push_back(fresh);
        for (const Sample* worst = &samples.back(); separator.violation(*worst) > kTolerance;) {
            agreeing = 0;
            oracle.spend((n * n + samples.size() * (4 + fresh.chosen.size())) / 4);
            if (!separator.pivot(*worst)) return false;
            double most = 0;
            for (const Sample& sample : samples)
                if (double by = separator.violation(sample); by > most) most = by, worst = &sample;
        }
    }
    return round_weights(separator.x, samples, guess);
}

bool find_equation(Oracle& oracle, Random& random, Guess& guess) {
    size_t n = guess.literals.size();
    if (n > kMostWeighted) return false;
    // Directions that are normal to the differences of all models so far.
    std::vector<Reals> normals(n, Reals(n));
    for (size_t i = 0; i < n; ++i) normals[i][i] = 1;
    Reals first, step(n), products;
    for (size_t agreeing = 0; agreeing < 4 * n; ++agreeing) {
        oracle.scatter(random);
        if (!oracle.allows(std::vector{guess.literals[agreeing % n] ^ random.below(2)})) continue;
        for (size_t i = 0; i < n; ++i) step[i] = oracle.trail.is_true(guess.literals[i]);
        if (first.empty()) first = step;
        for (size_t i = 0; i < n; ++i) step[i] -= first[i];
        oracle.spend(n * normals.size() / 2);
        products.clear();
        size_t best = 0;
        for (const Reals& normal : normals) {
            products.push_back(std::inner_product(step.begin(), step.end(), normal.begin(), 0.0));
            if (std::abs(products.back()) > std::abs(products[best])) best = products.size() - 1;
        }
        if (std::abs(products[best]) < kTolerance) continue;
        if (normals.size() == 1) return false;
        for (size_t j = 0; j < normals.size(); ++j)
            for (size_t i = 0; i < n && j != best; ++i)
                normals[j][i] -= products[j] / products[best] * normals[best][i];
        normals.erase(normals.begin() + std::ptrdiff_t(best));
        agreeing = 0;
    }
    if (normals.size() > 1 || first.empty() || !to_integers(normals[0], guess.weights))
        return false;
    guess.most = 0;
    for (size_t i = 0; i < n; ++i) {
        bool negative = guess.weights[i] < 0;
        guess.literals[i] ^= negative;
        guess.weights[i] = std::abs(guess.weights[i]);
        if ((first[i] > 0) != negative) guess.most += guess.weights[i];
    }
    guess.least = guess.most;
    return allows_solutions(oracle, random, guess);
}

}  // namespace symssc::recovery
