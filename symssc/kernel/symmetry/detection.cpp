#include "symmetry/detection.hpp"

#include <algorithm>

#include "symmetry/matcher.hpp"

namespace symssc {

namespace {

constexpr uint64_t kThoroughDeadEnds = 20000;

class Detector {
public:
    Detector(SharedCnf cnf, uint64_t budget, bool thorough,
             std::optional<Matcher::Clock::time_point> deadline)
        : matcher_(std::move(cnf), false),
          orbits_(matcher_.graph.literal_count),
          failed_(matcher_.graph.literal_count),
          listed_(matcher_.graph.literal_count),
          budget_(budget) {
        if (thorough) matcher_.dead_end_limit = kThoroughDeadEnds;
        matcher_.deadline = deadline;
    }

    void follow(const std::vector<Lit>& order) {
        rank_.assign(matcher_.graph.literal_count, UINT32_MAX);
        for (uint32_t i = 0; i < order.size(); ++i) {
            rank_[order[i]] = i;
            rank_[order[i] ^ 1] = i + uint32_t(order.size());
            if (!matcher_.left.is_alone(order[i]) && !spent()) fix(order[i]);
        }
    }

    Detection run(const Known& known) {
        std::vector<const Permutation*> given;  // for the first levels
        for (const auto& [literal, symmetry] : known) {
            if (matcher_.is_overdue()) break;
            if (!keeps_cells(symmetry) || !matcher_.verifier.is_symmetry(symmetry)) continue;
            given.push_back(&symmetry);
            fix(literal);
        }
        while (Lit literal = spent() ? 0 : next_base_literal()) fix(literal);
        result_.orbit_sizes.resize(base_.size());
        for (size_t level = base_.size(); level--;) {
            if (level < given.size()) adopt(*given[level]);
            if (!spent()) find_orbit(level);
            result_.orbit_sizes[level] = orbits_.size(base_[level]);
        }
        result_.exact = !spent() && !matcher_.gave_up;
        result_.work = matcher_.work() + work_;
        return std::move(result_);
    }

private:
    struct Level {
        uint32_t cells_before, cell;
        Trace trace;
    };

    bool spent() const { return matcher_.work() + work_ > budget_ || matcher_.is_overdue(); }

    // The next base literal comes from the smallest cell that the last one split. In a matrix that
    // walks along one row, so that the generators swap just two rows or two columns.
    Lit next_base_literal() {
        const Partition& side = matcher_.left;
        Span best(nullptr, nullptr);
        auto consider = [&](uint32_t cell) {
            Span members = side.members(cell);
            if (members.size() < 2 || members[0] >= matcher_.graph.literal_count) return;
            if (best.empty() || members.size() < best.size()) best = members;
        };
        if (!levels_.empty()) consider(levels_.back().cell);
        uint32_t from = levels_.empty() ? 0 : levels_.back().cells_before;
        for (uint32_t cell = from; cell < side.cell_count(); ++cell) consider(cell);
        if (!best.empty()) return best[0];
        for (; unsettled_ < matcher_.graph.literal_count; ++unsettled_)
            if (!side.is_alone(unsettled_)) return unsettled_;
        return 0;
    }

    bool keeps_cells(const Permutation& permutation) const {
        auto stays = [&](Move m) {
            return matcher_.left.cell_of(m.from) == matcher_.left.cell_of(m.to);
        };
        return std::all_of(permutation.begin(), permutation.end(), stays);
    }

    void fix(Lit literal) {
        levels_.push_back({matcher_.left.cell_count(), matcher_.left.cell_of(literal), {}});
        base_.push_back(literal);
        matcher_.left.record({&literal, &literal + 1}, levels_.back().trace);
        matcher_.right.replay({&literal, &literal + 1}, levels_.back().trace);
        list_fixed(literal);
        for (uint32_t cell = levels_.back().cells_before; cell < matcher_.left.cell_count(); ++cell)
            for (uint32_t part : {cell, matcher_.left.parent(cell)})
                list_fixed(matcher_.left.members(part)[0]);
    }

