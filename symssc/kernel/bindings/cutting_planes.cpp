// The rows that counting arguments are made of.
#include <utility>

#include "bindings/module.hpp"
#include "cutting_planes/options.hpp"
#include "cutting_planes/relaxation.hpp"
#include "cutting_planes/subsets.hpp"

namespace symssc {

namespace {

bool is_fraction(double value) { return value >= 0 && value <= 1; }

Fractions to_fractions(const Relaxation& relaxation, const nb::bytes& packed) {
    std::vector<double> values = unpack<double>(packed);
    require(values.size() == relaxation.state.cnf->variables + 1, "point of the wrong length");
    Fractions point;
    for (double value : values) {
        require(is_fraction(value), "point with a value outside 0..1");
        point.insert(point.end(), {value, 1 - value});
    }
    return point;
}

}  // namespace

static void bind_counting(nb::module_& m) {
    nb::class_<Relaxation>(m, "Relaxation")
        .def("__init__",
             [](Relaxation* self, SharedCnf f, const std::vector<std::pair<int, double>>& shares,
                uint64_t probing) {
                 require(bool(f), "no formula");
                 Fractions needs(f->index().literal_count, 0);
                 for (auto [number, share] : shares) {
                     require(is_fraction(share), "share outside 0..1");
                     double& need = needs[to_literal(number, f->variables)];
                     need = std::max(need, share);
                 }
                 require(Propagator(f).consistent(), "in conflict");
                 new (self) Relaxation(f, std::move(needs), probing);
             })
        .def_ro("columns", &Relaxation::columns)
        .def_ro("gate_share", &Relaxation::gate_share)
        .def_ro("probing_helped", &Relaxation::probing_helped)
        .def("take_work", [](Relaxation& r) { return std::exchange(r.state.work, 0); })
        .def("centre",
             [](const Relaxation& r) {
                 Fractions point = r.centre();
                 std::vector<double> values;
                 for (size_t l = 0; l < point.size(); l += 2) values.push_back(point[l]);
                 return pack(values);
             })
        .def("exactly_ones", [](Relaxation& r) { return from_lists(r.exactly_ones()); })
        .def("clauses",
             [](Relaxation& r, nb::bytes point, double most) {
                 return from_lists(r.clauses(to_fractions(r, point), most));
             })
        .def("cliques",
             [](Relaxation& r, nb::bytes point, double least, Lit next, uint64_t budget) {
                 Lists found = r.cliques(to_fractions(r, point), least, next, budget);
                 return std::pair(from_lists(found), next);
             });

    m.def("subset_constraints", [](const Cnf& f, uint64_t patience) {
        SubsetConstraints found = subset_constraints(f.index(), patience);
        return std::tuple(from_lists(found.literals), found.widths, found.work);
    });
    m.def("rejoined", [](const Cnf& f, const Numbers& kept) {
        return rejoined(f, to_literals(kept, f.variables));
    });
    m.def("choices", [](const Cnf& f) {
        Choices found = find_choices(f);
        return std::tuple(found.short_clauses, from_lists(found.options),
                          from_literals(found.guards));
    });
}

static const Bindings counting_bindings(bind_counting);

}  // namespace symssc
