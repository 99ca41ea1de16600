#include "portfolio/survey.hpp"

#include <algorithm>

namespace symssc {

namespace {

// Each round looks one clause further. A circuit's gates differ after a few.
constexpr int kHashingRounds = 5;

}  // namespace

double regularity(const Cnf& cnf) {
    std::vector<uint32_t> counts(1);
    for (uint32_t c = 0; c < cnf.clauses.size(); ++c) {
        uint32_t length = cnf.clauses[c].size();
        if (length >= counts.size()) counts.resize(length + 1);
        ++counts[length];
    }
    return *std::max_element(counts.begin(), counts.end()) /
           std::max(1.0, 1.0 * cnf.clauses.size());
}

size_t rough_kinds(const Cnf& cnf) {
    std::vector<uint64_t> colours(2 * size_t(cnf.variables) + 2, 1), sums(colours.size());
    for (int round = 0; round < kHashingRounds; ++round) {
        for (uint32_t c = 0; c < cnf.clauses.size(); ++c) {
            heed_signals();
            uint64_t sum = 0;
            for (Lit literal : cnf.clauses[c]) sum += colours[literal];
            sum = mix(sum);
            for (Lit literal : cnf.clauses[c]) sums[literal] += sum;
        }
        for (Lit literal = 0; literal < colours.size(); ++literal)
            colours[literal] = mix(sums[literal] + mix(sums[literal ^ 1]));
    }
    for (uint32_t v = 0; v <= cnf.variables; ++v) colours[v] = colours[2 * v] + colours[2 * v + 1];
    colours.resize(cnf.variables + 1);
    std::sort(colours.begin(), colours.end());
    return size_t(std::unique(colours.begin(), colours.end()) - colours.begin()) - 1;
}

}  // namespace symssc
