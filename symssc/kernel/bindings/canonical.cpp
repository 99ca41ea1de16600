// A group's factors, their order, and the canonicity propagator.
#include "bindings/module.hpp"
#include "cadical/canonicity.hpp"
#include "symmetry/canonical/chain.hpp"
#include "symmetry/canonical/rows.hpp"

namespace symssc {

namespace {

std::vector<nb::bytes> from_maps(const std::vector<canonical::Map>& maps, size_t first) {
    std::vector<nb::bytes> packed;
    for (; first < maps.size(); ++first)
        packed.push_back(from_permutation(canonical::moves_of(maps[first])));
    return packed;
}

const Bindings canonical_bindings([](nb::module_& m) {
    using namespace canonical;
    m.def("short_part", short_part);
    m.def("strong_generators", [](const Group& group, const Numbers& base, uint64_t budget) {
        uint64_t work = 0;
        auto found = strong_generators(group, to_literals(base, group.variables), budget, work);
        return std::pair(found ? nb::cast(from_permutations(*found)) : nb::none(), work);
    });
    nb::class_<Factors>(m, "Factors")
        .def("__init__",
             [](Factors* factors, const Group& group, uint64_t budget) {
                 new (factors) Factors(find_factors(group, budget));
             })
        .def_ro("work", &Factors::work)
        .def("stars",
             [](const Factors& factors) {
                 std::vector<std::vector<nb::bytes>> stars;
                 for (const Star& star : factors.stars) stars.push_back(from_maps(star, 1));
                 return stars;
             })
        .def("others", [](const Factors& factors) { return from_maps(factors.others, 0); })
        .def("elements",
             [](const Factors& factors, uint32_t v) {
                 std::vector<std::vector<uint32_t>> elements;
                 for (const Star& star : factors.stars)
                     require(v < star[0].size(), "variable out of range"),
                         elements.push_back(elements_of(star, v));
                 return elements;
             })
        .def("rows", [](const Factors& factors, const Cnf& cnf, const Group& group,
                        const std::vector<uint32_t>& shown) {
            require(!factors.stars.empty() && factors.stars[0][0].size() == cnf.variables + 1 &&
                        group.variables == cnf.variables,
                    "another formula's factors");
            for (uint32_t v : shown) require(v <= cnf.variables, "variable out of range");
            Rows rows = rows_of(cnf, group, factors, shown);
            return std::tuple(from_literals(rows.own), from_literals(rows.helpers), rows.involved);
        });
    nb::class_<LongClauses>(m, "LongClauses")
        .def("__init__",
             [](LongClauses* longs, SharedCnf cnf, const Numbers& order) {
                 new (longs) LongClauses(cnf, to_literals(order, cnf->variables));
             })
        .def_ro("work", &LongClauses::work);
    nb::class_<Canonicity>(m, "Canonicity")
        .def("__init__",
             [](Canonicity* canonicity, const Numbers& order, const std::vector<nb::bytes>& packed,
                const std::vector<uint32_t>& sizes, const std::vector<uint32_t>& names) {
                 std::vector<Permutation> table;
                 for (const nb::bytes& each : packed)
                     table.push_back(to_permutation(each, kMaxVariables));
                 size_t entries = 0;
                 for (uint32_t n : sizes)
                     require(n > 1 && n <= kMostElements, "no factor"), entries += n - 1;
                 require(entries <= table.size() && names.size() == table.size(),
                         "the table is short");
                 new (canonicity)
                     Canonicity(to_literals(order, kMaxVariables), table, sizes, names);
             })
        .def_prop_ro("work", [](const Canonicity& c) { return c.work(); })
        .def_prop_ro("is_whole", [](const Canonicity& c) { return c.test.is_whole; })
        .def_ro("clauses", &Canonicity::clauses)
        .def(
            "connect",
            [](Canonicity& c, Cadical& cadical, const Cnf& cnf, const LongClauses& longs) {
                require(!cadical.solver.vars(), "the solver is not empty");
                c.connect(cadical, cnf, longs);
            },
            nb::keep_alive<2, 1>(), nb::keep_alive<1, 4>())
        .def("look_below",
             [](Canonicity& c, size_t assumptions) {
                 c.assumptions = assumptions, c.first_open = {};
             })
        .def("sizes",
             [](Canonicity& c) {
                 c.test.run(std::vector<int8_t>(2 * c.test.size).data(), INT64_MAX);
                 return std::pair(c.test.sizes, c.test.indices);
             })
        .def("best_image",
             [](Canonicity& c, nb::bytes given, int64_t budget) -> nb::object {
                 Point point(given.c_str(), given.c_str() + given.size());
                 std::vector<int8_t> values;
                 for (Lit literal : c.order) {
                     require(variable(literal) < point.size(), "the point is short");
                     int8_t value = holds(point, literal) ? 1 : -1;
                     values.insert(values.end(), {value, int8_t(-value)});
                 }
                 if (!c.test.improve(values, budget)) return nb::none();
                 for (size_t k = 0; k < c.order.size(); ++k)
                     point[variable(c.order[k])] = values[2 * k + (c.order[k] & 1)] > 0;
                 return nb::make_tuple(nb::bytes(point.data(), point.size()), c.test.indices);
             })
        .def("start_listing", &Canonicity::list)
        .def("take_models",
             [](Canonicity& c) {
                 nb::list models;
                 for (const auto& [point, indices] : std::exchange(c.models, {}))
                     models.append(nb::make_tuple(nb::bytes(point.data(), point.size()), indices));
                 return models;
             })
        .def_ro("first_open", &Canonicity::first_open)
        .def("take_lines", &Canonicity::take_lines);
});

}  // namespace

}  // namespace symssc
