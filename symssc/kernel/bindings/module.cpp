#include "bindings/module.hpp"

#include "bindings/lifetime.hpp"

NB_MODULE(_kernel, module) {
    symssc::bind_formulas(module);
    symssc::bind_text(module);
    symssc::bind_search(module);
    symssc::bind_symmetry(module);
    module.def("end_with_parent", symssc::end_with_parent);
}
