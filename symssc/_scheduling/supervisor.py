"""Runs a computation in a child, and can end it at once.

Compiled code may run long between turns, and abort when memory runs out, so every run has a process
of its own and its limits are enforced from outside.
"""

from __future__ import annotations

import math
import os
import sys
import time
from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from functools import partial
from typing import Any, TypeVar

from symssc._kernel import rehearse_fork
from symssc._scheduling.child import (
    Channel,
    Child,
    LimitReached,
    Notify,
    failure,
    import_all,
    readable,
    reply,
    tell,
)
from symssc._scheduling.floor import Keeper
from symssc._scheduling.usage import (
    cpu_limit,
    distinct_memory,
    memory_is_capped,
    memory_is_exhausted,
    own_memory,
    usage,
)
from symssc._terms.errors import OptionError
from symssc._terms.options import require_positive

T = TypeVar("T")

# How often the supervisor looks at the clock and at memory.
_TICK_SECONDS = 0.02
# With no memory at all, CPython can loop for ever on its way out of a `with` or a `finally`. A
# process that does get out has freed memory, or has reported the fault, long before this.
_EXHAUSTED_SECONDS = 1.0
# A thread that has been joined is listed for an instant more.
_THREAD_EXIT_SECONDS = 0.001

# The command's jobs cannot be pickled, and an emulator or a profiler may give it a thread.
is_command = False
_imported_by_children: list[str] = []
_lasting_threads: set[str] = set()


def _has_other_threads() -> bool:
    """Threads that Python has not started count too, unless their library ends them for a fork."""
    if is_command:
        return False
    if "threading" in sys.modules and sys.modules["threading"].active_count() > 1:
        return True
    if len(threads := _threads()) > 1 and threads != _lasting_threads:
        rehearse_fork()
        time.sleep(_THREAD_EXIT_SECONDS)
        _lasting_threads.clear()
        _lasting_threads.update(threads := _threads())
    return len(threads) > 1


def _threads() -> set[str]:
    try:
        return set(os.listdir("/proc/self/task"))
    except OSError:
        return set()


def _serve_one(compute: Callable[[Notify], object], channel: Channel) -> None:
    known = set(sys.modules)

    def computed() -> object:
        value = compute(tell)
        return value, [name for name in sys.modules if name not in known]

    reply(channel, computed)


def start_child(compute: Callable[[Notify], object], inherit: Sequence[int]) -> Child:
    """A program that calls again and again pays for its imports twice, not every time."""
    imports, _imported_by_children[:] = _imported_by_children[:], []
    if not _has_other_threads():
        import_all(imports)
    # An import can start threads.
    if not _has_other_threads():
        return Child(partial(_serve_one, compute))
    from symssc._scheduling.forkserver import ServedChild

    return ServedChild(partial(_serve_one, compute), inherit, imports)


class Supervisor:
    """One time limit and one memory limit, for several children and for the work between them."""

    proposals: int | None = None  # a file of solutions from outside, which each child can read

    def __init__(
        self,
        timeout: float | None,
        memory_limit: float | None = None,
        beside: Callable[[int | None], int | None] = lambda _: None,
    ) -> None:
        """`beside` may give another job a turn at each tick. It gets the child's process, and
        returns that job's, which the limits then cover."""
        self._beside, self._next_tick = beside, 0.0
        self._timeout = require_positive("timeout", timeout) or math.inf
        self._most_memory = (require_positive("memory limit", memory_limit) or math.inf) * 2**20
        self._start = time.monotonic()
        if memory_limit is not None and not os.path.exists("/proc/self/statm"):
            raise OptionError("a memory limit needs /proc, which this system lacks")

    def seconds(self) -> float:
        return time.monotonic() - self._start

    def left(self) -> float:
        return max(self._timeout - self.seconds(), 0)

    def attend(self) -> None:
        """For work in this process, between children."""
        self.keep_time()
        if self.seconds() >= self._next_tick:
            self._keep_usage(
                [self._beside(None)], own_memory() if self._most_memory < math.inf else 0
            )
            self._next_tick = self.seconds() + _TICK_SECONDS

    def keep_time(self) -> None:
        if self.seconds() >= self._timeout:
            raise LimitReached("time limit")

    def run(
        self,
        compute: Callable[[Notify], T],
        listen: Notify = lambda kind, value: None,
        inherit: Sequence[int] = (),
    ) -> T:
        """Run `compute` in a child, and raise LimitReached if it passes a limit.

        What `compute` passes to its argument reaches `listen` here, and so do regular "tick"s. With
        threads, `compute` is pickled, and only the descriptors in `inherit` stay open.
        """
        with closing(self.events(compute, inherit)) as events:
            while True:
                try:
                    event = next(events)
                except StopIteration as end:
                    return end.value  # type: ignore[no-any-return]
                listen(*event)

    def events(
        self, compute: Callable[[Notify], T], inherit: Sequence[int] = ()
    ) -> Generator[tuple[str, Any], None, T]:
        """The same for a caller that takes the events as it needs them."""
        self.keep_time()
        next_tick = had_room = self.seconds()
        child = start_child(compute, [*inherit, *filter(None, [self.proposals])])
        # A fork counts the caller's pages as its own.
        inherited = own_memory() if self._most_memory < math.inf and type(child) is Child else 0
        keeper = Keeper(child.pid)
        try:
            while True:
                if readable([child.channel], _TICK_SECONDS):
                    try:
                        kind, value = child.channel.receive()
                    except EOFError:
                        break
                    if kind == "result":
                        _imported_by_children[:] = value[1]
                        return value[0]  # type: ignore[no-any-return]
                    if kind == "error":
                        raise value
                    if kind == "floor":
                        keeper.holder = value
                    else:
                        yield kind, value
                self.keep_time()
                if (now := self.seconds()) >= next_tick:
                    next_tick = now + _TICK_SECONDS
                    keeper.tick()
                    with keeper.aside():
                        self._keep_usage([child.pid, self._beside(child.pid)], inherited)
                    if not (memory_is_capped() and memory_is_exhausted(child.pid)):
                        had_room = now
                    elif now - had_room > _EXHAUSTED_SECONDS:
                        raise MemoryError
                    yield "tick", now
        except MemoryError:
            raise LimitReached("out of memory") from None
        finally:
            ending = child.stop()
        raise failure(ending)

    def _keep_usage(self, leaders: Sequence[int | None], inherited: int) -> None:
        """The system counts each process apart, but `ulimit -t` means the whole run."""
        if min(cpu_limit(), self._most_memory) < math.inf:
            pids = list(filter(None, leaders))
            used = [usage(pid, inherited) for pid in pids]
            if sum(seconds for seconds, _ in used) >= cpu_limit():
                raise LimitReached("CPU time limit")
            is_past = sum(memory for _, memory in used) > self._most_memory
            if is_past and sum(distinct_memory(pid, inherited) for pid in pids) > self._most_memory:
                raise LimitReached("memory limit")
