// Where to split a cube.
#pragma once

#include "model_counting/state.hpp"

namespace symssc::models {

struct Branch {
    std::vector<Lit> cube;
    uint32_t copies;  // how many cubes of the split are images of it, itself included
};
// Disjoint cubes that cover the state's models, one of each orbit that `leaders` shows. They hold
// hidden variables only if `any_variable`. None if no such variable is free.
std::vector<Branch> branches(State& state, const std::vector<Lit>& leaders, bool any_variable);

}  // namespace symssc::models
