// One step of counting: a formula is split into cubes, and each leaves independent parts.
#pragma once

#include "model_counting/labelling.hpp"

namespace symssc::models {

struct Part {
    uint32_t variables;
    std::string form;
    std::vector<Lit> leaders;  // as `Labelling` gives them
};
// It stands for the product of the factors, 2^doublings and the parts' counts.
struct Product {
    std::vector<uint64_t> factors;
    uint64_t doublings = 0;
    std::vector<Part> parts;
};
struct Sum {
    std::vector<Product> products;
    bool at_most_one = false;  // nothing is shown, so any positive sum counts as one
    uint64_t work = 0;
};

// The formula's count as one product, or as none if probing refutes it.
Sum factorise(const Constraints& formula);
// The formula's count in terms of formulas with fewer variables.
Sum split(const Constraints& formula, const std::vector<Lit>& leaders);

}  // namespace symssc::models
