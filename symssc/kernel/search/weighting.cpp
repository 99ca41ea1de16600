#include "search/weighting.hpp"

#include <algorithm>

#include "search/choices.hpp"

namespace symssc {

namespace {

// A step looks at this many violated constraints at most. Near a model there are fewer.
constexpr size_t kSampledViolations = 24;
// One minimum in this many is left by a sideways move, if there is one.
constexpr uint32_t kSidewaysOdds = 7;
constexpr uint32_t kMaxConstraintWeight = 1 << 12;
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

Weighting::Weighting(const Cnf& cnf, std::vector<Inequality> inequalities, uint64_t seed)
    : random_(seed),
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
    choices_ = find_choices(cnf, wanted);
    for (uint32_t choice = 0; choice < choices_.size(); ++choice) {
        chosen_.push_back(choices_[choice][random_.below(choices_[choice].size())]);
        for (Lit literal : choices_[choice]) {
            choice_of_[variable(literal)] = choice;
            point_[variable(literal)] = (literal == chosen_[choice]) != (literal & 1);
        }
    }
    collect_clauses(cnf);
    states_.resize(clauses_.size() + inequalities_.size());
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
    for (uint32_t c = 0; c < states_.size(); ++c) add_gains(c, 1);
    for (const Inequality& inequality : inequalities_)
        if (inequality.literals.size() >= kLongInequality) mend_greedily(inequality);
    fewest_violated = violated_.size();
    work += 30 * clauses_.items.size();
}

// Leaves out the clauses that hold at every value of a choice, since moves keep them.
void Weighting::collect_clauses(const Cnf& cnf) {
    const Index& index = cnf.index();
    Marks is_value(index.literal_count);
    is_value.assign(choices_.items);
    auto add = [&](Span clause) {
        uint32_t choice = clause.empty() ? kNone : choice_of_[variable(clause[0])], values = 0;
        for (Lit literal : clause) {
            if (choice_of_[variable(literal)] != choice) choice = kNone;
            values += is_value.has(literal);
        }
        if (choice == kNone || (clause.size() - values < 2 && values < choices_[choice].size()))
            clauses_.append(clause);
    };
    if (index.has_empty_clause) clauses_.close();
    for (const Lit& unit : index.units) add({&unit, &unit + 1});
    for (Lit literal = 2; literal < index.literal_count; ++literal) {
        for (Lit partner : index.partners[literal]) {
            Lit pair[2] = {literal, partner};
            if (literal < partner) add({pair, pair + 2});
        }
    }
    for (uint32_t c = 0; c < index.longs.size(); ++c) add(index.longs[c]);
    occurrences_ = clauses_.inverse(index.literal_count);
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
    if (violated) {
        position = uint32_t(violated_.size());
        violated_.push_back(constraint);
        return;
    }
    states_[violated_[position] = violated_.back()].position = position;
    violated_.pop_back();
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

void Weighting::reweigh(uint32_t memory) {
    for (uint32_t c : violated_) {
        if (states_[c].weight == kMaxConstraintWeight) continue;
        if (states_[c].weight++ == 1) heavy_.push_back(c);
        add_gains(c, 1);
    }
    work += 5 * violated_.size();
    if (++minima_ % memory) return;
    work += 4 * heavy_.size();
    auto fade = [&](uint32_t c) { return add_gains(c, -1), --states_[c].weight == 1; };
    heavy_.erase(std::remove_if(heavy_.begin(), heavy_.end(), fade), heavy_.end());
}

void Weighting::step(uint32_t memory) {
    ++steps_, best_ = 0, work += 20;
    for (size_t i = 0; i < std::min(violated_.size(), kSampledViolations); ++i) {
        size_t count = violated_.size();
        uint32_t c = violated_[count > kSampledViolations ? random_.below(count) : i];
        bool is_clause = c < clauses_.size();
        for (Lit literal : is_clause ? clauses_[c] : inequalities_[c - clauses_.size()].literals)
            if (is_clause || !holds(point_, literal)) consider_mending(literal);
    }
    if (!best_ || best_gain_ < 0 || (!best_gain_ && random_.below(kSidewaysOdds)))
        return reweigh(memory);
    flip(best_);
    if (uint32_t choice = choice_of_[variable(best_)]; choice != kNone) {
        flip(chosen_[choice] ^ 1);
        chosen_[choice] = best_;
    }
}

void Weighting::run(uint64_t budget, uint32_t memory) {
    for (uint64_t start = work; !violated_.empty() && work - start < budget;) {
        step(memory);
        fewest_violated = std::min<uint64_t>(fewest_violated, violated_.size());
    }
}

}  // namespace symssc
