// Quick signs of what kind of formula this is.
#include "portfolio/survey.hpp"

#include "bindings/module.hpp"

namespace symssc {

static const Bindings survey_bindings([](nb::module_& m) {
    m.def("regularity", regularity);
    m.def("rough_kinds", rough_kinds);
});

}  // namespace symssc
