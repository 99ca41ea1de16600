// What each call of an incremental solver passes through, at the cost of one call.
#include "bindings/module.hpp"
#include "formula/growing.hpp"

namespace symssc {

namespace {

// From any iterable of integers, numpy's too. A truth value is surely a slip.
Numbers checked_literals(nb::handle given, long top) {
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

Numbers to_inner(GrowingFormula& formula, Numbers literals) {
    for (int& literal : literals) literal = formula.inner(literal);
    return literals;
}

constexpr long kMaxUserVariable = (1 << 28) - 1;

const Bindings incremental_bindings([](nb::module_& m) {
    nb::class_<GrowingFormula>(m, "GrowingFormula")
        .def(nb::init<>())
        .def_prop_ro("top", &GrowingFormula::top)
        .def_prop_ro("inner_top", &GrowingFormula::inner_top)
        .def("reserve",
             [](GrowingFormula& formula, uint32_t top) {
                 require(top <= kMaxVariables, "too many variables");
                 formula.reserve(int(top));
             })
        .def("packed", [](const GrowingFormula& formula) { return pack(formula.clauses); })
        .def("add",
             [](GrowingFormula& formula, nb::handle clause) {
                 Numbers literals = checked_literals(clause, kMaxUserVariable);
                 Numbers inner = to_inner(formula, literals);
                 formula.clauses.insert(formula.clauses.end(), literals.begin(), literals.end());
                 formula.clauses.push_back(0);
                 return inner;
             })
        .def("inner",
             [](GrowingFormula& formula, nb::handle literals) {
                 return to_inner(formula, checked_literals(literals, kMaxUserVariable));
             })
        .def("outer",
             [](const GrowingFormula& formula, nb::handle inner) {
                 Numbers literals;
                 for (int literal : checked_literals(inner, formula.inner_top()))
                     if (int outer = formula.outer(literal)) literals.push_back(outer);
                 return literals;
             })
        .def("model",
             [](const GrowingFormula& formula, const Numbers& inner) -> std::optional<Numbers> {
                 Numbers model(formula.top());
                 for (int v = 1; v <= formula.top(); ++v) model[v - 1] = -v;
                 for (int literal : inner) {
                     require(literal <= formula.inner_top(), "literal out of range");
                     if (int v = literal > 0 ? formula.outer(literal) : 0) model[v - 1] = v;
                 }
                 if (!formula.satisfied_by(model)) return std::nullopt;
                 return model;
             });
});

}  // namespace

}  // namespace symssc
