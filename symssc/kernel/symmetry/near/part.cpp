#include "symmetry/near/part.hpp"

#include <utility>

namespace symssc {

// So many relations are tried for one literal, and so many seeds in a row may fail.
static constexpr size_t kRelations = 4, kMostFruitless = 40;
// A relation is given up after this many failures, and one more for every four successes.
static constexpr uint32_t kFailures = 4;
// An orbit is sound if most generators keep it, or if they lose one constraint in so many.
static constexpr uint32_t kSoundOrbit = 3;
// Generators that turn out to be misfits are replaced in a further sweep.
static constexpr uint32_t kSweeps = 3;
// So many generators show what is typical: later ones may take this many times as long, and lose
// this many times as much for each unit of tolerance.
static constexpr uint32_t kTypical = 3, kDearer = 5, kSpread = 60;
// The first search ends once this share is moved, and so many generators have lost nothing new.
static constexpr double kCover = 0.85;
static constexpr size_t kCalm = 6;
// So many generators, each of which has added less than this share of the variables, are local.
static constexpr size_t kLocal = 8;
static constexpr double kLeastGain = 0.002;
// A variable may lose this share of its constraints, and the tolerance on top.
static constexpr double kHopeless = 0.5;
// A growth gets this much work, and this many passes over the formula.
static constexpr uint64_t kGrowthWork = 1'500'000, kGrowthPasses = 10;

NearSymmetries::NearSymmetries(SharedCnf cnf, uint64_t seed)
    : pattern(cnf),
      growth_(pattern),
      random_(seed),
      orbits_(cnf->variables + 1),
      exhausted_(cnf->variables + 1),
      was_moved_(cnf->variables + 1),
      was_lost_(pattern.size()) {
    for (uint32_t v = 1; v <= cnf->variables; ++v)
        if (pattern.occurrences(v)) {
            order_.push_back(v);
            std::swap(order_.back(), order_[random_.below(order_.size())]);
        }
    // The helpers of side constraints occur little, and their likenesses lead astray.
    auto scale = [&](uint32_t v) { return std::ilogb(pattern.occurrences(v)); };
    std::stable_sort(order_.begin(), order_.end(),
                     [&](auto a, auto b) { return scale(a) > scale(b); });
}

// The most similar literal outside its orbit, for each relation that is still promising.
std::vector<Growth::Likeness> NearSymmetries::seeds(Lit literal) {
    std::map<uint64_t, Growth::Likeness> best;
    for (Growth::Likeness each : growth_.likenesses(literal)) {
        if (orbits_.find(variable(each.literal)) == orbits_.find(variable(literal))) continue;
        if (is_hasty_ && generators_.empty() && !each.has_same_types) continue;
        // Chance breaks near ties, so that a further sweep tries other seeds.
        each.score = (int64_t(each.has_same_types) << 32) + 16 * each.score + random_.below(32);
        auto [known, _] = best.emplace(each.relation, each);
        if (each.score > known->second.score) known->second = each;
    }
    std::vector<Growth::Likeness> chosen;
    for (auto& [relation, each] : best)
        if (Record record = records_[relation]; record.failures < kFailures + record.successes / 4)
            chosen.push_back(each);
    auto promise = [&](const Growth::Likeness& each) {
        Record record = records_[each.relation];
        return std::pair((1.0 + record.successes) / (1 + record.failures), each.score);
    };
    std::stable_sort(chosen.begin(), chosen.end(),
                     [&](auto& a, auto& b) { return promise(a) > promise(b); });
    chosen.resize(std::min(chosen.size(), kRelations));
    return chosen;
}

// A chance likeness may lose little too, but far more than the generators that are meant.
double NearSymmetries::within(double tolerance) const {
    if (inexact < kTypical) return tolerance;
    double typical = generators_[generators_.size() - inexact + inexact / 3].action.loss;
    return tolerance * std::min(1.0, kSpread * typical);
}

// Variables that lose more than this share of their own constraints stay. If the seed is one, all
// do.
void NearSymmetries::prune(NearSymmetry& found, uint32_t seed, double most) {
    std::unordered_map<uint32_t, uint32_t> lost;
    for (auto [c, image] : found.action.images)
        if (image == Pattern::kMissing)
            for (Lit literal : pattern.literals(c)) ++lost[variable(literal)], pattern.work += 4;
    auto is_hopeless = [&](uint32_t v) { return lost[v] > most * pattern.occurrences(v); };
    Permutation rest;
    for (Move move : found.permutation)
        if (!is_hopeless(variable(move.from)) && !is_hopeless(variable(move.to)))
            rest.push_back(move);
    if (is_hopeless(seed)) found = {};
    else if (rest.size() < found.permutation.size()) found = {rest, pattern.action(rest)};
}

bool NearSymmetries::extend(double tolerance) {
    while (next_ < order_.size() && exhausted_.has(orbits_.find(order_[next_]))) ++next_;
    double limit = within(tolerance);
    bool is_calm = is_hasty_ && calm_ >= kCalm && moved_share() >= kCover;
    size_t most_fruitless = kMostFruitless / (moved_share() > 0.5 || is_hasty_ ? 3 : 1);
    bool is_local =
        generators_.size() > kLocal && moved_share() < kLeastGain * double(generators_.size());
    if (next_ == order_.size() || fruitless_ >= most_fruitless || is_calm || is_local)
        return end_sweep(limit);
    uint32_t v = order_[next_++];
    if (sweeps_ && !was_moved_[v]) return true;
    uint64_t budget = kGrowthWork + kGrowthPasses * pattern.cnf->clauses.items.size();
    budget *= generators_.empty() ? 1 : kDearer;
    if (generators_.size() >= kTypical) budget = std::min(budget, kDearer * dearest_);
    auto candidates = seeds(2 * v);
    NearSymmetry best;
    Record* winner = nullptr;
    fruitless_ += candidates.empty() && random_.below(kRelations) == 0;
    for (const Growth::Likeness& seed : candidates) {
        Record& record = records_[seed.relation];
        uint64_t start = work();
        NearSymmetry found = growth_.from(2 * v, seed.literal, limit, budget);
        if (found.action.loss <= limit) prune(found, v, kHopeless + tolerance);
        record.failures += found.action.loss > limit, ++fruitless_;
        if (found.action.loss > limit || found.action.loss >= best.action.loss) continue;
        best = std::move(found), winner = &record;
        dearest_ = std::max(dearest_, work() - start);
        if (record.successes > record.failures + 1) break;
    }
    if (candidates.empty()) exhausted_.add(orbits_.find(v));
    if (!winner) return true;
    ++winner->successes, ++calm_, fruitless_ = 0;
    for (auto [c, image] : best.action.images)
        if (image == Pattern::kMissing && !was_lost_[c]) was_lost_[c] = true, calm_ = 0;
    accept(std::move(best));
    return true;
}

// Returns whether another is needed.
bool NearSymmetries::end_sweep(double limit) {
    next_ = calm_ = fruitless_ = 0, records_.clear(), exhausted_.clear();
    std::vector<NearSymmetry> vetted = std::exchange(generators_, {});
    size_t before = vetted.size();
    while (!vetted.empty() && vetted.back().action.loss > limit) vetted.pop_back();
    while (drop_misfits(vetted)) {
    }
    orbits_ = UnionFind(pattern.cnf->variables + 1), moved_ = inexact = 0;
    for (NearSymmetry& each : vetted) accept(std::move(each));
    sweeps_ = generators_.size() < before ? (sweeps_ + 1) % kSweeps : 0;
    is_hasty_ &= sweeps_ > 0;
    return sweeps_ > 0;
}

void NearSymmetries::accept(NearSymmetry found) {
    for (Move move : found.permutation) moved_ += orbits_.size(variable(move.from)) == 1;
    for (Move move : found.permutation) orbits_.unite(variable(move.from), variable(move.to));
    for (Move move : found.permutation) was_moved_[variable(move.from)] = true;
    inexact += found.action.loss > 0;
    auto place = std::find_if(generators_.begin(), generators_.end(), [&](const auto& other) {
        return other.action.loss > found.action.loss;
    });
    generators_.insert(place, std::move(found));
}

// One false swap loses a few constraints of a large orbit, and with them the whole orbit.
bool NearSymmetries::drop_misfits(std::vector<NearSymmetry>& generators) {
    UnionFind orbits(pattern.size());
    std::vector<uint32_t> moved(pattern.size()), lost(moved), damaged(moved);
    for (const NearSymmetry& each : generators) {
        for (auto [c, image] : each.action.images)
            if (image == Pattern::kMissing) ++lost[c];
            else if (image != c) ++moved[c], orbits.unite(c, image);
        pattern.work += 8 * each.action.images.size();
    }
    for (uint32_t c = 0; c < pattern.size(); ++c) damaged[orbits.find(c)] += lost[c] > 0;
    // By orbit, the generators that keep it less those that damage it.
    std::vector<int> votes(pattern.size());
    Marks keeping(pattern.size()), damaging(pattern.size());
    for (const NearSymmetry& each : generators) {
        keeping.clear(), damaging.clear();
        for (auto [c, image] : each.action.images)
            if (uint32_t orbit = orbits.find(c); image != c)
                votes[orbit] +=
                    keeping.add(orbit) - 2 * (image == Pattern::kMissing && damaging.add(orbit));
    }
    pattern.work += pattern.size();
    auto is_outvoted = [&](std::pair<uint32_t, uint32_t> move) {
        auto [c, image] = move;
        if (!lost[c] || image == c) return false;
        bool is_sound =
            votes[orbits.find(c)] > 1 || kSoundOrbit * damaged[orbits.find(c)] <= orbits.size(c);
        return is_sound && (image == Pattern::kMissing) == (moved[c] >= lost[c]);
    };
    auto rest = std::remove_if(generators.begin(), generators.end(), [&](const NearSymmetry& each) {
        return std::any_of(each.action.images.begin(), each.action.images.end(), is_outvoted);
    });
    if (rest == generators.end()) return false;
    generators.erase(rest, generators.end());
    return true;
}

std::vector<uint32_t> NearSymmetries::strays(const std::vector<uint32_t>& needed) {
    uint32_t missing = pattern.size();
    UnionFind orbits(missing + 1);
    std::vector<uint32_t> strays;
    for (uint32_t g = 0; g < generators_.size(); ++g) {
        UnionFind before = needed.empty() ? UnionFind(0) : orbits;
        for (auto [c, image] : generators_[g].action.images)
            orbits.unite(c, std::min(image, missing));
        pattern.work += 2 * generators_[g].action.images.size() + !needed.empty() * missing / 4;
        auto is_lost = [&](uint32_t c) {
            return orbits.find(pattern.first_copy(c)) == orbits.find(missing);
        };
        if (std::any_of(needed.begin(), needed.end(), is_lost)) orbits = std::move(before);
    }
    for (uint32_t c = 0; c < missing; ++c)
        if (orbits.find(pattern.first_copy(c)) == orbits.find(missing)) strays.push_back(c);
    pattern.work += 8 * uint64_t(missing);
    return strays;
}

Cnf NearSymmetries::without(const std::vector<uint32_t>& constraints) const {
    const Cnf& whole = *pattern.cnf;
    Cnf part(whole.variables);
    Marks dropped(pattern.size());
    dropped.assign(constraints);
    for (uint32_t c = 0; c < pattern.size(); ++c)
        if (dropped.has(c)) continue;
        else if (c < whole.clauses.size()) part.clauses.append(whole.clauses[c]);
        else part.linear.append(whole.linear, c - whole.clauses.size());
    return part;
}

}  // namespace symssc
