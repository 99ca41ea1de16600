// The module symssc._kernel. Its stub, symssc/_kernel.pyi, says what each call does.
#pragma once

#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/shared_ptr.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "bindings/conversions.hpp"
#include "formula/numbering.hpp"

namespace symssc {

// In the user's numbers, if there is a numbering.
nb::bytes packed_clauses(const Cnf& cnf, const Numbering* numbering);
std::pair<SharedCnf, Numbering> renumbered(Cnf cnf, uint32_t top);

void bind_formulas(nb::module_& m);
void bind_text(nb::module_& m);
void bind_search(nb::module_& m);
void bind_symmetry(nb::module_& m);

}  // namespace symssc
