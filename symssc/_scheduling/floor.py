"""A floor under one fork's share of the time, which holds whatever the other tasks do.

Shares are of counted work, and a turn cannot be cut short from within. So the supervisor watches
the fork, and where it has fallen behind, pauses the rest of the run and lets it go ahead.
"""

from __future__ import annotations

import mmap
import os
import signal
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, TypeVar

from symssc._scheduling.child import tell
from symssc._scheduling.usage import paused, running
from symssc._terms.work import Task

T = TypeVar("T")

# The fork gets this part of the time. It may be so many seconds ahead of that, or behind: it then
# has a fifth of any five seconds.
_SHARE, _LEAD_SECONDS = 0.25, 0.05
# What it is owed at first is due only by this time, since most runs end before.
_GRACE_SECONDS = 4
# More is owed only after the whole run was suspended.
_MOST_OWED_SECONDS = 2
# Its answer waits no longer for its turn. Only a run that waits so long may differ from the next.
_WAIT_SECONDS = 1
_TICK_SECONDS = 0.05


class Overtaken(BaseException):
    """The fork's answer has waited too long, and the turn that was under way is lost."""


class Floor:
    """The run's side. Of several, the one that has last taken a turn while `is_wanted` counts."""

    _told: tuple[int, bool] | None = None

    def __init__(self, is_wanted: Callable[[], bool], is_one_core: bool) -> None:
        self.holder = 0  # the fork
        self._is_wanted, self._is_one_core = is_wanted, is_one_core
        self._end = memoryview(mmap.mmap(-1, 8)).cast("d")  # shared with the fork

    def mark_end(self) -> None:
        self._end[0] = time.monotonic()

    def kept_during(self, turns: Task[T], is_heard: Callable[[], bool]) -> Task[T]:
        """The turns of all tasks. Raises Overtaken, unless the fork's task `is_heard` anyway."""

        def overtake(*_: object) -> None:
            if is_armed and 0 < self._end[0] < time.monotonic() - _WAIT_SECONDS and not is_heard():
                raise Overtaken

        is_armed = False
        try:
            while True:
                if self.holder and self._is_wanted():
                    self._tell((self.holder, self._is_one_core), overtake)
                try:
                    is_armed = True
                    overtake()
                    work = next(turns)
                except StopIteration as end:
                    return end.value  # type: ignore[no-any-return]
                finally:
                    is_armed = False
                yield work
        finally:
            if Floor._told == (self.holder, self._is_one_core):
                self._tell(None, signal.SIG_IGN)

    def _tell(self, holder: tuple[int, bool] | None, handler: Any) -> None:
        if holder != Floor._told:
            Floor._told, seconds = holder, _TICK_SECONDS if holder else 0
            signal.signal(signal.SIGVTALRM, handler)
            # The timer counts this process's own time, so it never ends a wait.
            signal.setitimer(signal.ITIMER_VIRTUAL, seconds, seconds)
            tell("floor", holder)


class Keeper:
    """The supervisor's side."""

    def __init__(self, worker: int) -> None:
        self.holder: tuple[int, bool] | None = None
        self._worker = worker
        self._owed, self._age, self._then = -_LEAD_SECONDS, 0.0, time.monotonic()
        self._ahead = 0  # the fork, while it goes ahead
        self._paused: list[int] = []

    def tick(self) -> None:
        seconds, self._then = time.monotonic() - self._then, time.monotonic()
        if self.holder is not None:
            self._age += seconds
            owed = self._owed + (_SHARE - (not paused(self.holder[0]))) * seconds
            self._owed = min(max(owed, -_LEAD_SECONDS), _MOST_OWED_SECONDS)
        allowed = _SHARE * max(_GRACE_SECONDS - self._age, 0)
        # Word of another holder may have been on its way as the run was paused.
        is_replaced = self.holder is None or self.holder[0] != self._ahead
        if self._ahead and (is_replaced or self._owed < allowed or not running(self._ahead)):
            self._go_back()
        elif self.holder and not self._ahead and self._owed > allowed and paused(self.holder[0]):
            self._go_ahead(*self.holder)

    @contextmanager
    def aside(self) -> Iterator[None]:
        """Time in which the whole run may be paused."""
        start = time.monotonic()
        yield
        self._then += time.monotonic() - start

    def _go_ahead(self, fork: int, is_one_core: bool) -> None:
        self._ahead, self._paused = fork, running(self._worker) * is_one_core
        # The system hangs up on a whole group that loses its shell while one member is paused.
        _try(os.setpgid, self._worker, self._worker)
        for pid in self._paused:
            _try(os.kill, pid, signal.SIGSTOP)
        resume(fork)

    def _go_back(self) -> None:
        _try(os.killpg, self._ahead, signal.SIGSTOP)
        for pid in self._paused:
            _try(os.kill, pid, signal.SIGCONT)
        _try(os.setpgid, self._worker, os.getpgrp())
        self._ahead = 0


def resume(fork: int) -> None:
    """One by one, since a signal to its group misses a child that was paused as it left that.

    On a busy machine one that seems to run may not have taken its signal to pause yet.
    """
    for pid in (*running(fork), *paused(fork)):
        _try(os.kill, pid, signal.SIGCONT)


def _try(call: Callable[[int, int], None], pid: int, argument: int) -> None:
    """The process may have ended, and one of a fork server is not ours to move."""
    with suppress(ProcessLookupError, PermissionError):
        call(pid, argument)
