// The module symssc._kernel. Its stubs, in symssc/_kernel/, say what each call does.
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

// Each file of bindings defines one of these, and so joins the module.
struct Bindings {
    using Bind = void (*)(nb::module_&);
    explicit Bindings(Bind bind) { all().push_back(bind); }
    static std::vector<Bind>& all();
};

}  // namespace symssc
