#include "search/weighting.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "search/choices.hpp"

namespace symssc {

namespace {

// A step looks at this many violated constraints at most. Near a model there are fewer.
constexpr size_t kSampledViolations = 24;
// One minimum in this many is left by a sideways move, if there is one.
constexpr uint32_t kSidewaysOdds = 7;
constexpr int32_t kMaxUnits = 1 << 12;
// Beside costs: the unit of a hard clause and of an average soft one, and how many the latter gets.
constexpr int32_t kUnit = 256, kMaxSoftUnits = 100;
constexpr size_t kLongInequality = 500;

// How much nearer to its bound a sum comes that lacks so much, if it changes by so much.
int64_t gain(int64_t lack, int64_t change) {
    return std::max<int64_t>(lack, 0) - std::max<int64_t>(lack - change, 0);
}

void sort_heaviest_first(Inequality& inequality) {
    std::vector<std::pair<int64_t, Lit>> terms;
    for (size_t i = 0; i < inequality.literals.size(); ++i)
        terms.emplace_back(-inequality.weights[i], inequality.literals[i]);
    std::sort(terms.begin(), terms.end());
    for (size_t i = 0; i < terms.size(); ++i)
        inequality.weights[i] = -terms[i].first, inequality.literals[i] = terms[i].second;
}

}  // namespace

Weighting::Weighting(const Cnf& cnf, std::vector<Inequality> inequalities, const Inequality& costs,
                     const Point& start, uint64_t seed)
    : bound(costs.bound),
      random_(seed),
      point_(cnf.variables + 1, 0),
      choice_of_(point_.size(), kNone),
      inequalities_(std::move(inequalities)),
      terms_(inequalities_.empty() ? 0 : 2 * point_.size()),
      gain_(point_.size(), 0),
      last_flip_(point_.size(), 0) {
    std::vector<uint8_t> wanted(2 * point_.size(), 0);
    for (Inequality& inequality : inequalities_) {
        sort_heaviest_first(inequality);
        for (Lit literal : inequality.literals) wanted[literal] = 1;
    }
    for (uint32_t v = 1; v <= cnf.variables; ++v) point_[v] = uint8_t(random_.below(2));
    if (!start.empty()) point_ = start;
    for (Lit literal : costs.literals) wanted[literal] = wanted[literal ^ 1] = 1;
    choices_ = find_choices(cnf, wanted);
    for (uint32_t choice = 0; choice < choices_.size(); ++choice) {
        chosen_.push_back(choices_[choice][random_.below(choices_[choice].size())]);
        for (Lit literal : choices_[choice])
            if (!start.empty() && holds(start, literal)) chosen_.back() = literal;
        for (Lit literal : choices_[choice]) {
            choice_of_[variable(literal)] = choice;
            point_[variable(literal)] = (literal == chosen_[choice]) != (literal & 1);
        }
    }
    collect_clauses(cnf, costs);
    states_.resize(clauses_.size() + inequalities_.size());
    if (!soft_.empty()) choose_units();
    for (uint32_t c = 0; c < clauses_.size(); ++c) {
        for (Lit literal : clauses_[c])
            if (holds(point_, literal)) ++states_[c].sum, states_[c].variables ^= variable(literal);
        set_violated(c, !states_[c].sum);
    }
    for (uint32_t c = clauses_.size(); c < states_.size(); ++c) {
        const Inequality& inequality = inequalities_[c - clauses_.size()];
        for (size_t i = 0; i < inequality.literals.size(); ++i) {
            terms_[inequality.literals[i]].emplace_back(c, inequality.weights[i]);
            if (holds(point_, inequality.literals[i])) states_[c].sum += inequality.weights[i];
        }
        set_violated(c, states_[c].sum < inequality.bound);
    }
    for (uint32_t c = 0; c < states_.size(); ++c) add_gains(c, states_[c].weight);
    for (const Inequality& inequality : inequalities_)
        if (inequality.literals.size() >= kLongInequality) mend_greedily(inequality);
    fewest_violated = violated_.size();
    work += 30 * clauses_.items.size();
}

// Leaves out the clauses that hold at every value of a choice, since moves keep them. A costly
// literal whose variable is in just one clause makes the rest of that clause soft.
void Weighting::collect_clauses(const Cnf& cnf, const Inequality& costs) {
    const Index& index = cnf.index();
    std::vector<uint32_t> uses(index.literal_count, 0);
    for (Lit literal = 2; literal < index.literal_count; ++literal)
        uses[literal] = index.occurrences[literal].size() + index.partners[literal].size();
    for (Lit unit : index.units) uses[unit] += 2;
    for (const Inequality& inequality : inequalities_)
        for (Lit literal : inequality.literals) uses[literal] += 2;
    std::vector<int64_t> cost(index.literal_count, 0);
    for (size_t i = 0; i < costs.literals.size(); ++i) cost[costs.literals[i]] = costs.weights[i];
    auto relaxes = [&](Lit x) { return cost[x] && uses[x] == 1 && !uses[x ^ 1]; };
    Lists hard;
    Marks is_value(index.literal_count);
    is_value.assign(choices_.items);
    auto add = [&](Span clause) {
        if (auto found = std::find_if(clause.begin(), clause.end(), relaxes);
            found != clause.end()) {
            for (Lit literal : clause)
                if (literal != *found) clauses_.items.push_back(literal);
            clauses_.close();
            return soft_.push_back({std::exchange(cost[*found], 0), *found});
        }
        uint32_t choice = clause.empty() ? kNone : choice_of_[variable(clause[0])], values = 0;
        for (Lit literal : clause) {
            if (choice_of_[variable(literal)] != choice) choice = kNone;
            values += is_value.has(literal);
        }
        if (choice == kNone || (clause.size() - values < 2 && values < choices_[choice].size()))
            hard.append(clause);
    };
    if (index.has_empty_clause) hard.close();
    for (const Lit& unit : index.units) add({&unit, &unit + 1});
    for (Lit literal = 2; literal < index.literal_count; ++literal) {
        for (Lit partner : index.partners[literal]) {
            Lit pair[2] = {literal, partner};
            if (literal < partner) add({pair, pair + 2});
        }
    }
    for (uint32_t c = 0; c < index.longs.size(); ++c) add(index.longs[c]);
    for (Lit literal : costs.literals) {
        if (!cost[literal]) continue;
        clauses_.items.push_back(literal ^ 1), clauses_.close();
        soft_.push_back({cost[literal], 0});
    }
    for (uint32_t c = 0; c < hard.size(); ++c) clauses_.append(hard[c]);
    occurrences_ = clauses_.inverse(index.literal_count);
}

// So that neither the scale of the costs nor that of an inequality matters.
void Weighting::choose_units() {
    double mean_cost = 0;
    for (const Soft& soft : soft_) mean_cost += double(soft.cost) / double(soft_.size());
    for (uint32_t c = 0; c < states_.size(); ++c) {
        double unit = is_soft(c) ? kUnit * double(soft_[c].cost) / mean_cost : kUnit;
        if (c >= clauses_.size()) {
            const std::vector<int64_t>& weights = inequalities_[c - clauses_.size()].weights;
            unit *= double(weights.size()) / std::accumulate(weights.begin(), weights.end(), 1e-9);
        }
        states_[c].weight = states_[c].unit = int32_t(std::clamp(unit + 0.5, 1.0, 1e5));
    }
}

// Adds what the constraint, at this weight, contributes to its variables' gains.
void Weighting::add_gains(uint32_t constraint, int64_t weight) {
    const State& state = states_[constraint];
    if (constraint < clauses_.size()) {
        if (state.sum == 1) gain_[state.variables] -= weight;
        if (state.sum) return;
        for (Lit literal : clauses_[constraint]) gain_[variable(literal)] += weight;
        return;
    }
    const Inequality& inequality = inequalities_[constraint - clauses_.size()];
    int64_t lack = inequality.bound - state.sum;
    for (size_t i = 0; i < inequality.literals.size(); ++i) {
        Lit literal = inequality.literals[i];
        gain_[variable(literal)] += weight * gain(lack, change_of(literal, inequality.weights[i]));
    }
    work += inequality.literals.size();
}

void Weighting::set_violated(uint32_t constraint, bool violated) {
    uint32_t& position = states_[constraint].position;
    if (violated == (position != kNone)) return;
    std::vector<uint32_t>& list = is_soft(constraint) ? violated_soft_ : violated_;
    if (is_soft(constraint)) cost_ += (violated ? 1 : -1) * soft_[constraint].cost;
    if (violated) {
        position = uint32_t(list.size());
        list.push_back(constraint);
        return;
    }
    states_[list[position] = list.back()].position = position;
    list.pop_back();
    position = kNone;
}

// Just before `v` flips. The gain of a term changes only where the bound is within its reach.
void Weighting::shift(uint32_t constraint, uint32_t v, int64_t change) {
    State& state = states_[constraint];
    const Inequality& inequality = inequalities_[constraint - clauses_.size()];
    int64_t before = inequality.bound - state.sum, after = before - change;
    int64_t distance = std::max(std::min(before, after), -std::max(before, after));
    size_t i = 0;
    for (; i < inequality.literals.size() && inequality.weights[i] > distance; ++i) {
        Lit literal = inequality.literals[i];
        int64_t own = change_of(literal, inequality.weights[i]);
        gain_[variable(literal)] += state.weight * (gain(after, own) - gain(before, own));
    }
    gain_[v] += state.weight * (gain(after, -change) - gain(after, change));
    state.sum += change;
    set_violated(constraint, after > 0);
    work += 4 + 2 * i;
}

// A step scans a violated constraint for its best flip, which is too slow for mending a long one.
void Weighting::mend_greedily(const Inequality& inequality) {
    for (Lit literal : inequality.literals) {
        uint32_t v = variable(literal);
        if (!holds(point_, literal) && choice_of_[v] == kNone && gain_[v] > 0) flip(literal);
    }
    work += inequality.literals.size();
}

void Weighting::flip(Lit literal) {
    assert(!holds(point_, literal));
    uint32_t v = variable(literal);
    if (!terms_.empty()) {
        for (auto [c, weight] : terms_[literal]) shift(c, v, weight);
        for (auto [c, weight] : terms_[literal ^ 1]) shift(c, v, -weight);
    }
    point_[v] ^= 1;
    last_flip_[v] = steps_;
    for (int change : {1, -1}) {
        Span clauses = occurrences_[literal ^ (change < 0)];
        for (uint32_t c : clauses) {
            State& state = states_[c];
            if (state.sum < 2) add_gains(c, -int64_t(state.weight));
            state.sum += change, state.variables ^= v;
            if (state.sum > 1) continue;
            add_gains(c, state.weight);
            set_violated(c, !state.sum);
        }
        work += 4 * clauses.size();
    }
}

// The move that makes this literal true: a flip, or a new value for its choice.
void Weighting::consider(Lit literal) {
    uint32_t v = variable(literal), choice = choice_of_[v];
    if (last_flip_[v] + 1 == steps_) return;
    int64_t gain = gain_[v] + (choice == kNone ? 0 : gain_[variable(chosen_[choice])]);
    if (!best_ || gain > best_gain_ ||
        (gain == best_gain_ && last_flip_[v] < last_flip_[variable(best_)]))
        best_ = literal, best_gain_ = gain;
}

void Weighting::consider_mending(Lit literal) {
    uint32_t choice = choice_of_[variable(literal)];
    work += 2;
    if (choice == kNone || chosen_[choice] != (literal ^ 1)) return consider(literal);
    for (Lit value : choices_[choice])
        if (value != chosen_[choice]) consider(value);
    work += 2 * choices_[choice].size();
}

void Weighting::consider_some(const std::vector<uint32_t>& constraints) {
    for (size_t i = 0, count = constraints.size(); i < std::min(count, kSampledViolations); ++i) {
        uint32_t c = constraints[count > kSampledViolations ? random_.below(count) : i];
        bool is_clause = c < clauses_.size();
        for (Lit literal : is_clause ? clauses_[c] : inequalities_[c - clauses_.size()].literals)
            if (is_clause || !holds(point_, literal)) consider_mending(literal);
    }
}

void Weighting::raise(const std::vector<uint32_t>& constraints, int32_t most) {
    for (uint32_t c : constraints) {
        State& state = states_[c];
        if (state.weight == most * state.unit) continue;
        if (state.weight == state.unit) heavy_.push_back(c);
        state.weight += state.unit;
        add_gains(c, state.unit);
    }
    work += 5 * constraints.size();
}

void Weighting::reweigh(uint32_t memory) {
    raise(violated_, kMaxUnits);
    if (violated_.empty()) raise(violated_soft_, kMaxSoftUnits);
    if (++minima_ % memory) return;
    work += 4 * heavy_.size();
    auto fade = [&](uint32_t c) {
        State& state = states_[c];
        return add_gains(c, -state.unit), (state.weight -= state.unit) == state.unit;
    };
    heavy_.erase(std::remove_if(heavy_.begin(), heavy_.end(), fade), heavy_.end());
}

void Weighting::step(uint32_t memory) {
    ++steps_, best_ = 0, work += 20;
    consider_some(violated_);
    consider_some(violated_soft_);
    if (!best_ || best_gain_ < 0 || (!best_gain_ && random_.below(kSidewaysOdds)))
        return reweigh(memory);
    flip(best_);
    if (uint32_t choice = choice_of_[variable(best_)]; choice != kNone) {
        flip(chosen_[choice] ^ 1);
        chosen_[choice] = best_;
    }
}

void Weighting::keep_model() {
    model_ = point_, bound = cost_;
    for (uint32_t c = 0; c < soft_.size(); ++c)
        if (Lit x = soft_[c].relaxer) model_[variable(x)] = (states_[c].sum == 0) != (x & 1);
    work += soft_.size() + point_.size() / 16;
}

bool Weighting::run(uint64_t budget, uint32_t memory) {
    int64_t before = bound;
    for (uint64_t start = work;; step(memory)) {
        fewest_violated = std::min<uint64_t>(fewest_violated, violated_.size());
        if (violated_.empty() && cost_ < bound) keep_model();
        if (bound <= 0 || work - start >= budget) return bound < before;
    }
}

}  // namespace symssc
