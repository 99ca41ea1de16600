// CaDiCaL ends the process on a call that its state does not allow, so those are refused here.
#include <map>

#include "bindings/module.hpp"
#include "cadical/growing.hpp"

namespace symssc {

namespace {

constexpr long kMaxUserVariable = (1 << 28) - 1;

// From any iterable of integers, numpy's too. A truth value is surely a slip.
Numbers checked_literals(nb::handle given, long top = kMaxVariables) {
    require(!PyBytes_Check(given.ptr()) && !PyUnicode_Check(given.ptr()), "expected literals");
    Numbers literals;
    literals.reserve(8);
    for (nb::handle item : given) {
        int overflow = 0;
        long number = PyLong_AsLongAndOverflow(item.ptr(), &overflow);
        if (number == -1 && PyErr_Occurred()) throw nb::python_error();
        require(!overflow && number && -top <= number && number <= top && !PyBool_Check(item.ptr()),
                "literal out of range");
        literals.push_back(int(number));
    }
    return literals;
}

CaDiCaL::Solver& idle(Cadical& cadical, int status = 0) {
    if (cadical.is_busy) throw std::runtime_error("the solver is in another call, or has failed");
    require(!status || cadical.solver.status() == status, "the last call had another answer");
    return cadical.solver;
}

Numbers to_inner(GrowingFormula& formula, nb::handle given) {
    Numbers literals = checked_literals(given, kMaxUserVariable);
    idle(formula.cadical);
    for (int& literal : literals) literal = formula.inner(literal);
    return literals;
}

void name(Cadical& cadical, nb::handle given) {
    for (int literal : checked_literals(given)) cadical.tracer.names.push_back(encode(literal));
}

void bind_cadical(nb::module_& m) {
    using namespace nb::literals;
    nb::class_<Cadical>(m, "Cadical")
        .def(
            "__init__",
            [](Cadical* cadical, const Cnf& cnf, uint64_t seed, bool proof, bool many_calls,
               nb::handle names) {
                name(*new (cadical) Cadical(seed, proof, many_calls), names);
                cadical->load(cnf);
            },
            "cnf"_a, nb::kw_only(), "seed"_a = 0, "proof"_a = false, "many_calls"_a = false,
            "names"_a = nb::tuple())
        .def("set", &Cadical::set)
        .def("add",
             [](Cadical& cadical, nb::handle given) {
                 Numbers clause = checked_literals(given);
                 idle(cadical).clause(clause);
             })
        .def(
            "solve",
            [](Cadical& cadical, nb::handle given, int conflicts, bool is_stoppable) {
                Numbers assumptions = checked_literals(given);
                idle(cadical);
                cadical.is_busy = true;
                auto verdict =
                    (nb::gil_scoped_release(), cadical.solve(assumptions, conflicts, is_stoppable));
                cadical.is_busy = false;
                return verdict;
            },
            "assumptions"_a, "conflicts"_a = -1, "is_stoppable"_a = false)
        .def_prop_rw(
            "is_stopped", [](Cadical& cadical) { return bool(cadical.is_stopped); },
            [](Cadical& cadical, bool value) { cadical.is_stopped = value; })
        .def("model",
             [](Cadical& cadical, uint32_t variables) {
                 idle(cadical, CaDiCaL::SATISFIABLE);
                 return pack(cadical.model(variables));
             })
        .def("core",
             [](Cadical& cadical, nb::handle assumptions) {
                 Numbers core;
                 for (int literal : checked_literals(assumptions))
                     if (idle(cadical, CaDiCaL::UNSATISFIABLE).failed(literal))
                         core.push_back(literal);
                 return core;
             })
        .def("propagate",
             [](Cadical& cadical, nb::handle given) {
                 Numbers assumptions = checked_literals(given), implied, news;
                 CaDiCaL::Solver& solver = idle(cadical);
                 for (int literal : assumptions) solver.assume(literal);
                 bool holds = solver.propagate() != CaDiCaL::UNSATISFIABLE;
                 if (holds) solver.implied(implied);
                 for (int literal : implied)
                     if (!solver.fixed(literal)) news.push_back(literal);
                 return std::pair(holds, news);
             })
        .def("prefer",
             [](Cadical& cadical, nb::handle given) {
                 Numbers literals = checked_literals(given);
                 CaDiCaL::Solver& solver = idle(cadical);
                 cadical.set("ilb", 0);  // the last call's trail would ignore them
                 for (int literal : literals) solver.freeze(literal), solver.phase(literal);
             })
        .def("name", &name)
        .def("count", &Cadical::count)
        .def("new_proof", [](Cadical& cadical) {
            idle(cadical);
            std::string proof = std::exchange(cadical.tracer.proof, {});
            return nb::bytes(proof.data(), proof.size());
        });
}

void bind_sums(nb::module_& m) {
    nb::class_<Sums>(m, "Sums")
        .def(nb::init<>())
        .def("add",
             [](Sums& sums, Cadical& cadical, const std::vector<int64_t>& weights, nb::handle given,
                int64_t slack) {
                 Numbers literals = checked_literals(given);
                 require(weights.size() == literals.size() && slack >= 0, "not a constraint");
                 std::vector<Sums::Term> terms;
                 for (size_t i = 0; i < weights.size(); ++i)
                     terms.push_back({weights[i], encode(literals[i])});
                 idle(cadical);
                 sums.add(cadical, std::move(terms), slack);
             })
        .def("set_aside", &Sums::set_aside)
        .def_ro("work", &Sums::work)
        .def_prop_ro("told_size", [](Sums& sums) { return sums.told.size(); })
        .def("take_told", [](Sums& sums) {
            std::map<int, Numbers> clauses;
            for (size_t i = 0; i < sums.told.size(); ++i) {
                Numbers& own = clauses[sums.told[i]];
                do own.push_back(sums.told[++i]);
                while (own.back());
            }
            sums.told.clear();
            nb::dict packed;
            for (const auto& [number, own] : clauses) packed[nb::int_(number)] = pack(own);
            return packed;
        });
}

void bind_growing(nb::module_& m) {
    nb::class_<GrowingFormula>(m, "GrowingFormula")
        .def(nb::init<uint64_t>())
        .def_ro("top", &GrowingFormula::top)
        .def_ro("sums", &GrowingFormula::sums)
        .def_ro("cadical", &GrowingFormula::cadical)
        .def_prop_ro("inner_top", &GrowingFormula::inner_top)
        .def("reserve",
             [](GrowingFormula& formula, uint32_t top) {
                 require(top <= kMaxVariables, "too many variables");
                 formula.reserve(int(top));
             })
        .def("packed",
             [](const GrowingFormula& formula) {
                 Numbers packed;
                 for (uint32_t c = 0; c < formula.clauses.size(); packed.push_back(0), ++c)
                     for (Lit literal : formula.clauses[c])
                         packed.push_back(formula.outer(decode(literal)));
                 return pack(packed);
             })
        .def("add",
             [](GrowingFormula& formula, nb::handle clause) {
                 Numbers inner = to_inner(formula, clause);
                 formula.add(inner);
                 return !inner.empty();
             })
        .def("inner", &to_inner)
        .def("outer",
             [](const GrowingFormula& formula, nb::handle inner) {
                 Numbers literals;
                 for (int literal : checked_literals(inner, formula.inner_top()))
                     if (int outer = formula.outer(literal)) literals.push_back(outer);
                 return literals;
             })
        .def("keep_model",
             [](GrowingFormula& formula, nb::handle inner) {
                 Numbers assumptions = checked_literals(inner, formula.inner_top());
                 idle(formula.cadical, CaDiCaL::SATISFIABLE);
                 bool is_model = formula.keep_model();
                 for (int literal : assumptions) is_model &= holds(formula.model, encode(literal));
                 return is_model;
             })
        .def("point", [](const GrowingFormula& formula) { return pack(formula.model); })
        .def("model", [](const GrowingFormula& formula, uint32_t top) {
            Numbers model(top);
            for (uint32_t v = 1; v <= top; ++v) model[v - 1] = -int(v);
            for (size_t inner = 1; inner < formula.model.size(); ++inner)
                if (int v = formula.outer(int(inner)); v && v <= int(top) && formula.model[inner])
                    model[v - 1] = v;
            return model;
        });
}

const Bindings cadical_bindings([](nb::module_& m) {
    bind_cadical(m), bind_sums(m), bind_growing(m);
});

}  // namespace

}  // namespace symssc
