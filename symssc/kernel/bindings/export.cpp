// The loops of the export to VeriPB.
#include <nanobind/stl/map.h>

#include "bindings/module.hpp"
#include "export/transcriber.hpp"

namespace symssc {

static const Numbers& certificate_literals(const Numbers& numbers) {
    for (int number : numbers) to_literal(number, kMaxCertificateVariable);
    return numbers;
}

static void bind_export(nb::module_& m) {
    nb::class_<Transcriber>(m, "Transcriber")
        .def(nb::init<std::string, std::string>())
        .def("load",
             [](Transcriber& t, nb::bytes packed) {
                 Numbers clause;
                 for (int number : unpack<int>(packed)) {
                     if (number) {
                         clause.push_back(number);
                     } else {
                         t.table.add(certificate_literals(clause), ++t.last_id);
                         clause.clear();
                     }
                 }
             })
        .def("feed",
             [](Transcriber& t, nb::bytes text, size_t at, size_t secured, bool holds_witnesses) {
                 std::string output;
                 char stop =
                     t.feed({text.c_str(), text.size()}, at, secured, holds_witnesses, output);
                 return std::tuple(at, std::move(output), std::string(stop != 0, stop));
             })
        .def("add", [](Transcriber& t, const Numbers& clause,
                       uint64_t id) { t.table.add(certificate_literals(clause), id); })
        .def("has", [](Transcriber& t,
                       const Numbers& clause) { return t.table.has(certificate_literals(clause)); })
        .def("facts", [](Transcriber& t, size_t first) { return t.table.facts(first); })
        .def("consequences",
             [](Transcriber& t, const Numbers& literals) {
                 return t.table.consequences(certificate_literals(literals));
             })
        .def("begin_restating", &Transcriber::begin_restating)
        .def("end_restating", &Transcriber::end_restating)
        .def_prop_ro("contradictory", [](Transcriber& t) { return t.table.contradictory; })
        .def_rw("last_id", &Transcriber::last_id)
        .def_ro("is_open", &Transcriber::is_open)
        .def_ro("clause", &Transcriber::clause)
        .def_ro("witness", &Transcriber::witness)
        .def_rw("line", &Transcriber::line);
}

static const Bindings export_bindings(bind_export);

}  // namespace symssc
