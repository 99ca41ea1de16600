"""Times commands as whole processes. Run as a script, it is the small process that starts them.

A child's peak memory starts at its parent's, and the runner holds whole formulas.
"""

from __future__ import annotations

import json
import os
import select
import signal
import sys
import time

# The command beside this Python, so that the environment need not be active.
_BESIDE = os.path.join(os.path.dirname(sys.executable), "symssc")
SYMSSC = _BESIDE if os.path.exists(_BESIDE) else "symssc"
_SAMPLE_SECONDS = 0.025


def _memory(pid: int) -> int:
    """Resident bytes of a process and its descendants. Pages that they share count for each."""
    try:
        with open(f"/proc/{pid}/statm") as sizes, open(f"/proc/{pid}/task/{pid}/children") as below:
            own = int(sizes.read().split()[1]) * os.sysconf("SC_PAGE_SIZE")
            return own + sum(_memory(int(child)) for child in below.read().split())
    except OSError:
        return 0


def _launch(commands: list[list[str]], limit: float, output: str) -> tuple[float, int, int | None]:
    start, peak, status = time.perf_counter(), 0, 0
    running = 0
    signal.signal(signal.SIGALRM, lambda *_: os.killpg(running, signal.SIGKILL))
    signal.setitimer(signal.ITIMER_REAL, limit)
    for command in commands:
        redirect = [
            (os.POSIX_SPAWN_OPEN, 1, output, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o600),
            (os.POSIX_SPAWN_OPEN, 2, os.devnull, os.O_WRONLY, 0),
        ]
        running = os.posix_spawnp(
            command[0], command, os.environ, file_actions=redirect, setpgroup=0
        )
        ended = os.pidfd_open(running)
        while not select.select([ended], [], [], _SAMPLE_SECONDS)[0]:
            peak = max(peak, _memory(running))
        _, status, usage = os.wait4(running, 0)
        peak = max(peak, 1024 * usage.ru_maxrss)
        if status:
            break
    signal.setitimer(signal.ITIMER_REAL, 0)
    seconds = time.perf_counter() - start
    return seconds, peak, os.waitstatus_to_exitcode(status) if seconds < limit else None


def timed(commands: list[list[str]], limit: float, output: str) -> tuple[float, int, int | None]:
    """Run the commands in turn while they exit with 0, the last one's output going to `output`.

    Returns the seconds, the peak bytes of all its processes, and the exit status or None if late.
    """
    import subprocess

    request = json.dumps([commands, limit, output])
    reply = subprocess.run(
        [sys.executable, "-S", __file__, request], stdout=subprocess.PIPE, check=True
    )
    seconds, peak, status = json.loads(reply.stdout)
    return seconds, peak, status


def hardware() -> str:
    import platform

    model = platform.machine()
    if os.path.exists("/proc/cpuinfo"):
        with open("/proc/cpuinfo") as file:
            names = (
                line.partition(":")[2].strip() for line in file if line.startswith("model name")
            )
            model = next(names, model)
    return (
        f"{model}, {os.cpu_count()} cores, {platform.system()}, Python {platform.python_version()}"
    )


if __name__ == "__main__":
    print(json.dumps(_launch(*json.loads(sys.argv[1]))))
