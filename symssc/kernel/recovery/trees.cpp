#include "recovery/trees.hpp"

#include <algorithm>
#include <numeric>

#include "recovery/trail.hpp"

namespace symssc::recovery {

namespace {

// The table of which input affects which literal has at most this many bits.
constexpr uint64_t kLargestTable = uint64_t(1) << 28;

class Forest {
public:
    explicit Forest(uint32_t leaves) : classes_(leaves), tops_(leaves) {
        std::iota(tops_.begin(), tops_.end(), 0);
    }
    void join(uint32_t a, uint32_t b) {
        std::pair children(tops_[classes_.find(a)], tops_[classes_.find(b)]);
        if (!classes_.unite(a, b)) return;
        tops_[classes_.find(a)] = uint32_t(tops_.size() + joins.size());
        joins.push_back(children);
    }
    Joins joins;

private:
    UnionFind classes_;
    std::vector<uint32_t> tops_;
};

// The auxiliary literals that some chain of clauses leads to, whatever their other literals do.
std::vector<Lit> reached_from(Lit input, const EncodingBlock& block, const Lists& occurrences,
                              Marks& seen, uint64_t& work) {
    std::vector<Lit> reached{input};
    seen.clear();
    for (size_t i = 0; i < reached.size(); ++i) {
        Lit falsified = reached[i] ^ 1;
        work += 2 * occurrences[falsified].size();
        for (uint32_t c : occurrences[falsified])
            for (Lit literal : block.clauses[c])
                if (literal != falsified && variable(literal) > block.inputs && seen.add(literal))
                    reached.push_back(literal);
    }
    return reached;
}

// The inputs that affect one literal belong together. Smaller sets are joined first.
template <class Affected>
void join_by_effects(Forest& forest, const EncodingBlock& block, size_t n, Affected affected,
                     uint64_t& work) {
    size_t literals = 2 * block.variables() + 2, words = n / 64 + 1;
    if (n * literals > kLargestTable) return;
    std::vector<uint64_t> table(literals * words);
    std::vector<uint32_t> counts(literals), order(literals);
    for (size_t i = 0; i < n; ++i)
        for (Lit literal : affected(i))
            if (variable(literal) > block.inputs)
                table[literal * words + i / 64] |= uint64_t(1) << i % 64, ++counts[literal];
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(),
                     [&](Lit a, Lit b) { return counts[a] < counts[b]; });
    for (Lit literal : order) {
        if (forest.joins.size() + 1 >= n) return;
        work += 10 + counts[literal];
        for (uint32_t word = 0, first = UINT32_MAX; word < words; ++word)
            for (uint64_t bits = table[literal * words + word]; bits; bits &= bits - 1) {
                uint32_t i = 64 * word + uint32_t(__builtin_ctzll(bits));
                forest.join(first = std::min(first, i), i);
            }
    }
}

// The variables in the order in which a search through the auxiliary ones meets them.
Variables by_distance(uint32_t start, const EncodingBlock& block, const Lists& occurrences) {
    Variables met{start};
    Marks seen(block.variables() + 1);
    seen.add(start);
    for (size_t i = 0; i < met.size(); ++i) {
        if (i && met[i] <= block.inputs) continue;
        for (Lit side : {2 * met[i], 2 * met[i] + 1})
            for (uint32_t c : occurrences[side])
                for (Lit literal : block.clauses[c])
                    if (seen.add(variable(literal))) met.push_back(variable(literal));
    }
    met.erase(std::remove_if(met.begin(), met.end(), [&](uint32_t v) { return v > block.inputs; }),
              met.end());
    return met;
}

}  // namespace

Joins make_tree(TreeKind kind, const EncodingBlock& block, const std::vector<Lit>& literals,
                uint64_t& work) {
    uint32_t n = uint32_t(literals.size());
    Forest forest(n);
    Lists occurrences = block.clauses.inverse(2 * block.variables() + 2);
    work += 4 * block.clauses.items.size();
    if (kind == TreeKind::kReached) {
        Marks seen(occurrences.size());
        auto reached = [&](size_t i) {
            return reached_from(literals[i], block, occurrences, seen, work);
        };
        join_by_effects(forest, block, n, reached, work);
    } else if (kind == TreeKind::kPropagated) {
        Trail trail(block.clauses, block.variables());
        auto propagated = [&](size_t i) {
            std::vector<Lit> both;
            for (Lit literal : {literals[i], literals[i] ^ 1}) {
                if (trail.assume(literal))
                    both.insert(both.end(), trail.literals.begin() + std::ptrdiff_t(trail.root),
                                trail.literals.end());
                trail.undo(trail.root);
            }
            return both;
        };
        join_by_effects(forest, block, n, propagated, work);
        work += trail.work;
    }
    // What is still apart makes a chain.
    std::vector<uint32_t> rank(block.inputs + 1), order(n);
    std::iota(rank.begin(), rank.end(), 0);
    if (kind == TreeKind::kDistance) {
        uint32_t end = by_distance(1, block, occurrences).back(), next = 0;
        for (uint32_t v : by_distance(end, block, occurrences)) rank[v] = next++;
    }
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(), [&](uint32_t a, uint32_t b) {
        return rank[variable(literals[a])] < rank[variable(literals[b])];
    });
    for (uint32_t i : order) forest.join(order[0], i);
    return forest.joins;
}

}  // namespace symssc::recovery
