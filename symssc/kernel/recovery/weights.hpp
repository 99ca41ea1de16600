// Finds weights that explain an oracle's answers. Floating point only proposes them.
#pragma once

#include "recovery/guess.hpp"

namespace symssc::recovery {

// Given the literals that count, sets small weights and `most`.
bool find_weights(Oracle& oracle, Random& random, Guess& guess);
// Given the inputs, sets the signs, weights and bounds of an equation that their models satisfy.
bool find_equation(Oracle& oracle, Random& random, Guess& guess);

}  // namespace symssc::recovery
