#include "model_counting/labelling.hpp"

#include <algorithm>
#include <optional>
#include <set>
#include <tuple>

#include "model_counting/automorphisms.hpp"
#include "model_counting/form.hpp"
#include "model_counting/refinement.hpp"

namespace symssc::models {

namespace {

// A path singles vertices out until every cell is a single vertex. The canonical leaf has the
// greatest trace, and among those the greatest form. A path is followed while it could lead to
// that leaf, or to an image of the first one.
class LeafSearch {
public:
    LeafSearch(const Constraints& formula, const Marking& marking)
        : marking_(marking), graph_(formula, marking), cells_(graph_) {}

    Labelling run(uint64_t budget) {
        result_.hash = cells_.colour_hash;
        while (!cells_.is_stable()) result_.hash = mix(result_.hash + cells_.refine());
        if (!cells_.is_discrete()) {
            found_.emplace(graph_);
            open_node(true, 0);
        }
        while (!nodes_.empty() && work() < budget)
            if (uint32_t vertex = next_child(); vertex != ModelGraph::kNone) descend(vertex);
            else close_node();
        // Any order gives a true form, so a search that was cut short still has one.
        const std::vector<uint32_t>& order = best_.order.empty() ? cells_.order() : best_.order;
        result_.complete = nodes_.empty();
        result_.form = form_from(graph_, marking_, order);
        result_.renamed = names_from(graph_, order);
        for (size_t i = 0; found_ && i < found_->generators.size(); ++i) {
            auto& moves = result_.generators.emplace_back();
            for (auto [from, to] : found_->generators[i])
                if (graph_.is_literal(from))
                    moves.emplace_back(graph_.literals[from], graph_.literals[to]);
        }
        result_.work = work() + 4 * graph_.edges.items.size() + 400;
        return std::move(result_);
    }

private:
    struct Leaf {
        std::vector<uint32_t> path, order;
        std::vector<uint64_t> trace;
    };
    struct Node {
        uint32_t cell;  // its children single out the vertices of this cell
        uint32_t cells;
        size_t trace_size;
        bool like_first;  // its trace begins the first leaf's
        int against_best;
        std::vector<uint32_t> tried, untried;
        bool listed = false, went_deep = false;
    };

    uint64_t work() const { return cells_.work + work_ + (found_ ? found_->work : 0); }

    void open_node(bool like_first, int against_best) {
        uint32_t target = cells_.largest_cell();
        nodes_.push_back(
            {target, cells_.cell_count(), trace_.size(), like_first, against_best, {}, {}});
        if (first_.order.empty()) on_first_path_ = nodes_.size();
    }

    void close_node() {
        if (nodes_.size() == on_first_path_) {
            uint32_t size = found_->orbits.size(first_.path[--on_first_path_]);
            if (size > 1) result_.orbit_sizes.push_back(size);
        }
        nodes_.pop_back();
    }

    // Goes back to the last node, and picks a vertex that no known symmetry joins to a tried one.
    uint32_t next_child() {
        Node& node = nodes_.back();
        size_t depth = nodes_.size() - 1;
        cells_.undo(node.cells), trace_.resize(node.trace_size), path_.resize(depth);
        Span members = cells_.members(node.cell);
        if (node.tried.empty()) {
            // Staying near the first path gives automorphisms that move little.
            bool near =
                depth < first_.path.size() && cells_.cell_of(first_.path[depth]) == node.cell;
            return near ? first_.path[depth] : members[0];
        }
        bool on_first = nodes_.size() == on_first_path_;
        if (on_first && found_->orbits.size(node.tried[0]) == members.size())
            return ModelGraph::kNone;
        if (!node.listed) node.untried.assign(members.begin(), members.end());
        node.listed = true;
        auto is_tried = [&](UnionFind& orbits, uint32_t vertex) {
            work_ += 1 + node.tried.size() / 2;
            uint32_t orbit = orbits.find(vertex);
            return std::any_of(node.tried.begin(), node.tried.end(),
                               [&](uint32_t tried) { return orbits.find(tried) == orbit; });
        };
        if (!on_first && node.went_deep && !found_->generators.empty()) {
            UnionFind orbits = found_->orbits_fixing(path_);
            auto covered = [&](uint32_t vertex) { return is_tried(orbits, vertex); };
            node.untried.erase(std::remove_if(node.untried.begin(), node.untried.end(), covered),
                               node.untried.end());
        }
        while (!node.untried.empty()) {
            uint32_t vertex = node.untried.back();
            node.untried.pop_back();
            // All automorphisms so far were found below this node of the first path, so fix it.
            if (on_first ? !is_tried(found_->orbits, vertex) : vertex != node.tried[0])
                return vertex;
        }
        return ModelGraph::kNone;
    }

