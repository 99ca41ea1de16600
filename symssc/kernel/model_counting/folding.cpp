#include <algorithm>
#include <set>

#include "formula/constraints.hpp"
#include "model_counting/constraints.hpp"

namespace symssc::models {

namespace {

// A smaller clique is no cheaper than its edges.
constexpr size_t kSmallestClique = 4;
// The search for overlapping cliques ends after about 0.1 s.
constexpr uint64_t kPeelingBudget = 50'000'000;

// The binary clauses that no clique covers. A clique holds literals that exclude each other.
std::vector<std::pair<Lit, Lit>> uncovered_pairs(const Index& index, const Lists& cliques) {
    std::vector<std::pair<Lit, Lit>> pairs;
    Lists cliques_of = cliques.inverse(index.literal_count);
    Marks covered(index.literal_count);
    for (Lit literal = 2; literal < index.literal_count; ++literal) {
        covered.clear();
        for (uint32_t clique : cliques_of[literal ^ 1])
            for (Lit member : cliques[clique]) covered.add(member ^ 1);
        for (Lit partner : index.partners[literal])
            if (literal < partner && !covered.has(partner)) pairs.emplace_back(literal, partner);
    }
    return pairs;
}

// Cliques that overlap in triangles, as in matchings: of a pair's common partners, those with the
// fewest partners among them go until the rest is a clique. It finds all of them or none.
std::set<std::vector<Lit>> peeled_cliques(const Index& index,
                                          const std::vector<std::pair<Lit, Lit>>& pairs) {
    std::set<std::vector<Lit>> found;
    Marks inside(index.literal_count);
    std::vector<Lit> members;
    std::vector<size_t> degrees;
    uint64_t work = 0, literals = 0;
    for (auto [a, b] : pairs) {
        inside.assign(index.partners[a]);
        members = {a, b};
        for (Lit literal : index.partners[b])
            if (inside.has(literal)) members.push_back(literal);
        work += index.partners[a].size() + index.partners[b].size();
        while (members.size() >= kSmallestClique && work < kPeelingBudget) {
            inside.assign(members);
            degrees.assign(members.size(), 0);
            for (size_t i = 0; i < members.size(); ++i) {
                for (Lit partner : index.partners[members[i]]) degrees[i] += inside.has(partner);
                work += index.partners[members[i]].size();
            }
            size_t fewest = *std::min_element(degrees.begin(), degrees.end()), kept = 0;
            if (fewest + 1 == members.size()) break;
            for (size_t i = 0; i < members.size(); ++i)
                if (degrees[i] > fewest) members[kept++] = members[i];
            members.resize(kept);
        }
        for (Lit& literal : members) literal ^= 1;
        std::sort(members.begin(), members.end());
        if (members.size() >= kSmallestClique && found.insert(members).second)
            literals += members.size();
        if (work >= kPeelingBudget || literals > pairs.size()) return {};
    }
    return found;
}

}  // namespace

Constraints folded(const Cnf& cnf) {
    const Index& index = cnf.index();
    Constraints formula(cnf.variables);
    if (index.has_empty_clause) formula.close(kClause);
    for (Lit unit : index.units) formula.add(kClause, {unit});
    Marks marks(index.literal_count);
    Lists cliques;
    for (uint32_t c = 0; c < index.longs.size(); ++c) {
        bool exact = excludes_pairwise(index, index.longs[c], marks);
        for (Lit literal : index.longs[c]) formula.push(literal);
        formula.close(exact ? kExactlyOne : kClause);
        if (exact) cliques.append(index.longs[c]);
    }
    Lists plain = at_most_one_constraints(index);
    for (uint32_t i = 0; i < plain.size(); ++i) {
        std::vector<Lit> members;
        for (Lit literal : plain[i]) members.push_back(literal ^ 1);
        std::sort(members.begin(), members.end());
        if (!index.has_long(members)) cliques.append(members), formula.add(kAtMostOne, members);
    }
    for (const std::vector<Lit>& members : peeled_cliques(index, uncovered_pairs(index, cliques)))
        cliques.append(members), formula.add(kAtMostOne, members);
    for (auto [a, b] : uncovered_pairs(index, cliques))
        formula.push(a), formula.push(b), formula.close(kClause);
    return formula;
}

}  // namespace symssc::models
