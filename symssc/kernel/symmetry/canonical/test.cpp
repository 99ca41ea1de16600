#include "symmetry/canonical/test.hpp"

namespace symssc::canonical {

namespace {

// A second search, for a witness at an earlier position and so a shorter clause, gets this many.
constexpr int64_t kNodesToShorten = 2000;

}  // namespace

Test::Test(size_t count, std::vector<Map> table, const std::vector<uint32_t>& factor_sizes)
    : size(count), table_(std::move(table)) {
    describe_positions(factor_sizes);
    if (factor_sizes.empty()) build_chain();
    else list_cosets(first_of_.size() - factor_sizes.size());
    path_.resize(levels_.size());
    for (const Level& level : levels_) sizes.push_back(uint32_t(level.cosets.size()));
    for (uint32_t p = 0; p < first_of_.size(); ++p) sizes.push_back(p - first_of_[p] + 1);
    Frame frame{spread({}, size), std::vector<uint64_t>(first_of_.size()), first_of_};
    frames_.assign(std::max(levels_.size(), first_of_.size()) + 2, frame);
}

Test::Outcome Test::run(const int8_t* values, int64_t budget) {
    values_ = values, limit_ = size;
    Outcome outcome = once(budget);
    while (outcome == kWitness && once(kNodesToShorten) == kWitness) continue;
    return outcome;
}

bool Test::improve(std::vector<int8_t>& values, int64_t budget) {
    Outcome outcome;
    while ((outcome = run(values.data(), budget)) == kWitness) {
        std::vector<int8_t> before = values;
        for (Lit own = 0; own < 2 * size; ++own) values[own] = before[image(witness_, own)];
    }
    return outcome != kSpent;
}

Test::Outcome Test::once(int64_t budget) {
    left_ = budget, indices.clear();
    uint32_t fixing = 1;
    Outcome outcome = first_of_.empty() ? descend(0, true) : kNone;
    for (uint32_t c = 0; !first_of_.empty() && c < levels_[0].cosets.size(); ++c) {
        Frame& frame = frames_[0];
        frame.map = levels_[0].cosets[path_[0] = c].map;
        for (uint32_t p = uint32_t(first_of_.size()), last = p; p--;) {
            if (first_of_[p] != first_of_[last - 1]) last = p + 1;
            frame.cells[p] = ~0ull >> (64 - (last - first_of_[p]));
            frame.to[p] = p - first_of_[p];
        }
        outcome = --left_ < 0 ? kSpent : search(0, 0, !c);
        if (outcome == kWitness || outcome == kSpent) break;
        fixing += outcome == kAutomorphism;
    }
    indices.push_back(fixing);
    work += uint64_t(budget - left_) * (30 + size / 16);
    return outcome;
}

// At each earlier position one false literal keeps the image from being worse. The second half of
// a swap needs none, since it ties whenever the first does.
void Test::explain(const Map& map, size_t position) {
    limit_ = position, witness_ = map;
    clause = {Lit(2 * position), map[position] ^ 1};
    for (Lit own = 0; own < 2 * position; own += 2) {
        Lit to = image(map, own);
        if (to == own || (to < own && image(map, to) == own)) continue;
        clause.push_back(values_[own] > 0 ? to ^ 1 : own);
    }
    std::sort(clause.begin(), clause.end());
    clause.erase(std::unique(clause.begin(), clause.end()), clause.end());
    word.clear();
}

}  // namespace symssc::canonical
