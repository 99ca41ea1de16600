// The canonicity test: a search for a symmetry whose image of a partial assignment is better.
//
// Points are compared by the order's literals in turn, true before false. Here the variable k is
// the k-th of the order, and its positive literal is the one that the order has.
#pragma once

#include "symmetry/canonical/maps.hpp"

namespace symssc::canonical {

class Test {
public:
    enum Outcome { kNone, kWitness, kAutomorphism, kSpent };

    // The table has each factor's star without its identity, and then the other generators. With
    // no factors, it should be a strong generating set for the order.
    Test(size_t size, std::vector<Map> table, const std::vector<uint32_t>& factor_sizes);

    // `values` has 1, 0 or -1 for each literal. The next two describe a witness.
    Outcome run(const int8_t* values, int64_t budget);

    // Takes a whole assignment to the best of its orbit. Returns false if a test runs out.
    bool improve(std::vector<int8_t>& values, int64_t budget);

    // It holds for the best point of each orbit. All its literals are false, but perhaps one.
    std::vector<Lit> clause;
    std::vector<uint32_t> word;  // entries of the table, to be applied in turn

    // After a run that has found nothing: the product of these is the order of the stabiliser, and
    // that of `sizes` the group's. Both count each element that moves no position.
    std::vector<uint32_t> indices, sizes;

    const size_t size;
    bool is_whole = true;  // whether it searches all that the table generates
    uint64_t work = 0;

private:
    struct Coset {
        Map map;
        uint32_t parent, generator;
    };
    struct Level {
        size_t first, last;  // the positions that it settles
        std::vector<Coset> cosets;
    };
    struct Position {
        std::vector<uint32_t> elements;
        // The next positions differ only in the last element, which goes up by one.
        uint32_t run = 1;
    };
    // One depth of the search: the symmetry so far, and which elements it may still exchange.
    struct Frame {
        Map map;
        std::vector<uint64_t> cells;  // by element
        std::vector<uint32_t> to;     // the same symmetry, on the elements
    };

    // cosets.cpp
    void list_cosets(size_t first_generator);
    void build_chain();
    void spell(const std::vector<Coset>& cosets, uint32_t index);
    Outcome descend(size_t depth, bool is_identity);

    // cells.cpp
    void describe_positions(const std::vector<uint32_t>& factor_sizes);
    Outcome search(size_t depth, size_t position, bool is_identity);
    Outcome branch(size_t depth, size_t position, uint32_t element, bool is_identity);
    bool sort_row(Frame& frame, size_t position, uint32_t element, uint32_t count, size_t& better);
    void exchange(Frame& frame, uint32_t p, uint32_t q);
    Outcome found(const Frame& frame, size_t position);

    Outcome once(int64_t budget);
    void explain(const Map& map, size_t position);
    // Positive if the image is better, or would be if its literal were not set against that.
    int compare(size_t position, Lit to) const {
        int own = values_[2 * position], other = values_[to];
        return to == 2 * position || (own == other && own) ? 0 : other > own ? 1 : -1;
    }

    std::vector<Map> table_;
    std::vector<Level> levels_;  // with factors, one for all that is left of the group
    std::vector<Position> positions_;
    std::vector<uint32_t> first_of_,
        star_of_;  // by element: its factor's first; its place in the table
    std::vector<std::vector<Permutation>> swaps_;
    std::vector<Frame> frames_;
    Map witness_;
    std::vector<uint32_t> path_;  // the coset of each level
    const int8_t* values_ = nullptr;
    size_t limit_ = 0;  // only a witness before this position counts
    int64_t left_ = 0;
};

}  // namespace symssc::canonical
