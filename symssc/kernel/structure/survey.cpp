#include "structure/survey.hpp"

#include <algorithm>

namespace symssc {

namespace {

// Each round looks one clause further. A circuit's gates differ after a few.
constexpr int kHashingRounds = 5;

// The share of the items that have the most frequent size.
double commonest_share(const std::vector<uint32_t>& sizes) {
    if (sizes.empty()) return 0;
    std::vector<uint32_t> counts(*std::max_element(sizes.begin(), sizes.end()) + size_t(1));
    for (uint32_t size : sizes) ++counts[size];
    return *std::max_element(counts.begin(), counts.end()) / double(sizes.size());
}

}  // namespace

double regularity(const Cnf& cnf) {
    std::vector<uint32_t> lengths, degrees(cnf.variables + 1);
    for (uint32_t c = 0; c < cnf.clauses.size(); ++c) lengths.push_back(cnf.clauses[c].size());
    for (Lit literal : cnf.clauses.items) ++degrees[variable(literal)];
    degrees.erase(std::remove(degrees.begin(), degrees.end(), 0), degrees.end());
    return std::max(commonest_share(lengths), commonest_share(degrees));
}

size_t rough_kinds(const Cnf& cnf) {
    std::vector<uint64_t> colours(2 * size_t(cnf.variables) + 2, 1), sums(colours.size());
    for (int round = 0; round < kHashingRounds; ++round) {
        for (uint32_t c = 0; c < cnf.clauses.size(); ++c) {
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
