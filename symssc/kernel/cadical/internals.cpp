// What CaDiCaL's interface lacks. Its source is pinned, and its private headers are included here
// alone, as they were compiled.
#ifndef NDEBUG
#define NDEBUG
#endif
#include <internal.hpp>
#include <testing.hpp>

#include "cadical/solver.hpp"

namespace symssc {

int64_t Cadical::count(const char* statistic) const {
    if (strcmp(statistic, "restarts")) return solver.get_statistic_value(statistic);
    return CaDiCaL::Testing(const_cast<CaDiCaL::Solver&>(solver)).internal()->stats.restarts;
}

void Cadical::set(const char* option, int value) {
    CaDiCaL::Testing(solver).internal()->opts.set(option, value);
}

}  // namespace symssc
