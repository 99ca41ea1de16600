#include "recovery/states.hpp"

#include <algorithm>
#include <numeric>

#include "recovery/trail.hpp"

namespace symssc::recovery {

namespace {

// Some leaves that are next to each other in the tree.
struct Stretch {
    uint32_t first = UINT32_MAX, last = 0;
};

// The leaves of each node.
std::vector<Stretch> stretches_of(size_t leaves, const Joins& joins) {
    std::vector<uint32_t> sizes(leaves, 1);
    for (auto [left, right] : joins) sizes.push_back(sizes[left] + sizes[right]);
    std::vector<Stretch> stretches(sizes.size(), {0, uint32_t(leaves - 1)});
    for (size_t i = joins.size(); i--;) {
        auto [first, last] = stretches[leaves + i];
        stretches[joins[i].first] = {first, first + sizes[joins[i].first] - 1};
        stretches[joins[i].second] = {first + sizes[joins[i].first], last};
    }
    return stretches;
}

class StateBuilder {
public:
    StateBuilder(const EncodingBlock& block, std::vector<Stretch> leaves, uint64_t budget)
        : trail(block.clauses, block.variables()),
          occurrences_(block.clauses.inverse(2 * block.variables() + 2)),
          leaves_(std::move(leaves)),
          budget_(budget),
          seen_(2 * block.variables() + 2),
          missed_(2 * block.variables() + 2),
          next_run_(2 * block.variables() + 2) {}

    SumNode leaf(Lit literal, Sum weight) {
        SumNode node;
        node.sums = {0};
        node.facts.close();
        if (trail.assume(literal))
            node.sums.push_back(weight), node.facts.append(std::vector{literal});
        trail.undo(trail.root);
        return node;
    }

    // Sums up to `harmless` are not told apart, as the other inputs cannot take them past the
    // bound.
    bool join(const SumNode& left, const SumNode& right, Sum harmless, Stretch own, SumNode& node) {
        seen_.clear();
        met_.clear();
        tops_.clear();
        for (uint32_t j = 0; j < right.sums.size() && assume(right.facts[j]); ++j) {
            run(left, right.sums[j], node.sums);
            if (trail.work > budget_) return false;
        }
        trail.undo(trail.root);
        std::vector<Sum>& sums = node.sums;
        std::sort(sums.begin(), sums.end());
        sums.erase(std::unique(sums.begin(), sums.end()), sums.end());
        sums.erase(sums.begin(), std::upper_bound(sums.begin() + 1, sums.end(), harmless) - 1);
        keep_facts(node, own);
        return true;
    }

    Trail trail;

private:
    bool assume(Span literals) {
        return std::all_of(literals.begin(), literals.end(),
                           [&](Lit literal) { return trail.assume(literal); });
    }

    // Notes that the literal failed to follow in the runs since it was last met.
    void catch_up(Lit literal) {
        if (seen_.add(literal))
            met_.push_back(literal), missed_[literal] = -1, next_run_[literal] = 0;
        if (next_run_[literal] < tops_.size())
            missed_[literal] = std::max(missed_[literal], tops_[next_run_[literal]]);
    }

    // Goes up the left child's levels, with the right child's state at `offset` on the trail.
    void run(const SumNode& left, Sum offset, std::vector<Sum>& sums) {
        size_t base = trail.size(), at = trail.root;
        Sum below = -1;
        for (uint32_t i = 0; i < left.sums.size() && assume(left.facts[i]); ++i) {
            for (; at < trail.size(); ++at) {
                Lit literal = trail.literals[at];
                catch_up(literal);
                missed_[literal] = std::max(missed_[literal], below);
                next_run_[literal] = uint32_t(tops_.size() + 1);
            }
            sums.push_back(below = left.sums[i] + offset);
        }
        trail.work += 2 * (at - trail.root) + 10 * left.sums.size() + tops_.size();
        trail.undo(base);
        for (Sum& top : tops_) top = std::max(top, below);
        tops_.push_back(below);
    }

