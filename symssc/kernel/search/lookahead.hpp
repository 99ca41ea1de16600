// Judges a literal by how far setting it shrinks the formula.
#pragma once

#include "formula/propagator.hpp"

namespace symssc {

// A clause that shrinks counts the more, the shorter it gets and the more its remaining literals
// are contradicted elsewhere (the backbone measure of Dubois and Dequen).
class Lookahead {
public:
    explicit Lookahead(Propagator& state);

    // How much setting all the literals shrinks the formula; negative if they conflict.
    double gain(Span literals);
    // The variable whose two values both gain most, as the literal that gains less; 0 if no clause
    // is left. It sets the complements of the failed literals it meets, and the caller undoes them.
    Lit best_split();

    uint32_t free_variables = 0;

private:
    Propagator& state_;
    std::vector<float> weight_;  // by literal; the mean over free literals is 1
};

}  // namespace symssc
