// The search for models by weighting.
#include "search/weighting.hpp"

#include <algorithm>

#include "bindings/module.hpp"

namespace symssc {

namespace {

using Term = std::tuple<std::vector<int64_t>, Numbers, int64_t>;
// With constraint weights of 20 bits, no gain can then overflow. Costs are only added up.
constexpr int64_t kMaxTermWeight = 1 << 20, kMaxCost = int64_t(1) << 34;

Inequality to_inequality(const Term& given, uint32_t variables, int64_t most) {
    const auto& [weights, literals, bound] = given;
    auto fits = [&](int64_t weight) { return weight > 0 && weight <= most; };
    require(weights.size() == literals.size() &&
                std::all_of(weights.begin(), weights.end(), fits) && bound > 0 &&
                bound <= most << 28,
            "weights out of range");
    auto repeats = [](int a, int b) { return std::abs(int64_t(a)) >= std::abs(int64_t(b)); };
    require(std::adjacent_find(literals.begin(), literals.end(), repeats) == literals.end(),
            "variables out of order");
    return {weights, to_literals(literals, variables), bound};
}

void bind_weighting(nb::module_& m) {
    m.attr("MAX_TERM_WEIGHT") = kMaxTermWeight;
    m.attr("MAX_COST") = kMaxCost;
    nb::class_<Weighting>(m, "Weighting")
        .def("__init__",
             [](Weighting* self, const Cnf& cnf, const std::vector<Term>& linear, const Term& costs,
                const nb::bytes& start, uint64_t seed) {
                 std::vector<Inequality> inequalities;
                 for (const Term& given : linear)
                     inequalities.push_back(to_inequality(given, cnf.variables, kMaxTermWeight));
                 new (self) Weighting(
                     cnf, std::move(inequalities), to_inequality(costs, cnf.variables, kMaxCost),
                     start.size() ? to_point(start, cnf.variables) : Point(), seed);
             })
        .def("run",
             [](Weighting& search, uint64_t budget, uint32_t memory) {
                 require(memory > 0, "expected a positive memory");
                 return search.run(budget, memory);
             })
        .def("model", [](const Weighting& search) { return pack(search.model()); })
        .def_ro("fewest_violated", &Weighting::fewest_violated)
        .def_ro("work", &Weighting::work);
}

const Bindings weighting_bindings(bind_weighting);

}  // namespace

}  // namespace symssc
