"""What a process and its descendants use, and the limits that `ulimit` has set."""

from __future__ import annotations

import math
import os
import resource
from contextlib import suppress


def usage(pid: int) -> tuple[float, int]:
    """Seconds of CPU time, those of ended children included, and bytes of resident memory."""
    try:
        with open(f"/proc/{pid}/stat", "rb") as file:
            fields = file.read().rpartition(b")")[2].split()
    except OSError:
        return 0.0, 0
    seconds = sum(map(int, fields[11:15])) / os.sysconf("SC_CLK_TCK")
    memory = int(fields[21]) * os.sysconf("SC_PAGE_SIZE")
    with suppress(OSError), open(f"/proc/{pid}/task/{pid}/children", "rb") as file:
        for more_seconds, more_memory in map(usage, map(int, file.read().split())):
            seconds, memory = seconds + more_seconds, memory + more_memory
    return seconds, memory


def own_memory() -> int:
    with open("/proc/self/statm", "rb") as file:
        return int(file.read().split()[1]) * os.sysconf("SC_PAGE_SIZE")


def _soft_limit(kind: int) -> float:
    limit = resource.getrlimit(kind)[0]
    return math.inf if limit == resource.RLIM_INFINITY else limit


def cpu_limit() -> float:
    return _soft_limit(resource.RLIMIT_CPU)


def memory_is_capped() -> bool:
    return min(map(_soft_limit, (resource.RLIMIT_AS, resource.RLIMIT_DATA))) < math.inf
