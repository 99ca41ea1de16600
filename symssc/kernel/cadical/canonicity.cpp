#include "cadical/canonicity.hpp"

#include <stdexcept>
#include <utility>

namespace symssc {

namespace {

// A partial assignment is tested at every so many changes, and again at once after a find. Neither
// number matters within a factor of three.
constexpr uint32_t kChangesATest = 10, kChangesALongClause = 40;
constexpr int64_t kNodesATest = 5000;
// Very regular objects, such as Steiner systems, look alike from millions of sides. That shows
// within the first models.
constexpr int64_t kNodesAModel = 1'000'000;
constexpr uint64_t kMostWasted = 60'000'000;
constexpr size_t kModelsToGiveUp = 1000, kModelsABatch = 2000;
constexpr uint64_t kLoadingWork = 20;  // for a literal

std::vector<canonical::Map> restricted(const std::vector<Permutation>& table,
                                       const std::vector<Lit>& order,
                                       const canonical::Map& places) {
    std::vector<canonical::Map> maps;
    auto place = [&](Lit l) {
        return variable(l) < places.size() ? places[variable(l)] : UINT32_MAX;
    };
    for (const Permutation& permutation : table) {
        canonical::Map& map = maps.emplace_back(canonical::spread({}, order.size()));
        for (auto [from, to] : permutation) {
            if (place(from) == UINT32_MAX) continue;
            if (place(to) == UINT32_MAX) throw std::invalid_argument("a symmetry leaves the order");
            map[variable(place(from))] = place(to) ^ ((to ^ place(from)) & 1);
        }
    }
    return maps;
}

}  // namespace

canonical::Map Canonicity::places_of(const std::vector<Lit>& order) {
    canonical::Map places;
    for (uint32_t k = 0; k < order.size(); ++k) {
        places.resize(std::max<size_t>(places.size(), variable(order[k]) + 1), kOutside);
        places[variable(order[k])] = 2 * k + (order[k] & 1);
    }
    return places;
}

Canonicity::Canonicity(std::vector<Lit> literals, const std::vector<Permutation>& table,
                       const std::vector<uint32_t>& factor_sizes, std::vector<uint32_t> names)
    : order(std::move(literals)),
      test(order.size(), restricted(table, order, places_of(order)), factor_sizes),
      names_(std::move(names)),
      placed_values_(2 * order.size()),
      places_(places_of(order)) {}

void Canonicity::connect(Cadical& cadical, const Cnf& cnf, const LongClauses& longs) {
    if (places_.size() > cnf.variables + 1) throw std::invalid_argument("another formula's order");
    places_.resize(cnf.variables + 1, kOutside), values_.resize(2 * places_.size());
    Cnf rest = longs.rest_of(cnf);
    cadical_ = &cadical, longs_ = &longs, work_ += kLoadingWork * rest.clauses.items.size();
    for (const char* option : {"lucky", "walk", "preprocesslight"}) cadical.set(option, 0);
    cadical.load(rest);
    cadical.solver.connect_external_propagator(this);
    for (uint32_t v = 1; v <= cnf.variables; ++v)
        if (places_[v] != kOutside || (v < longs.occurs.size() && longs.occurs[v]))
            cadical.solver.add_observed_var(int(v));
}

void Canonicity::set(Lit literal, int8_t value) {
    values_[literal] = value, values_[literal ^ 1] = int8_t(-value);
    if (places_[variable(literal)] == kOutside) return;
    Lit placed = canonical::image(places_, literal);
    placed_values_[placed] = value, placed_values_[placed ^ 1] = int8_t(-value);
}

void Canonicity::notify_assignment(const std::vector<int>& literals) {
    for (int number : literals)
        if (Lit literal = encode(number); literal < values_.size() && !values_[literal])
            set(literal, 1), trail_.push_back(literal), has_changed_ = true;
}

void Canonicity::notify_new_decision_level() {
    if (levels_.size() == assumptions) {
        auto is_open = [&](Lit literal) { return !values_[literal]; };
        auto first = std::find_if(order.begin(), order.end(), is_open);
        first_open = {first == order.end() ? 0 : decode(*first),
                      std::count_if(first, order.end(), is_open)};
    }
    levels_.push_back(trail_.size());
}

void Canonicity::notify_backtrack(size_t level) {
    if (level >= levels_.size()) return;
    for (; trail_.size() > levels_[level]; trail_.pop_back()) set(trail_.back(), 0);
    levels_.resize(level);
}

void Canonicity::list(std::vector<uint32_t> shown, const std::vector<uint32_t>& hidden,
                      uint32_t variables, bool may_give_up) {
    auto is_beyond = [&](uint32_t v) { return !v || v > variables; };
    if (!cadical_ || variables >= places_.size() ||
        std::any_of(shown.begin(), shown.end(), is_beyond) ||
        std::any_of(hidden.begin(), hidden.end(), is_beyond))
        throw std::invalid_argument("another formula's variables");
    shown_ = std::move(shown), listed_variables_ = variables;
    is_listing_ = true, may_give_up_ = may_give_up;
    for (uint32_t v : shown_) cadical_->solver.add_observed_var(int(v));
    for (uint32_t v : hidden) cadical_->solver.add_observed_var(int(v));
}

canonical::Test::Outcome Canonicity::find_witness(int64_t budget) {
    uint64_t before = test.work;
    canonical::Test::Outcome outcome = test.run(placed_values_.data(), budget);
    if (outcome == canonical::Test::kSpent) wasted_ += test.work - before;
    if (outcome != canonical::Test::kWitness) return outcome;
    for (Lit literal : test.clause) pending_.push_back(canonical::image(order, literal));
    witnesses_.append(pending_), witnesses_.append(test.word);
    ++clauses;
    return outcome;
}

// Unless it lists them, any model will do, canonical or not.
bool Canonicity::cb_check_found_model(const std::vector<int>& model) {
    notify_assignment(model);
    if (!pending_.empty() || longs_->find(values_, pending_, work_)) return false;
    return !is_listing_ || !take_model();
}

bool Canonicity::take_model() {
    bool is_early = may_give_up_ && seen_.size() < kModelsToGiveUp;
    if (is_early && wasted_ > kMostWasted && 2 * wasted_ > test.work) return false;
    canonical::Test::Outcome outcome = find_witness(is_early ? kNodesAModel : INT64_MAX);
    if (outcome == canonical::Test::kSpent || outcome == canonical::Test::kWitness)
        return outcome == canonical::Test::kWitness;
    std::vector<bool> key;
    for (uint32_t v : shown_)
        key.push_back(values_[2 * v] > 0), pending_.push_back(2 * v + key.back());
    is_forgettable_ = true;
    if (!seen_.insert(std::move(key)).second) return true;
    auto& [point, indices] = models.emplace_back(Point(listed_variables_ + 1), test.indices);
    indices.erase(std::remove(indices.begin(), indices.end(), 1u), indices.end());
    for (uint32_t v = 1; v <= listed_variables_; ++v) point[v] = values_[2 * v] > 0;
    cadical_->is_stopped = models.size() > std::min(seen_.size() / 2, kModelsABatch);
    return true;
}

bool Canonicity::cb_has_external_clause(bool& is_forgettable) {
    is_forgettable = std::exchange(is_forgettable_, false);
    if (!is_forgettable && pending_.empty() && std::exchange(has_changed_, false)) {
        if (!long_wait_--)
            long_wait_ = longs_->find(values_, pending_, work_) ? 0 : kChangesALongClause - 1;
        if (pending_.empty() && !wait_--)
            wait_ = find_witness(kNodesATest) == canonical::Test::kWitness ? 0 : kChangesATest - 1;
    }
    return is_forgettable || !pending_.empty();  // with nothing shown, a model's clause is empty
}

int Canonicity::cb_add_external_clause_lit() {
    if (pending_.empty()) return 0;
    int literal = decode(pending_.back());
    pending_.pop_back();
    return literal;
}

std::string Canonicity::take_lines(const Numbering& numbering) {
    std::string text;
    for (uint32_t i = 0; i < witnesses_.size(); i += 2) {
        text += "m ";
        for (Lit literal : witnesses_[i]) numbering.write(text, literal);
        text += '0';
        for (uint32_t entry : witnesses_[i + 1]) (text += ' ') += std::to_string(names_[entry]);
        text += " 0\n";
    }
    witnesses_ = {};
    return text;
}

}  // namespace symssc
