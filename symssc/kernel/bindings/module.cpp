#include "bindings/module.hpp"

#include "bindings/lifetime.hpp"
#include "signals.hpp"
#include "tunable.hpp"

std::vector<symssc::Bindings::Bind>& symssc::Bindings::all() {
    static std::vector<Bind> files;
    return files;
}

NB_MODULE(_kernel, module) {
    symssc::run_signal_handlers = [] {
        if (PyErr_CheckSignals()) throw nanobind::python_error();
    };
    for (auto bind : symssc::Bindings::all()) bind(module);
    module.def("retune", [](const std::string& name, uint64_t value) {
        return std::exchange(symssc::Tunable::all().at(name)->value, value);
    });
    module.def("end_with_parent", symssc::end_with_parent);
    module.def("rehearse_fork", symssc::rehearse_fork);
    module.def("start_program", [](const std::vector<std::string>& command, int input, int output,
                                   const std::vector<int>& kept) {
        symssc::require(!command.empty(), "no command");
        int child = symssc::start_program(command, input, output, kept);
        if (child >= 0) return child;
        errno = -child;
        PyErr_SetFromErrno(PyExc_OSError);
        throw nanobind::python_error();
    });
}
