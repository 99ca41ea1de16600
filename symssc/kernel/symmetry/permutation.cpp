#include "symmetry/permutation.hpp"

#include <algorithm>
#include <numeric>

namespace symssc {

Images::Images(uint32_t literal_count) : image_(literal_count) {
    std::iota(image_.begin(), image_.end(), 0);
}

void Images::load(const Permutation& permutation) {
    for (Move move : loaded_) image_[move.from] = move.from, image_[move.from ^ 1] = move.from ^ 1;
    loaded_ = permutation;
    for (Move move : loaded_) image_[move.from] = move.to, image_[move.from ^ 1] = move.to ^ 1;
}

bool maps_point(const Permutation& permutation, const Point& from, const Point& to) {
    Point image = from;
    for (Move move : permutation)
        image[variable(move.to)] = holds(from, move.from) != (move.to & 1);
    return image == to;
}

bool fixes_point(const Permutation& permutation, const Point& point) {
    auto keeps = [&](Move move) { return holds(point, move.from) == holds(point, move.to); };
    return std::all_of(permutation.begin(), permutation.end(), keeps);
}

Verifier::Verifier(const Index& index)
    : index_(index),
      images_(index.literal_count),
      literals_(index.literal_count),
      visited_(index.longs.size()),
      visited_inequalities_(index.linear.size()),
      visited_xors_(index.xors.size()) {}

bool Verifier::is_bijection(const Permutation& permutation) {
    literals_.clear();
    for (Move move : permutation)
        if (!literals_.add(move.from)) return false;
    for (Move move : permutation)
        if (!literals_.has(move.to & ~1u) || !literals_.add(move.to | 1)) return false;
    return true;
}

bool Verifier::keeps_clauses_of(Lit literal) {
    auto is_unit = [&](Lit l) {
        return std::binary_search(index_.units.begin(), index_.units.end(), l);
    };
    if (is_unit(literal) && !is_unit(images_[literal])) return false;
    literals_.assign(index_.partners[images_[literal]]);
    for (Lit partner : index_.partners[literal])
        if (!literals_.has(images_[partner])) return false;
    work += 2 + index_.partners[literal].size();
    for (uint32_t c : index_.occurrences[literal]) {
        if (!visited_.add(c)) continue;
        clause_.clear();
        for (Lit member : index_.longs[c]) clause_.push_back(images_[member]);
        std::sort(clause_.begin(), clause_.end());
        work += 8 + 4 * clause_.size();
        if (index_.has_long(clause_)) continue;
        lost_clause = index_.longs[c];
        return false;
    }
    return keeps_inequalities_of(literal);
}

// A constraint goes to itself if each of its literals goes to one of its own, of the same weight.
// That spares reading a long column whenever two rows are swapped.
bool Verifier::keeps_inequalities_of(Lit literal) {
    const InequalityIndex& linear = index_.linear;
    Span others = linear.terms_of[images_[literal]];
    const uint32_t* other = others.begin();
    for (uint32_t t : linear.terms_of[literal]) {
        uint32_t c = linear.owner[t];
        while (other != others.end() && linear.owner[*other] < c) ++other;
        work += 4;
        bool stays = other != others.end() && linear.owner[*other] == c &&
                     linear.weights[*other] == linear.weights[t];
        if (stays || !visited_inequalities_.add(c)) continue;
        clause_.clear();
        for (Lit member : linear.literals[c]) clause_.push_back(images_[member]);
        work += 8 + 8 * clause_.size();
        if (linear.has(linear, c, clause_)) continue;
        lost_clause = linear.literals[c];
        return false;
    }
    return true;
}

bool Verifier::keeps_xors_of(uint32_t v) {
    for (uint32_t x : index_.xors_of[v]) {
        if (!visited_xors_.add(x)) continue;
        clause_.clear();
        for (Lit member : index_.xors[x]) clause_.push_back(images_[member]);
        work += 40 + 8 * clause_.size();
        if (index_.has_xor(clause_)) continue;
        lost_clause = index_.xors[x];
        return false;
    }
    return true;
}

bool Verifier::is_symmetry(const Permutation& permutation) {
    lost_clause = {nullptr, nullptr};
    if (!is_bijection(permutation)) return false;
    images_.load(permutation);
    visited_.clear();
    visited_inequalities_.clear();
    visited_xors_.clear();
    return std::all_of(permutation.begin(), permutation.end(), [&](Move move) {
        heed_signals();
        return keeps_clauses_of(move.from) && keeps_clauses_of(move.from ^ 1) &&
               keeps_xors_of(variable(move.from));
    });
}

}  // namespace symssc
