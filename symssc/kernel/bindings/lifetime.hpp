// Ties a child process to its parent. Python cannot do this while a solver holds the GIL.
#pragma once

#include <signal.h>
#include <unistd.h>

#ifdef __linux__
#include <sys/prctl.h>
#else
#include <thread>
#endif

namespace symssc {

inline void end_with_parent(int parent) {
#ifdef __linux__
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (getppid() != parent) _exit(1);
#else
    std::thread([parent] {
        while (getppid() == parent) usleep(50000);
        _exit(1);
    }).detach();
#endif
}

}  // namespace symssc
