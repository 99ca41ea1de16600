// Witnesses and groups.
#include "bindings/module.hpp"
#include "stable_sets/clause_orbits.hpp"
#include "stable_sets/witnesses.hpp"
#include "symmetry/breaking/generators.hpp"
#include "symmetry/breaking/order.hpp"
#include "symmetry/detection.hpp"
#include "symmetry/near/images.hpp"
#include "symmetry/near/part.hpp"

namespace symssc {

static void bind_symmetry(nb::module_& m) {
    nb::class_<Witnesses>(m, "Witnesses")
        .def(nb::init<SharedCnf>())
        .def_prop_ro("work", &Witnesses::work)
        .def_prop_ro("movable_share", &Witnesses::movable_share)
        .def_prop_ro("kinds", &Witnesses::kinds)
        .def("key", [](Witnesses& w, nb::bytes p) { return w.key(to_point(p, w.cnf().variables)); })
        .def("between",
             [](Witnesses& w, nb::bytes a, nb::bytes b) -> std::optional<nb::bytes> {
                 auto found =
                     w.between(to_point(a, w.cnf().variables), to_point(b, w.cnf().variables));
                 if (!found) return std::nullopt;
                 return from_permutation(*found);
             })
        .def("orbit_size",
             [](Witnesses& w, nb::bytes point, uint32_t v) {
                 require(v && v <= w.cnf().variables, "variable out of range");
                 return w.orbit_size(to_point(point, w.cnf().variables), v);
             })
        .def("stabiliser", [](Witnesses& w, nb::bytes p, const Numbers& clause) {
            uint32_t n = w.cnf().variables;
            Witnesses::Stabiliser found = w.stabiliser(to_point(p, n), to_literals(clause, n));
            return std::pair(from_permutations(found.generators), found.leaders);
        });

    auto same_formula = [](const Group& g, const Propagator& p) {
        require(g.variables == p.cnf->variables, "another formula's group");
    };
    nb::class_<Group>(m, "Group")
        .def("__len__", [](const Group& g) { return g.generators.size(); })
        .def("generators", [](const Group& g) { return from_permutations(g.generators); })
        .def_prop_ro("size",
                     [](const Group& g) {
                         size_t moves = 0;
                         for (const Permutation& generator : g.generators)
                             moves += generator.size();
                         return moves;
                     })
        .def("orbits", [](const Group& g) { return from_lists(g.orbits()); })
        .def("surviving", [=](const Group& g,
                              const Propagator& p) { return same_formula(g, p), g.surviving(p); })
        .def("enclosed_clauses",
             [=](const Group& g, Propagator& p, const Numbers& preferred) {
                 require(p.consistent(), "in conflict");
                 return same_formula(g, p),
                        from_lists(g.enclosed_clauses(p, to_literals(preferred, g.variables)));
             })
        .def("sorted",
             [](const Group& g, nb::bytes packed, bool first, uint64_t budget) {
                 Point point = to_point(packed, g.variables);
                 return sort_point(point, g.generators, first, budget), pack(point);
             })
        .def("with_conjugates", with_conjugates)
        .def("nearest",
             [](const Group& g, const Numbers& order) {
                 return nearest(g, to_literals(order, g.variables));
             })
        .def("products",
             [](const Group& g, uint16_t most) { return from_permutations(products(g, most)); })
        .def("transversal", [](const Group& g, int literal, const Numbers& targets) {
            return from_permutations(
                g.transversal(to_literal(literal, g.variables), to_literals(targets, g.variables)));
        });

    m.def("verified_group", [](const Cnf& f, const std::vector<nb::bytes>& candidates) {
        Verifier verifier(f.index());
        std::vector<Permutation> symmetries;
        for (const nb::bytes& candidate : candidates)
            if (Permutation p = to_permutation(candidate, f.variables); verifier.is_symmetry(p))
                symmetries.push_back(std::move(p));
        return Group(f.variables, std::move(symmetries));
    });
    m.def("natural_order", [](const Cnf& f, nb::bytes typical) {
        NaturalOrder order = natural_order(f, to_point(typical, f.variables));
        return std::pair(from_literals(order.literals), order.work);
    });
    m.def("detect_along", [](SharedCnf f, uint64_t budget, const Numbers& order) {
        Detection found = detect_along(f, budget, to_literals(order, f->variables));
        return std::pair(Group(f->variables, std::move(found.generators)), found.work);
    });
    m.def("maps_point", [](nb::bytes permutation, nb::bytes from, nb::bytes to) {
        require(from.size() && from.size() <= kMaxVariables, "point of the wrong length");
        uint32_t n = uint32_t(from.size() - 1);
        return maps_point(to_permutation(permutation, n), to_point(from, n), to_point(to, n));
    });
    auto detect = [](SharedCnf f, uint64_t budget, bool thorough, const Numbers& pivots,
                     const std::vector<nb::bytes>& symmetries,
                     std::optional<uint32_t> milliseconds) {
        require(pivots.size() == symmetries.size(), "expected a literal for each symmetry");
        Known known;
        for (size_t i = 0; i < pivots.size(); ++i)
            known.emplace_back(to_literal(pivots[i], f->variables),
                               to_permutation(symmetries[i], f->variables));
        Detection found = detect_symmetry(f, budget, thorough, known, milliseconds);
        return std::tuple(Group(f->variables, std::move(found.generators)),
                          from_literals(found.literal_order), found.orbit_sizes, found.exact,
                          found.work);
    };
    m.def("detect_symmetry", detect, nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(),
          nb::arg("milliseconds") = nb::none());

    auto numbered = [](const NearSymmetries& n, const std::vector<uint32_t>& constraints) {
        for (uint32_t c : constraints) require(c < n.pattern.size(), "no such constraint");
        return constraints;
    };
    using Constraints = const std::vector<uint32_t>&;
    nb::class_<NearSymmetries>(m, "NearSymmetries")
        .def(nb::init<SharedCnf, uint64_t>())
        .def_prop_ro("work", &NearSymmetries::work)
        .def_prop_ro("moved_share", &NearSymmetries::moved_share)
        .def_ro("inexact", &NearSymmetries::inexact)
        .def("rare_kinds",
             [](NearSymmetries& n, size_t most) { return n.pattern.rare_kinds(most); })
        .def("chains", [](NearSymmetries& n) { return n.pattern.chains(); })
        .def("places",
             [](NearSymmetries& n, SharedCnf some) { return n.pattern.common(Pattern(some)); })
        .def("extend", &NearSymmetries::extend)
        .def("strays", [=](NearSymmetries& n, Constraints c) { return n.strays(numbered(n, c)); })
        .def("without",
             [=](NearSymmetries& n, Constraints c) {
                 return std::make_shared<Cnf>(n.without(numbered(n, c)));
             })
        .def("descend", [=](NearSymmetries& n, nb::bytes packed, const Group& g, Constraints c,
                            uint64_t budget) {
            require(g.variables == n.pattern.cnf->variables, "another formula's group");
            Point point = to_point(packed, g.variables);
            auto violated = descend(point, g.generators, n.pattern, numbered(n, c), budget);
            return std::pair(pack(point), violated);
        });

    m.def("clause_orbits", [](const Cnf& seeds, const std::vector<nb::bytes>& packed) {
        std::vector<Permutation> permutations;
        for (const nb::bytes& one : packed)
            permutations.push_back(to_permutation(one, seeds.variables));
        return std::make_shared<Cnf>(clause_orbits(seeds, permutations));
    });
}

static const Bindings symmetry_bindings(bind_symmetry);

}  // namespace symssc
