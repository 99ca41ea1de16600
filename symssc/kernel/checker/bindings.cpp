// The module symssc._checker_kernel. Its stub, symssc/_checker_kernel.pyi, says what each call
// does.
#include <nanobind/nanobind.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/vector.h>

#include <cstring>

#include "rules.hpp"

namespace nb = nanobind;
using namespace checker;

namespace {

using Numbers = std::vector<int>;
using Mapping = std::map<int, int>;

Clause clause(Rules& rules, const Numbers& numbers) {
    Clause result;
    for (int number : numbers) result.push_back(rules.database.literal(number));
    return result;
}

Substitution substitution(Rules& rules, const Mapping& mapping) {
    Substitution result;
    for (auto [from, to] : mapping)
        result.emplace_back(rules.database.literal(from), rules.database.literal(to));
    return result;
}

void add_packed(Rules& rules, nb::bytes packed) {
    Clause literals;
    for (size_t at = 0; at + sizeof(int) <= packed.size(); at += sizeof(int)) {
        int number;
        std::memcpy(&number, packed.c_str() + at, sizeof number);
        if (number) {
            literals.push_back(rules.database.literal(number));
        } else {
            rules.database.add(literals);
            literals.clear();
        }
    }
}

}  // namespace

NB_MODULE(_checker_kernel, module) {
    module.attr("MAX_VARIABLE") = kMaxVariable;
    nb::class_<Rules>(module, "Rules")
        .def(nb::init<>())
        .def_rw("lines", &Rules::lines)
        .def_ro("additions", &Rules::additions)
        .def_ro("refuted", &Rules::refuted)
        .def("count_resolutions", [](Rules& r) { r.database.counts_resolutions = true; })
        .def_prop_ro("resolutions", [](const Rules& r) { return r.database.resolutions; })
        .def("add_packed", add_packed)
        .def("add", [](Rules& r, const Numbers& numbers) { r.database.add(clause(r, numbers)); })
        .def(
            "implies",
            [](Rules& r, const Numbers& numbers) { return r.database.implies(clause(r, numbers)); })
        .def("is_fresh",
             [](Rules& r, int number) {
                 size_t before = r.database.literal_count();
                 r.database.literal(number);
                 return r.database.literal_count() > before;
             })
        .def("feed",
             [](Rules& r, nb::bytes text, size_t start) {
                 return start + r.feed(std::string_view(text.c_str(), text.size()).substr(start));
             })
        .def("keeps_models",
             [](Rules& r, const Mapping& mapping) {
                 return r.keeps_models(substitution(r, mapping));
             })
        .def("implies_orbits",
             [](Rules& r, const Numbers& negated_cube, const std::vector<Numbers>& seeds,
                const std::vector<Mapping>& mappings) {
                 std::vector<Clause> clauses;
                 std::vector<Substitution> permutations;
                 for (const Numbers& seed : seeds) clauses.push_back(clause(r, seed));
                 for (const Mapping& mapping : mappings)
                     permutations.push_back(substitution(r, mapping));
                 return r.implies_orbits(clause(r, negated_cube), clauses, permutations);
             });
}
