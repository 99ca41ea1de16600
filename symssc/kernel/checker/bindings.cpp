// The module symssc._checker_kernel. Its stub, symssc/_checker_kernel.pyi, says what each call
// does.
#include <nanobind/stl/array.h>
#include <nanobind/stl/function.h>

#include "binary_drat.hpp"
#include "conversions.hpp"
#include "leaders.hpp"
#include "rules.hpp"
#include "signals.hpp"

namespace nb = nanobind;
using namespace checker;

namespace {

Clause clause(Rules& rules, const Numbers& numbers) { return rules.database.literals(numbers); }

Substitution substitution(Rules& rules, const Mapping& mapping) {
    return substitution_of(rules.database, mapping);
}

template <class To, class From>
std::vector<To> each(To convert(Rules&, const From&), Rules& rules,
                     const std::vector<From>& items) {
    std::vector<To> result;
    for (const From& item : items) result.push_back(convert(rules, item));
    return result;
}

void add_linear(Rules& rules, const Weights& weights, const Numbers& numbers, nb::int_ bound) {
    rules.assume(linear_of(rules.database, weights, numbers, bound));
}

void add_packed(Rules& rules, nb::bytes packed) {
    unpack(rules.database, packed, [&](Clause& literals) { rules.assume(literals); });
}

bool implies_packed(Rules& rules, nb::bytes packed) {
    bool all = true;
    unpack(rules.database, packed, [&](Clause& literals) { all = all && rules.implies(literals); });
    return all;
}

bool implies_linear(Rules& rules, const Weights& weights, const Numbers& numbers, nb::int_ bound) {
    return rules.implies(linear_of(rules.database, weights, numbers, bound));
}

std::vector<Clause> clauses(Rules& rules, const nb::bytes& packed) {
    std::vector<Clause> result;
    unpack(rules.database, packed, [&](Clause& literals) { result.push_back(literals); });
    return result;
}

}  // namespace

NB_MODULE(_checker_kernel, module) {
    symssc::run_signal_handlers = [] {
        if (PyErr_CheckSignals()) throw nb::python_error();
    };
    module.attr("MAX_VARIABLE") = kMaxVariable;
    nb::class_<BinaryDrat>(module, "BinaryDrat")
        .def(nb::init<>())
        .def("feed", [](BinaryDrat& reader, nb::bytes bytes) {
            std::string text = reader.feed({bytes.c_str(), bytes.size()});
            return nb::bytes(text.data(), text.size());
        });
    nb::class_<Tally>(module, "Letters")
        .def(nb::init<>())
        .def_ro("counts", &Tally::counts)
        .def("feed", [](Tally& tally, nb::bytes text) { tally.feed({text.c_str(), text.size()}); });
    nb::class_<Leaders>(module, "Leaders")
        .def(nb::init<Numbers>())
        .def("__len__", &Leaders::count)
        .def_ro("lines", &Leaders::lines)
        .def("add", &Leaders::add)
        .def("feed",
             [](Leaders& leaders, nb::bytes text, size_t start) {
                 return start +
                        leaders.feed(std::string_view(text.c_str(), text.size()).substr(start));
             })
        .def("take_clauses", [](Leaders& leaders) {
            Numbers clauses = std::exchange(leaders.clauses, {});
            return nb::bytes(clauses.data(), clauses.size() * sizeof(int));
        });
    nb::class_<Rules>(module, "Rules")
        .def(nb::init<>())
        .def_rw("lines", &Rules::lines)
        .def_rw("line", &Rules::line)
        .def_rw("progress", &Rules::progress)
        .def_rw("version", &Rules::version)
        .def_ro("letters", &Rules::tally)
        .def_rw("steps", &Rules::steps)
        .def_prop_ro("restating", &Rules::restating)
        .def("finish", &Rules::finish)
        .def("trace_core", [](Rules& r) { r.database.remembers = true; })
        .def("core", &Rules::core)
        .def("count_resolutions", [](Rules& r) { r.database.counts_resolutions = true; })
        .def_prop_ro("resolutions", [](const Rules& r) { return r.database.resolutions; })
        .def("add_packed", add_packed)
        .def("add",
             [](Rules& r, const Numbers& numbers) {
                 Clause literals = clause(r, numbers);
                 r.assume(literals);
             })
        .def("implies", [](Rules& r, const Numbers& n) { return r.implies(clause(r, n)); })
        .def_prop_ro("has_input", [](const Rules& r) { return r.has_input(); })
        .def("show",
             [](Rules& r, const Numbers& shown) {
                 r.database.literals(shown), r.shown = {shown.begin(), shown.end()};
             })
        .def_prop_ro("depth", &Rules::depth)
        .def("end_subproof", &Rules::end_subproof)
        .def("add_image",
             [](Rules& r, const Mapping& mapping) { r.add_image(substitution(r, mapping)); })
        .def("add_lemmas", &Rules::add_lemmas)
        .def("implies_packed", implies_packed)
        .def("implies_linear", implies_linear)
        .def("add_linear", add_linear)
        .def("is_fresh", [](Rules& r, int number) { return r.database.is_fresh(number); })
        .def("feed",
             [](Rules& r, nb::bytes text, size_t start) {
                 return start + r.feed(std::string_view(text.c_str(), text.size()).substr(start));
             })
        .def("keeps_models",
             [](Rules& r, const Mapping& mapping) {
                 return r.keeps_models(substitution(r, mapping));
             })
        .def("add_leaders",
             [](Rules& r, const std::vector<Mapping>& mappings,
                const std::vector<nb::bytes>& packed) {
                 r.add_leaders(each(substitution, r, mappings), each(clauses, r, packed));
             })
        .def("add_stable_set",
             [](Rules& r, const Numbers& negated_cube, const std::vector<Numbers>& transports,
                const Numbers& sources, const std::vector<Mapping>& mappings) {
                 r.add_stable_set(clause(r, negated_cube), each(clause, r, transports), sources,
                                  each(substitution, r, mappings));
             });
}
