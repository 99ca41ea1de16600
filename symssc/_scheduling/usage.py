"""What a process and its descendants use, and the limits that `ulimit` has set."""

from __future__ import annotations

import math
import os
import resource
from contextlib import suppress
from functools import partial
from typing import NamedTuple

_FORKED_WITHOUT_EXEC = 0x40  # among the flags of a process
# The allocator asks the system for no less than half of this at a time.
_LAST_BYTES = 1 << 18
# What loading a library such as numpy may map at once.
_LIBRARY_BYTES = 1 << 29


class _Process(NamedTuple):
    pid: int
    seconds: float  # with those of ended children
    resident: int
    mapped: int
    is_fork: bool
    state: bytes


def _family(pid: int, parent: _Process | None = None) -> list[_Process]:
    """The process and its descendants, as far as they still exist."""
    try:
        with open(f"/proc/{pid}/stat", "rb") as file:
            fields = file.read().rpartition(b")")[2].split()
    except OSError:
        return []
    seconds = sum(map(int, fields[11:15])) / os.sysconf("SC_CLK_TCK")
    resident, mapped = int(fields[21]) * os.sysconf("SC_PAGE_SIZE"), int(fields[20])
    is_fork = bool(int(fields[6]) & _FORKED_WITHOUT_EXEC)
    if parent and is_fork and (resident, mapped) == (parent.resident, parent.mapped):
        resident = 0  # a child that is about to run a program shows its parent's memory
    family = [_Process(pid, seconds, resident, mapped, is_fork, fields[0])]
    with suppress(OSError), open(f"/proc/{pid}/task/{pid}/children", "rb") as file:
        for child in file.read().split():
            family += _family(int(child), family[0])
    return family


def running(pid: int) -> list[int]:
    """Of the process and its descendants, those that are neither paused nor at an end."""
    return [each.pid for each in _family(pid) if each.state not in b"TZ"]


def paused(pid: int) -> list[int]:
    """The others that have not ended. One that waits for a paused child to start is not listed."""
    return [each.pid for each in _family(pid) if each.state == b"T"]


def usage(pid: int, inherited: int) -> tuple[float, int]:
    """Seconds of CPU time, and bytes of resident memory beyond those that each fork inherited."""
    family = _family(pid)
    memory = sum(max(0, each.resident - inherited * each.is_fork) for each in family)
    return sum(each.seconds for each in family), memory


def distinct_memory(pid: int, inherited: int) -> int:
    """The same memory, but with pages that forks share counted once. This is slow to find out."""
    family = _family(pid)
    shares = sum(_counter(f"/proc/{each.pid}/smaps_rollup", b"Pss:") for each in family)
    memory = 1024 * shares or sum(each.resident for each in family)  # on an old system
    forks = sum(each.is_fork for each in family)
    # Of the caller's pages each fork has the same share as the caller, which may have other forks.
    share = 1024 * _counter("/proc/self/smaps_rollup", b"Pss_Anon:") or inherited
    return memory - forks * min(inherited // (forks + 1), share)


def own_memory() -> int:
    """What a fork inherits. Mapped files, such as libraries, are not resident in it."""
    return 1024 * _counter("/proc/self/status", b"RssAnon:")


def _soft_limit(kind: int) -> float:
    limit = resource.getrlimit(kind)[0]
    return math.inf if limit == resource.RLIM_INFINITY else limit


def cpu_limit() -> float:
    return _soft_limit(resource.RLIMIT_CPU)


def _memory_cap() -> float:
    return min(map(_soft_limit, (resource.RLIMIT_AS, resource.RLIMIT_DATA)))


def memory_is_capped() -> bool:
    return _memory_cap() < math.inf


def memory_is_tight() -> bool:
    """Whether this process has come so near `ulimit -v` or `-d` that one request may pass it."""
    try:
        peak = 1024 * _counter("/proc/self/status", b"VmPeak:")
    except MemoryError:
        return True
    return 3 * peak + _LIBRARY_BYTES > _memory_cap()


def _counter(path: str, name: bytes) -> int:
    with suppress(OSError, ValueError), open(path, "rb") as file:
        words = file.read().split()
        return int(words[words.index(name) + 1])
    return 0


_kills_for_memory = partial(_counter, "/proc/vmstat", b"oom_kill")
_KILLS_AT_START = _kills_for_memory()


def memory_hint() -> str:
    """For a message about a killed process. The system says only that it has killed some."""
    return ", perhaps for lack of memory" if _kills_for_memory() > _KILLS_AT_START else ""


def memory_is_exhausted(pid: int) -> bool:
    """Whether the process or a descendant has all the memory that `ulimit -v` or `-d` allows."""
    for each in _family(pid):
        with suppress(OSError), open(f"/proc/{each.pid}/statm", "rb") as file:
            data = int(file.read().split()[5]) * os.sysconf("SC_PAGE_SIZE")
            for kind, used in ((resource.RLIMIT_AS, each.mapped), (resource.RLIMIT_DATA, data)):
                if used + _LAST_BYTES > _soft_limit(kind):
                    return True
    return False