    // False for a literal that the node has left behind, such as a counter's earlier layers: its
    // clauses wait for the node's own inputs, or are satisfied.
    bool matters(Lit literal, uint32_t level, Stretch own) {
        auto in_state = [&](Lit l) { return seen_.has(l) && next_run_[l] <= level; };
        auto is_input = [&](Lit l) { return variable(l) < leaves_.size(); };
        auto is_own = [&](Lit l) {
            auto [first, last] = leaves_[variable(l)];
            return own.first <= first && last <= own.last;
        };
        if (is_input(literal) && !is_own(literal)) return true;
        auto waits = [&](Lit l) { return is_input(l) && is_own(l) && !in_state(l ^ 1); };
        auto satisfies = [&](Lit l) { return !is_input(l) && in_state(l); };
        bool past = is_input(literal);
        for (uint32_t c : occurrences_[literal ^ 1]) {
            Span clause = trail.clause(c);
            trail.work += 4;
            if (std::any_of(clause.begin(), clause.end(), waits)) past = true;
            else if (std::none_of(clause.begin(), clause.end(), satisfies)) return true;
        }
        return !past;
    }

    // A literal holds above the greatest sum that missed it. Those that others propagate are left
    // out.
    void keep_facts(SumNode& node, Stretch own) {
        const std::vector<Sum>& sums = node.sums;
        for (Lit literal : met_) {
            catch_up(literal);
            auto above = std::upper_bound(sums.begin() + 1, sums.end(), missed_[literal]);
            next_run_[literal] = uint32_t(above - sums.begin());
        }
        Lists by_level = Lists::gather(sums.size() + 1, [&](auto add) {
            for (Lit literal : met_) add(next_run_[literal], literal);
        });
        for (uint32_t level = 0; level < sums.size(); ++level) {
            for (Lit literal : by_level[level])
                if (trail.is_free(literal) && matters(literal, level, own))
                    node.facts.items.push_back(literal), trail.assume(literal);
            node.facts.close();
        }
        trail.work += 6 * met_.size();
        trail.undo(trail.root);
    }

    Lists occurrences_;
    std::vector<Stretch> leaves_;  // by input: it may be several leaves
    uint64_t budget_;
    Marks seen_;
    std::vector<Lit> met_;     // in the order of propagation, so causes come before effects
    std::vector<Sum> missed_;  // by literal
    std::vector<uint32_t> next_run_;
    std::vector<Sum> tops_;  // by run: the greatest sum without a conflict, in it or a later one
};

}  // namespace

std::optional<std::vector<SumNode>> prove_bound(const EncodingBlock& block,
                                                const std::vector<Lit>& literals,
                                                const std::vector<Sum>& weights, Sum most,
                                                const Joins& joins, uint64_t budget,
                                                uint64_t& work) {
    std::vector<Stretch> stretches = stretches_of(literals.size(), joins), leaves(block.inputs + 1);
    for (size_t i = 0; i < literals.size(); ++i) {
        auto& [first, last] = leaves[variable(literals[i])];
        first = std::min(first, stretches[i].first), last = std::max(last, stretches[i].last);
    }
    StateBuilder builder(block, leaves, budget);
    std::vector<SumNode> nodes;
    std::vector<Sum> totals = weights;
    Sum total = std::accumulate(weights.begin(), weights.end(), Sum(0));
    bool holds = !builder.trail.contradictory;
    for (size_t i = 0; holds && i < literals.size(); ++i) {
        nodes.push_back(builder.leaf(literals[i], weights[i]));
        holds = nodes.back().sums.back() <= most;
    }
    for (size_t i = 0; holds && i < joins.size(); ++i) {
        SumNode node;
        std::tie(node.left, node.right) = joins[i];
        if (nodes[node.left].sums.size() < nodes[node.right].sums.size())
            std::swap(node.left, node.right);
        totals.push_back(totals[node.left] + totals[node.right]);
        Sum harmless = most - (total - totals.back());
        holds = builder.join(nodes[node.left], nodes[node.right], harmless, stretches[nodes.size()],
                             node) &&
                node.sums.back() <= most;
        nodes.push_back(std::move(node));
    }
    work += builder.trail.work;
    return holds ? std::optional(std::move(nodes)) : std::nullopt;
}

}  // namespace symssc::recovery
