// Models one by one, by plain backtracking. A caller with a better solver can steer it.
#pragma once

#include "model_counting/state.hpp"

namespace symssc::models {

// It stops once for each assignment to the shown variables that extends to a model.
class Walker {
public:
    enum Stop { kModel, kPaused, kDone };

    // Walks below the state's present cube.
    explicit Walker(State& state);

    // Starts again, inside this cube.
    void start(Span cube);
    // Pauses once the state's work has reached the limit. Nothing of `cube()` is then explored.
    Stop advance(uint64_t work_limit);
    std::vector<Lit> cube() const;
    // After a pause: the first so many literals of the cube have no further model.
    void abandon(size_t length);
    // After a pause: a model inside the cube, to which the walk then goes straight.
    void guide(Point model) { phases_ = std::move(model); }
    Point point() const;

private:
    struct Decision {
        Lit literal;
        uint32_t trail_size, cursor;
        bool second;  // its complement has been explored
    };

    Lit choose();
    void backtrack();

    State& state_;
    size_t root_;
    std::vector<uint32_t> order_, exactly_ones_;  // the shown variables come first
    uint32_t cursor_ = 0;                         // those before it in `order_` are assigned
    std::vector<Lit> given_;
    std::vector<Decision> decisions_;
    Point phases_;
    bool done_, at_model_ = false;
};

}  // namespace symssc::models
