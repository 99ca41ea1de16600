// A group's factors, their order, and the canonicity propagator.
#include "bindings/module.hpp"
#include "cadical/canonicity.hpp"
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
        .def_ro("first_open", &Canonicity::first_open)
        .def("take_lines", &Canonicity::take_lines);
});

}  // namespace

}  // namespace symssc