    // Of the two literals it lists the one in fewer clauses, which tends to be the one that says
    // more. Their places in the partition settle a tie alike for all variables of a kind.
    void list_fixed(uint32_t vertex) {
        const Partition& side = matcher_.left;
        if (vertex >= matcher_.graph.literal_count || !side.is_alone(vertex)) return;
        if (!listed_.add(variable(vertex))) return;
        const Index& index = matcher_.cnf->index();
        auto rank = [&](Lit l) {
            return std::pair(index.partners[l].size() + index.occurrences[l].size(),
                             side.members(side.cell_of(l)).begin());
        };
        result_.literal_order.push_back(rank(vertex) < rank(vertex ^ 1) ? vertex : vertex ^ 1);
    }

    void find_orbit(size_t depth) {
        const Level& level = levels_[depth];
        Lit literal = base_[depth];
        assert(matcher_.left.is_alone(literal) && matcher_.right.is_alone(literal));
        matcher_.right.undo(level.cells_before);
        uint32_t cell_size = matcher_.right.members(level.cell).size();
        failed_.clear();
        if (rank_.empty() && depth + 1 < levels_.size())
            try_image(level, literal, base_[depth + 1]);
        if (orbits_.size(literal) < cell_size) {
            // Images that lie near the literal come first, for the sake of short generators.
            std::vector<std::pair<uint32_t, Lit>> images;
            for (Lit image : matcher_.right.members(level.cell))
                images.emplace_back(distance(image), image);
            std::sort(images.begin(), images.end());
            work_ += 8 * images.size();
            for (size_t i = 0; i < images.size() && !spent(); ++i)
                try_image(level, literal, images[i].second);
        }
        matcher_.left.undo(level.cells_before);
    }

    uint32_t distance(Lit image) const {
        if (!rank_.empty()) return rank_[image];
        return matcher_.left.members(matcher_.left.cell_of(image)).size();
    }

    void try_image(const Level& level, Lit literal, Lit image) {
        uint32_t orbit = orbits_.find(image);
        if (matcher_.right.cell_of(image) != level.cell) return;
        if (orbit == orbits_.find(literal) || failed_.has(orbit)) return;
        std::optional<Permutation> found;
        if (matcher_.right.replay({&image, &image + 1}, level.trace))
            found = matcher_.complete(level.cells_before);
        matcher_.right.undo(level.cells_before);
        if (found) adopt(std::move(*found));
        else failed_.add(orbit);
    }

    void adopt(Permutation symmetry) {
        assert(Verifier(matcher_.cnf->index()).is_symmetry(symmetry));
        for (Move move : symmetry) {
            orbits_.unite(move.from, move.to);
            orbits_.unite(move.from ^ 1, move.to ^ 1);
        }
        result_.generators.push_back(std::move(symmetry));
    }

    Matcher matcher_;
    UnionFind orbits_;
    Marks failed_, listed_;
    std::vector<Level> levels_;
    std::vector<Lit> base_;
    std::vector<uint32_t> rank_;  // by literal, if an order is followed
    Detection result_;
    Lit unsettled_ = 2;
    uint64_t budget_, work_ = 0;
};

}  // namespace

Detection detect_symmetry(SharedCnf cnf, uint64_t budget, bool thorough, const Known& known,
                          std::optional<uint32_t> milliseconds) {
    std::optional<Matcher::Clock::time_point> deadline;
    if (milliseconds) deadline = Matcher::Clock::now() + std::chrono::milliseconds(*milliseconds);
    return Detector(std::move(cnf), budget, thorough, deadline).run(known);
}

Detection detect_along(SharedCnf cnf, uint64_t budget, const std::vector<Lit>& order) {
    Detector detector(std::move(cnf), budget, false, std::nullopt);
    detector.follow(order);
    return detector.run({});
}

}  // namespace symssc
