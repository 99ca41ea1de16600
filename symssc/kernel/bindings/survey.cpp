// Quick signs of what kind of formula this is.
#include "structure/survey.hpp"

#include "bindings/module.hpp"

namespace symssc {

static const Bindings survey_bindings([](nb::module_& m) {
    m.def("commonest_length_share", commonest_length_share);
    m.def("rough_kinds", rough_kinds);
});

}  // namespace symssc
