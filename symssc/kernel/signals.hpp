// A long computation can be ended by an exception from a signal handler, as Ctrl-C raises one.
#pragma once

#include <cstdint>

namespace symssc {

// The bindings set it. It throws what a handler throws.
inline void (*run_signal_handlers)() = nullptr;

// Cheap enough for once a clause or a vertex. It has no place in a change to lasting state.
inline void heed_signals() {
    static uint8_t calls = 0;
    if (!++calls && run_signal_handlers) run_signal_handlers();
}

}  // namespace symssc
