// A tuning constant that Python can set by its name, as the migration of checkpoints does.
#pragma once

#include <cstdint>
#include <map>
#include <string>

namespace symssc {

struct Tunable {
    Tunable(const char* name, uint64_t initial) : value(initial) { all()[name] = this; }
    operator uint64_t() const { return value; }
    static std::map<std::string, Tunable*>& all() {
        static std::map<std::string, Tunable*> by_name;
        return by_name;
    }

    uint64_t value;
};

}  // namespace symssc
