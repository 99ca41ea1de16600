#include "bindings/module.hpp"

#include "bindings/lifetime.hpp"

std::vector<symssc::Bindings::Bind>& symssc::Bindings::all() {
    static std::vector<Bind> files;
    return files;
}

NB_MODULE(_kernel, module) {
    for (auto bind : symssc::Bindings::all()) bind(module);
    module.def("end_with_parent", symssc::end_with_parent);
}
