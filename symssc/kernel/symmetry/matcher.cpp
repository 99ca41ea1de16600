#include "symmetry/matcher.hpp"

#include <algorithm>
#include <array>

#include "tunable.hpp"

namespace symssc {

// Where a symmetry exists, the first guesses nearly always lead to it; a miss only loses symmetry.
static Tunable kDeadEndLimit("kDeadEndLimit", 200);

Matcher::Matcher(SharedCnf formula, bool fold_xors)
    : cnf(std::move(formula)),
      graph(cnf->index(), fold_xors),
      left(graph),
      right(left),
      verifier(cnf->index()),
      dead_end_limit(kDeadEndLimit),
      listed_(graph.literal_count) {
    right.work = 4 * (cnf->index().size() + graph.size());  // for building the graph
}

bool Matcher::sides_agreed_at(uint32_t cells) const {
    auto ancestor = [&](const Partition& side, uint32_t vertex) {
        uint32_t cell = side.cell_of(vertex);
        while (cell >= cells) cell = side.parent(cell);
        return cell;
    };
    for (uint32_t vertex = 0; vertex < graph.size(); ++vertex)
        if (ancestor(left, vertex) != ancestor(right, vertex)) return false;
    return true;
}

void Matcher::suspect_new_cells(uint32_t from_cell) {
    for (uint32_t cell = from_cell; cell < left.cell_count(); ++cell) {
        if (left.members(cell)[0] >= graph.literal_count) continue;
        for (const Partition* side : {&right, &left})
            for (Lit literal : side->members(cell))
                if (left.cell_of(literal) != right.cell_of(literal)) suspects_.push_back(literal);
        work_ += 2 * left.members(cell).size();
    }
}

// Literals that close a chain come first: their image is plain, and they often settle the others.
Lit Matcher::next_difference() {
    auto differs = [&](Lit l) { return !left.is_alone(l) && left.cell_of(l) != right.cell_of(l); };
    for (; chain_cursor_ < suspects_.size(); ++chain_cursor_)
        if (Lit literal = suspects_[chain_cursor_]; differs(literal) && chain_head(literal))
            return literal;
    for (; cursor_ < suspects_.size(); ++cursor_)
        if (differs(suspects_[cursor_])) return suspects_[cursor_];
    return 0;
}

// With edges alone, sides that agree on all larger cells would give a symmetry. A hyperedge can
// still need a move inside such a cell, as when one flip in an XOR constraint calls for another.
Lit Matcher::unsettled_literal() const {
    for (Lit literal : verifier.lost_clause)
        if (!left.is_alone(literal)) return literal;
    return 0;
}

// If the literal ends a chain of settled moves that can close into a cycle: the chain's start.
Lit Matcher::chain_head(Lit literal) {
    Lit head = literal;
    for (; head < graph.literal_count && right.is_alone(head); ++work_)
        head = left.members(right.cell_of(head))[0];
    return head < graph.literal_count && right.cell_of(head) == left.cell_of(literal) ? head : 0;
}

// Failing a chain to close, it prefers a literal that would swap cells with this one.
Lit Matcher::likely_image(Lit literal) {
    if (Lit head = chain_head(literal)) return head;
    uint32_t cell = left.cell_of(literal);
    Span images = right.members(cell);
    Lit displaced = images[0];
    for (Lit image : images) {
        ++work_;
        if (left.cell_of(image) == right.cell_of(literal)) return image;
        if (left.cell_of(image) != cell) displaced = image;
    }
    return displaced;
}

bool Matcher::try_image(const Choice& choice, Lit image) {
    suspects_.resize(choice.suspect_count);
    cursor_ = choice.cursor;
    chain_cursor_ = std::min(chain_cursor_, choice.suspect_count);
    if (right.replay({&image, &image + 1}, choice.trace) &&
        right.cell_count() == left.cell_count()) {
        suspect_new_cells(choice.cells_before);
        return true;
    }
    right.undo(choice.cells_before);
    ++dead_ends_;
    return false;
}

bool Matcher::try_other_images(Choice& choice) {
    right.undo(choice.cells_before);
    if (!choice.other_images) {
        Span images = right.members(choice.cell);
        choice.other_images.emplace(images.begin(), images.end());
        work_ += images.size();
    }
    while (!choice.other_images->empty() && dead_ends_ < dead_end_limit && !is_overdue()) {
        Lit image = choice.other_images->back();
        choice.other_images->pop_back();
        if (image != choice.first_image && try_image(choice, image)) return true;
    }
    return false;
}

// A vertex with one cell on both sides is taken to stay in place, and goes by its number. Any other
// goes by its cell.
Matcher::Sides Matcher::label(uint32_t vertex) const {
    uint64_t on_left = left.cell_of(vertex), on_right = right.cell_of(vertex);
    if (on_left == on_right) return {scramble(vertex), scramble(vertex)};
    return {scramble((on_left + 1) << 32), scramble((on_right + 1) << 32)};
}

// A hash of what lies around the literal.
Matcher::Surroundings Matcher::surroundings(Lit literal) const {
    assert(labels_[literal].left == label(literal).left);  // so `labels_` is up to date
    heed_signals();
    Sides hash{0, 0};
    uint64_t work = 4 + graph.edges[literal].size();
    for (uint32_t neighbour : graph.edges[literal])
        hash += neighbour < graph.literal_count ? labels_[neighbour] : label(neighbour);
    for (uint32_t hyperedge : graph.hyperedges_of[literal]) {
        Sides sum{0, 0};
        for (Lit member : graph.hyperedges[hyperedge]) sum += labels_[member];
        hash += {scramble(sum.left ^ sum.left >> 29), scramble(sum.right ^ sum.right >> 29)};
        work += graph.hyperedges[hyperedge].size();
    }
    return {hash, work};
}

// Pairs all differing literals off at once, by their surroundings. When two rows trade places this
// spares a search through their columns. It cannot miss once every such literal is alone in its
// cell.
std::optional<Permutation> Matcher::guess() {
    std::vector<Lit> differing;
    listed_.clear();
    verifier.lost_clause = {nullptr, nullptr};
    for (Lit literal : suspects_)
        if (left.cell_of(literal) != right.cell_of(literal) && listed_.add(literal))
            differing.push_back(literal);
    for (Lit literal = Lit(labels_.size()); literal < graph.literal_count; ++literal)
        labels_.push_back({scramble(literal), scramble(literal)});
    for (Lit literal : differing) labels_[literal] = label(literal);

    std::vector<std::pair<uint64_t, Lit>> sources, images;
    auto is_settled = [&](uint32_t cell) { return left.members(cell).size() == 1; };
    for (Lit first : differing) {
        if (first & 1 && listed_.has(first ^ 1)) continue;  // it comes with its complement
        std::optional<std::array<Surroundings, 2>> around;
        auto key = [&](Lit literal, uint32_t cell, uint64_t Sides::* side) {
            if (is_settled(cell)) return mix(cell);
            if (!around) around = {surroundings(first), surroundings(first ^ 1)};
            const auto &own = (*around)[literal != first], &other = (*around)[literal == first];
            work_ += own.work + other.work;
            return mix(mix(cell) + own.hash.*side) + other.hash.*side;
        };
        for (Lit literal : {first, first ^ 1}) {
            if (!listed_.has(literal)) continue;
            sources.emplace_back(key(literal, left.cell_of(literal), &Sides::left), literal);
            images.emplace_back(key(literal, right.cell_of(literal), &Sides::right), literal);
        }
    }
    for (Lit literal : differing) labels_[literal] = {scramble(literal), scramble(literal)};
    work_ += suspects_.size() + 20 * sources.size();
    std::sort(sources.begin(), sources.end());
    std::sort(images.begin(), images.end());
    Permutation moves;
    for (size_t i = 0; i < sources.size(); ++i) {
        auto [from, to] = std::pair(sources[i].second, images[i].second);
        if (sources[i].first != images[i].first || left.cell_of(from) != right.cell_of(to))
            return std::nullopt;
        if (!(from & 1)) moves.push_back({from, to});
    }
    std::sort(moves.begin(), moves.end(), [](Move a, Move b) { return a.from < b.from; });
    if (!verifier.is_symmetry(moves)) return std::nullopt;
    return moves;
}

std::optional<Permutation> Matcher::complete(uint32_t base) {
    assert(sides_agreed_at(base));
    uint32_t cells_on_entry = left.cell_count();
    if (right.cell_count() != cells_on_entry) return std::nullopt;
    suspects_.clear();
    cursor_ = chain_cursor_ = dead_ends_ = 0;
    suspect_new_cells(base);
    std::vector<Choice> path;
    std::optional<Permutation> found;
    for (bool alive = true; alive;) {
        Lit literal = next_difference();
        // A guess costs as much as many steps, so the guesses thin out with depth.
        bool due = !literal || !(path.size() & (path.size() - 1));
        if (due && (found = guess())) break;
        if (!literal) literal = unsettled_literal();
        if (literal) {
            path.push_back({left.cell_count(),
                            left.cell_of(literal),
                            suspects_.size(),
                            cursor_,
                            {},
                            likely_image(literal),
                            std::nullopt});
            left.record({&literal, &literal + 1}, path.back().trace);
            if (try_image(path.back(), path.back().first_image)) continue;
        } else {
            ++dead_ends_;
        }
        while (!path.empty() && !try_other_images(path.back())) {
            left.undo(path.back().cells_before);
            path.pop_back();
        }
        alive = !path.empty();
    }
    gave_up |= !found && dead_ends_ >= dead_end_limit;
    left.undo(cells_on_entry);
    right.undo(cells_on_entry);
    return found;
}

std::optional<Permutation> Matcher::map_literal(Lit from, Lit to) {
    uint32_t base = left.cell_count();
    assert(right.cell_count() == base);
    Trace trace;
    left.record({&from, &from + 1}, trace);
    std::optional<Permutation> found;
    if (right.replay({&to, &to + 1}, trace)) found = complete(base);
    left.undo(base);
    right.undo(base);
    return found;
}

}  // namespace symssc
