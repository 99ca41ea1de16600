#include "stable_sets/witnesses.hpp"

#include <algorithm>
#include <map>

namespace symssc {

namespace {

// Every remembered symmetry is tried on every point, so the oldest are forgotten.
constexpr size_t kRememberedSymmetries = 1024;
// Orbits of one cell that a literal is tried against; cells seldom hold more than one.
constexpr size_t kAttemptsPerLiteral = 3;

}  // namespace

Witnesses::Witnesses(SharedCnf formula)
    : matcher_(std::move(formula), true), root_cells_(matcher_.left.cell_count()) {}

double Witnesses::movable_share() const {
    uint32_t used = 0, movable = 0;
    for (Lit literal = 2; literal < matcher_.graph.literal_count; literal += 2) {
        used += matcher_.graph.colours[literal] != Graph::kUnused;
        movable += !matcher_.left.is_alone(literal);
    }
    return double(movable) / std::max(used, 1u);
}

uint32_t Witnesses::kinds() const {
    const Partition& side = matcher_.left;
    Marks seen(side.cell_count());
    uint32_t count = 0;
    for (Lit literal = 2; literal < matcher_.graph.literal_count; literal += 2)
        if (matcher_.graph.colours[literal] != Graph::kUnused)
            count += seen.add(std::min(side.cell_of(literal), side.cell_of(literal ^ 1)));
    return count;
}

uint64_t Witnesses::key(const Point& point) {
    matcher_.left.record(matcher_.graph.colouring(point), trace_);
    matcher_.left.undo(root_cells_);
    return trace_.back();
}

std::optional<Permutation> Witnesses::between(const Point& from, const Point& to) {
    std::optional<Permutation> found;
    matcher_.left.record(matcher_.graph.colouring(from), trace_);
    if (matcher_.right.replay(matcher_.graph.colouring(to), trace_))
        found = matcher_.complete(root_cells_);
    matcher_.left.undo(root_cells_);
    matcher_.right.undo(root_cells_);
    // Equal traces do not prove that the points correspond.
    return found && maps_point(*found, from, to) ? found : std::nullopt;
}

size_t Witnesses::orbit_size(const Point& point, uint32_t v) {
    matcher_.left.record(matcher_.graph.colouring(point), trace_);
    std::vector<Lit> alike;
    for (uint32_t other = 1; other < point.size(); ++other)
        if (matcher_.left.cell_of(2 * other + point[other]) ==
            matcher_.left.cell_of(2 * v + point[v]))
            alike.push_back(2 * other + point[other]);
    matcher_.left.undo(root_cells_);
    std::vector<uint32_t> leaders = stabiliser(point, alike).leaders;
    return size_t(std::count(leaders.begin(), leaders.end(), leaders[0])) == alike.size()
               ? alike.size()
               : 0;
}

Witnesses::Stabiliser Witnesses::stabiliser(const Point& point, const std::vector<Lit>& clause) {
    std::vector<uint32_t> colouring = matcher_.graph.colouring(point);
    matcher_.left.record(colouring, trace_);
    std::map<uint32_t, std::vector<Lit>> by_cell;
    for (Lit literal : clause) by_cell[matcher_.left.cell_of(literal)].push_back(literal);

    Stabiliser result;
    UnionFind orbits(point.size());
    if (by_cell.size() < clause.size() && matcher_.right.replay(colouring, trace_)) {
        Marks in_clause(point.size());
        for (Lit literal : clause) in_clause.add(variable(literal));
        auto adopt = [&](const Permutation& symmetry) {
            auto joins = [&](Move move) {
                uint32_t a = variable(move.from), b = variable(move.to);
                return in_clause.has(a) && in_clause.has(b) && orbits.find(a) != orbits.find(b);
            };
            work_ += symmetry.size();
            if (!fixes_point(symmetry, point)) return false;
            if (std::none_of(symmetry.begin(), symmetry.end(), joins)) return false;
            for (Move move : symmetry) orbits.unite(variable(move.from), variable(move.to));
            result.generators.push_back(symmetry);
            return true;
        };
        for (const Permutation& symmetry : known_) adopt(symmetry);
        for (auto& entry : by_cell) {
            std::vector<Lit> latest;  // of each orbit so far: adjacent swaps serve more points
            for (Lit literal : entry.second) {
                auto mate = std::find_if(latest.begin(), latest.end(), [&](Lit other) {
                    return orbits.find(variable(other)) == orbits.find(variable(literal));
                });
                for (size_t i = 0;
                     mate == latest.end() && i < std::min(latest.size(), kAttemptsPerLiteral);
                     ++i) {
                    std::optional<Permutation> found = matcher_.map_literal(latest[i], literal);
                    if (!found || !adopt(*found)) continue;
                    known_.push_back(std::move(*found));
                    mate = latest.begin() + long(i);
                }
                if (mate == latest.end()) latest.push_back(literal);
                else *mate = literal;
            }
        }
        if (known_.size() > kRememberedSymmetries)
            known_.erase(known_.begin(), known_.end() - kRememberedSymmetries / 2);
    }
    matcher_.left.undo(root_cells_);
    matcher_.right.undo(root_cells_);

    std::map<uint32_t, uint32_t> leader;
    for (Lit literal : clause) {
        uint32_t v = variable(literal);
        result.leaders.push_back(leader.emplace(orbits.find(v), v).first->second);
    }
    work_ += point.size();
    return result;
}

}  // namespace symssc
