// The test for factors Sym(n). Elements that nothing has told apart yet stay in one cell, and a row
// that runs over a cell is sorted, where a chain would try every order of it. SAT Modulo Symmetries
// (Kirchweger and Szeider) does so for the vertices of a graph.
#include "symmetry/canonical/test.hpp"

namespace symssc::canonical {

namespace {

uint64_t cell_of(uint32_t first, uint32_t count) { return ~0ull >> (64 - count) << first; }

}  // namespace

void Test::describe_positions(const std::vector<uint32_t>& factor_sizes) {
    positions_.resize(size);
    uint32_t entry = 0;
    for (uint32_t n : factor_sizes) {
        Star star{spread({}, size)};
        star.insert(star.end(), table_.begin() + entry, table_.begin() + entry + n - 1);
        uint32_t first = uint32_t(first_of_.size());
        for (uint32_t p = 0; p < n; ++p) {
            first_of_.push_back(first), star_of_.push_back(entry + p - 1), swaps_.emplace_back(p);
            for (uint32_t q = 0; q < p; ++q)
                for (Lit own = 0; own < 2 * size; own += 2)
                    if (Lit to = transposed(star, p, q, own); to > own)
                        swaps_.back()[q].push_back({own, to});
        }
        entry += n - 1;
        for (uint32_t k = 0; k < size; ++k) {
            Position& position = positions_[k];
            std::vector<uint32_t> elements = elements_of(star, k);
            for (uint32_t p : elements) {
                uint32_t run = 1;
                while (p + run < n && !std::count(elements.begin(), elements.end(), p + run) &&
                       transposed(star, p, p + run, 2 * k) == 2 * (k + run))
                    ++run;
                bool is_last = run > position.run || position.run == 1;
                position.elements.insert(position.elements.end() - !is_last, first + p);
                position.run = std::max(run, position.run);
            }
        }
        work += size * n * n;
    }
}

void Test::exchange(Frame& frame, uint32_t p, uint32_t q) {
    if (p == q) return;
    if (p < q) std::swap(p, q);
    std::swap(frame.to[p], frame.to[q]);
    Lit* map = frame.map.data();
    for (auto [from, to] : swaps_[p][q - first_of_[q]]) {
        Lit before = map[variable(from)];
        map[variable(from)] = image(map, to);
        map[variable(to)] = before ^ (to & 1);
    }
}

Test::Outcome Test::found(const Frame& frame, size_t position) {
    explain(frame.map, position);
    for (uint32_t first = 0, last = 1; first < first_of_.size(); first = last++) {
        while (last < first_of_.size() && first_of_[last] == first) ++last;
        for (uint32_t p : star_word({frame.to.begin() + first, frame.to.begin() + last}))
            word.push_back(star_of_[first + p]);
    }
    spell(levels_[0].cosets, path_[0]);
    return kWitness;
}

Test::Outcome Test::search(size_t depth, size_t k, bool is_identity) {
    Frame& frame = frames_[depth];
    while (k < limit_) {
        const Position& position = positions_[k];
        auto open = std::find_if(position.elements.begin(), position.elements.end(),
                                 [&](uint32_t p) { return frame.cells[p] & (frame.cells[p] - 1); });
        if (open == position.elements.end()) {
            if (int order = compare(k, frame.map[k])) return order > 0 ? found(frame, k) : kNone;
            ++k;
            continue;
        }
        uint32_t p = *open, count = uint32_t(__builtin_popcountll(frame.cells[p]));
        if (p != position.elements.back() || position.run < count ||
            frame.cells[p] != cell_of(p - first_of_[p], count))
            return branch(depth, k, p, is_identity);
        size_t better = size;
        if (!sort_row(frame, k, p, count, better))
            return better < limit_ ? found(frame, better) : kNone;
        k += count;
    }
    for (uint32_t p = 0; is_identity && p < first_of_.size(); ++p)  // a cell's elements are twins
        indices.push_back(uint32_t(__builtin_popcountll(frame.cells[p] >> (p - first_of_[p]))));
    return is_identity ? kNone : kAutomorphism;
}

// Each element of the cell takes this one's place in turn, itself first.
Test::Outcome Test::branch(size_t depth, size_t k, uint32_t p, bool is_identity) {
    const Frame& frame = frames_[depth];
    Frame& next = frames_[depth + 1];
    uint32_t first = first_of_[p], orbit = 1;
    uint64_t own = 1ull << (p - first), others = frame.cells[p] & ~own;
    for (uint64_t rest = frame.cells[p]; rest;) {
        uint32_t q = uint32_t(__builtin_ctzll(rest & own ? own : rest));
        rest ^= 1ull << q;
        if (--left_ < 0) return kSpent;
        next = frame;
        exchange(next, p, first + q);
        for (uint64_t each = others; each; each &= each - 1)
            next.cells[first + uint32_t(__builtin_ctzll(each))] = others;
        next.cells[p] = own;
        Outcome outcome = search(depth + 1, k, is_identity && first + q == p);
        if (outcome && (outcome != kAutomorphism || !is_identity)) return outcome;
        orbit += outcome == kAutomorphism;
    }
    if (is_identity) indices.push_back(orbit);
    return kNone;
}

// Gives the image's row its best order: true, open, false. Returns whether it ties, and else sets
// the position at which it is better, if it is.
bool Test::sort_row(Frame& frame, size_t k, uint32_t p, uint32_t count, size_t& better) {
    const Lit* row = &frame.map[k];
    auto own = [&](uint32_t i) { return values_[2 * (k + i)]; };
    auto split = [&](uint32_t from, uint32_t to) {
        for (uint32_t i = from; i < to; ++i)
            frame.cells[p + i] = cell_of(p + from - first_of_[p], to - from);
    };
    uint32_t wanted = 0, at = 0;
    while (wanted < count && own(wanted) > 0) ++wanted;
    for (uint32_t i = 0; i < count; ++i) at += values_[row[i]] > 0;
    if (at < wanted) return false;
    for (uint32_t i = 0, j = at; i < at; ++i) {
        if (values_[row[i]] > 0) continue;
        while (values_[row[j]] <= 0) ++j;
        exchange(frame, p + i, p + j);
    }
    if (at > wanted) return better = k + wanted, false;
    split(0, at);
    for (; at < count && !own(at);
         split(at, at + 1), ++at) {  // an open literal ties only with itself
        uint32_t i = uint32_t(std::find(row + at, row + count, 2 * (k + at)) - row);
        if (i == count) return false;
        exchange(frame, p + at, p + i);
    }
    if (at < count && own(at) > 0) return false;
    for (uint32_t i = at; i < count; ++i)
        if (!values_[row[i]]) return exchange(frame, p + at, p + i), better = k + at, false;
    for (uint32_t i = at; i < count; ++i)
        if (own(i) >= 0) return false;
    split(at, count);
    return true;
}

}  // namespace symssc::canonical
