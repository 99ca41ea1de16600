// The module symssc._export_kernel. Its stub, symssc/_export_kernel.pyi, says what each call does.
#include <nanobind/stl/function.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/tuple.h>

#include "checker/conversions.hpp"
#include "export/transcriber.hpp"

namespace nb = nanobind;
using namespace veripb;

namespace {

using Text = Proof::Text;
using Witness = std::map<std::string, std::string>;
using Constraint = std::tuple<Weights, Numbers, nb::int_>;

Linear inner(Transcriber& t, const Constraint& constraint) {
    const auto& [weights, numbers, bound] = constraint;
    return linear_of(t.ledger.database, weights, numbers, bound);
}

auto outer(const Transcriber& t, const Linear& linear) {
    std::vector<std::pair<nb::object, int>> terms;
    for (const Term& term : linear.terms)
        terms.emplace_back(term.weight.boxed(), t.ledger.database.name(term.literal));
    return std::pair(terms, linear.bound.boxed());
}

Clause clause(Transcriber& t, const Numbers& numbers) {
    return t.ledger.database.literals(numbers);
}

template <Id (Proof::*rule)(Text, Text, const Goals&)>
Id strengthen(Proof& proof, Text constraint, const Witness& witness, const Goals& goals) {
    std::string pairs;
    for (const auto& [variable, image] : witness) pairs += " " + variable + " -> " + image;
    return (proof.*rule)(constraint, pairs, goals);
}

void bind_proof(nb::module_& module) {
    nb::class_<Proof>(module, "Proof")
        .def("rup", &Proof::rup)
        .def("pol", &Proof::pol)
        .def("red", strengthen<&Proof::red>, nb::arg(), nb::arg(), nb::arg() = Goals())
        .def("dom", strengthen<&Proof::dom>)
        .def("red_by",
             [](Proof& proof, Text literal, const std::vector<std::string>& constraints) {
                 std::vector<Id> ids;
                 for (Text constraint : constraints)
                     ids.push_back(proof.red_by(literal, constraint));
                 return ids;
             })
        .def("keep", &Proof::keep)
        .def("watch", &Proof::watch)
        .def("delete",
             [](Proof& proof, const std::vector<Id>& ids) {
                 for (Id id : ids) proof.erase(id);
             })
        .def("load_order", &Proof::load_order)
        .def("unload_order", &Proof::unload_order)
        .def("conclude", &Proof::conclude)
        .def("flush", &Proof::flush);
}

}  // namespace

NB_MODULE(_export_kernel, module) {
    bind_proof(module);
    nb::class_<Transcriber>(module, "Transcriber")
        .def(nb::init<Text, Id, Proof::Write>())
        .def_prop_ro("proof", [](Transcriber& t) -> Proof& { return t.proof; })
        .def_prop_ro("contradictory", &Transcriber::contradictory)
        .def_rw("line", &Transcriber::line)
        .def("load",
             [](Transcriber& t, nb::bytes packed) {
                 unpack(t.ledger.database, packed, [&](Clause& c) { t.ledger.add(c, ++t.loaded); });
             })
        .def("load_linear",
             [](Transcriber& t, const Constraint& c) { t.ledger.add(inner(t, c), ++t.loaded); })
        .def("feed",
             [](Transcriber& t, nb::bytes text, size_t start) {
                 return start + t.feed(Text(text.c_str(), text.size()).substr(start));
             })
        .def("finish", &Transcriber::finish)
        .def("add",
             [](Transcriber& t, const Numbers& numbers, Id id) {
                 Clause literals = clause(t, numbers);
                 t.ledger.add(literals, id);
             })
        .def("secure_facts", [](Transcriber& t) { t.ledger.secure_facts(); })
        .def("drop_satisfied", [](Transcriber& t) { t.ledger.drop_satisfied(); })
        .def("implies",
             [](Transcriber& t, const Numbers& numbers) {
                 return t.ledger.database.implies(clause(t, numbers));
             })
        .def("constraint",
             [](Transcriber& t, int number) { return outer(t, t.ledger.constraint(number).first); })
        .def("shortened",
             [](Transcriber& t, const Constraint& c, const Numbers& numbers) {
                 Database& database = t.ledger.database;
                 Linear linear = inner(t, c);
                 size_t before = database.level();
                 database.refute(clause(t, numbers));
                 linear = database.shortened(linear);
                 database.backtrack(before);
                 return outer(t, linear);
             })
        .def("spelled", [](Transcriber& t,
                           const Constraint& c) { return spelled(t.ledger.database, inner(t, c)); })
        .def("goals",
             [](Transcriber& t, const std::vector<std::pair<Id, Constraint>>& given,
                const Numbers& numbers) {
                 std::vector<std::pair<Id, Linear>> images;
                 for (const auto& [id, image] : given) images.emplace_back(id, inner(t, image));
                 return t.ledger.goals(images, clause(t, numbers));
             })
        .def("permutation_goals", [](Transcriber& t, const Mapping& images) {
            return t.ledger.goals(substitution_of(t.ledger.database, images), {});
        });
}