    void descend(uint32_t vertex) {
        Node& node = nodes_.back();
        node.tried.push_back(vertex), path_.push_back(vertex);
        node.went_deep = false;
        bool like_first = node.like_first, is_first = first_.order.empty();
        int against_best = node.against_best;
        cells_.single_out(vertex);
        do {
            size_t at = trace_.size();
            uint64_t hash = trace_.emplace_back(cells_.refine());
            if (is_first) continue;
            like_first = like_first && at < first_.trace.size() && hash == first_.trace[at];
            if (!against_best && (at >= best_.trace.size() || hash != best_.trace[at]))
                against_best = at >= best_.trace.size() || hash > best_.trace[at] ? 1 : -1;
            if (!like_first && against_best < 0) return;
        } while (!cells_.is_stable());
        node.went_deep = true;
        if (!is_first && like_first && matches_first()) return nodes_.resize(on_first_path_);
        if (!cells_.is_discrete()) return open_node(like_first, against_best);
        if (is_first) first_ = best_ = {path_, cells_.order(), trace_};
        else if (against_best > 0 || (against_best == 0 && beats_best())) take_as_best();
    }

    // Guesses that only the vertices now alone in their cells move, which is sure at a leaf.
    bool matches_first() {
        size_t below = nodes_.size() - on_first_path_ + 1;
        if (below & (below - 1) && !cells_.is_discrete()) return false;  // guesses thin out
        uint32_t from = nodes_[on_first_path_ - 1].cells;
        for (uint32_t cell = from; cell < cells_.cell_count(); ++cell)
            for (Span part : {cells_.members(cell), cells_.members(cells_.parent(cell))})
                if (part.size() == 1)
                    found_->propose(first_.order[part.begin() - cells_.order().data()], part[0]);
        work_ += 2 * (cells_.cell_count() - from);
        return found_->confirm();
    }

    // At a leaf whose trace begins the best one's. An image of the best leaf ends the whole branch.
    bool beats_best() {
        if (trace_.size() < best_.trace.size()) return false;
        for (uint32_t at = 0; at < graph_.size(); ++at)
            found_->propose(best_.order[at], cells_.order()[at]);
        if (found_->confirm()) {
            auto fork =
                std::mismatch(path_.begin(), path_.end(), best_.path.begin(), best_.path.end());
            nodes_.resize(fork.first - path_.begin() + 1);
            return false;
        }
        work_ += 4 * graph_.edges.items.size();
        return form_from(graph_, marking_, cells_.order()) >
               form_from(graph_, marking_, best_.order);
    }

    void take_as_best() {
        best_ = {path_, cells_.order(), trace_};
        for (Node& node : nodes_) node.against_best = 0;
    }

    const Marking& marking_;
    const ModelGraph graph_;
    Cells cells_;
    std::optional<Automorphisms> found_;  // most formulas need no search
    std::vector<Node> nodes_;
    size_t on_first_path_ = 0;  // so many of the nodes
    std::vector<uint32_t> path_;
    std::vector<uint64_t> trace_;
    Leaf first_, best_;
    Labelling result_;
    uint64_t work_ = 0;
};

// Of those that have a vertex and a literal.
[[maybe_unused]] bool repeats_a_constraint(const Constraints& formula) {
    std::set<std::tuple<Kind, int64_t, std::vector<std::pair<Lit, int64_t>>>> seen;
    for (uint32_t c = 0; c < formula.size(); ++c) {
        std::vector<std::pair<Lit, int64_t>> terms;
        for (uint32_t i = 0; i < formula.literals[c].size(); ++i)
            terms.emplace_back(formula.literals[c][i], formula.weight(c, i));
        if (terms.empty() || formula.is_binary(c)) continue;
        if (!seen.emplace(formula.kinds[c], formula.bounds[c], terms).second) return true;
    }
    return false;
}

}  // namespace

std::vector<Lit> Labelling::leaders(bool in_form) const {
    if (generators.empty()) return {};
    auto name = [&](Lit l) { return in_form ? renamed[variable(l)] ^ (l & 1) : l; };
    UnionFind orbits(2 * renamed.size());
    for (const auto& moves : generators)
        for (auto [from, to] : moves)
            orbits.unite(name(from), name(to)), orbits.unite(name(from) ^ 1, name(to) ^ 1);
    std::vector<Lit> least(2 * renamed.size(), 0), result = least;
    for (Lit literal = 2; literal < least.size(); ++literal) {
        Lit& leader = least[orbits.find(literal)];
        result[literal] = leader = leader ? leader : literal;
    }
    return result;
}

Labelling label(const Constraints& formula, const Marking& marking, uint64_t budget) {
    assert(!repeats_a_constraint(formula));  // or the group's order would count their swaps
    return LeafSearch(formula, marking).run(budget);
}

}  // namespace symssc::models
