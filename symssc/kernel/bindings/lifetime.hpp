// Ties a child process to its parent. Python cannot do this while a solver holds the GIL.
#pragma once

#include <fcntl.h>
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <string>
#include <vector>

#ifdef __linux__
#include <sys/prctl.h>
#else
#include <thread>
#endif

namespace symssc {

inline void end_with_parent(int parent) {
#ifdef __linux__
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    prctl(PR_SET_CHILD_SUBREAPER, 1);  // so that it can wait for the children of a killed child
    if (getppid() != parent) _exit(1);
#else
    std::thread([parent] {
        while (getppid() == parent) usleep(50000);
        _exit(1);
    }).detach();
#endif
}

// Runs the handlers that libraries have for a fork. OpenBLAS ends its idle threads in one.
inline void rehearse_fork() {
    pid_t child = fork();
    if (!child) _exit(0);
    while (child > 0 && waitpid(child, nullptr, 0) < 0 && errno == EINTR) continue;
}

[[noreturn]] inline void become(char* const* words, int input, int output,
                                const std::vector<int>& kept, [[maybe_unused]] int parent) {
#ifdef __linux__
    end_with_parent(parent);
#endif
    if (input >= 0) dup2(input, 0);
    if (output >= 0) dup2(output, 1);
    for (int descriptor : kept) fcntl(descriptor, F_SETFD, 0);
    for (int number = 1; number < NSIG; ++number) {
        struct sigaction action;
        if (!sigaction(number, nullptr, &action) && action.sa_handler != SIG_IGN)
            signal(number, SIG_DFL);
    }
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, nullptr);
    execv(words[0], words);
    _exit(127);
}

// Starts a program that dies with this thread. Of the descriptors, `input` and `output` become its
// own unless negative, and `kept` stay open. Returns -errno if it cannot start; a program that cannot be run exits with 127.
inline int start_program(const std::vector<std::string>& command, int input, int output,
                         const std::vector<int>& kept) {
    std::vector<char*> words;
    for (const std::string& word : command) words.push_back(const_cast<char*>(word.c_str()));
    words.push_back(nullptr);
    // The child shares this memory until it runs the program, so no handler may run in it.
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    pid_t parent = getpid(), child = vfork();
    if (!child) become(words.data(), input, output, kept, parent);
    int error = errno;
    pthread_sigmask(SIG_SETMASK, &before, nullptr);
    return child < 0 ? -error : child;
}

}  // namespace symssc
