"""A floor under one task's share of the time, which holds whatever the others do.

Shares are of counted work, and only between turns. So a timer interrupts a long turn, and lets the
task run ahead. What it then yields waits for its own turns, which therefore come in the same order
in every run. Only an answer that has waited too long cuts in.
"""

from __future__ import annotations

import signal
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, closing, contextmanager
from math import inf
from types import FrameType
from typing import Generic, TypeVar

from symssc._portfolio import tuning
from symssc._terms.work import SECOND, Task, claim_of

T = TypeVar("T")
U = TypeVar("U")

_TICK_SECONDS = 0.05
# More is owed only after the whole run was suspended.
_MOST_OWED_SECONDS = 2
# A half-imported module, a half-sent message and a half-started process are not interrupted.
_DELICATE = "importlib", "symssc._backends"


class Overtaken(BaseException):
    """The task has a value, and the turn that was under way is lost."""


class Floor(Generic[T]):
    def __init__(
        self,
        task: Task[T | None],
        expected: int,
        out_of_turn: Callable[[], AbstractContextManager[object]],
    ) -> None:
        """The others are about to do the `expected` work, and the task's part of it comes first."""
        self._task, self._out_of_turn = task, out_of_turn
        self._ahead: deque[int] = deque()
        self._latest = 0
        self._value: T | None = None
        self._fault: Exception | None = None
        self._has_ended = self._is_running = self._may_interrupt = False
        self._overdue = inf  # when its value will have waited too long
        self._owed = tuning.FLOOR * expected / SECOND - tuning.FLOOR_LEAD_SECONDS
        self._first = max(self._owed, tuning.FLOOR_LEAD_SECONDS)  # seconds that it has yet to have
        self._start = self._then = time.monotonic()

    def in_turns(self) -> Task[T | None]:
        """The task, as if it had run only in its turns."""
        while self._ahead or not self._has_ended:
            if not self._ahead:
                self._advance()
            if self._ahead or not self._has_ended:
                yield self._ahead.popleft() if self._ahead else self._latest
        self._overdue = inf
        if self._fault:
            raise self._fault
        return self._value

    def kept_during(self, turns: Task[U]) -> Task[U]:
        """The turns of all tasks, this one among them. Raises Overtaken."""
        with closing(self._task), _ticking(self._on_tick):
            while True:
                try:
                    self._keep()
                    self._may_interrupt = True
                    work = next(turns)
                except StopIteration as end:
                    return end.value  # type: ignore[no-any-return]
                finally:
                    self._may_interrupt = False
                yield work

    def _on_tick(self, _: int, frame: FrameType | None) -> None:
        if self._may_interrupt and not self._is_running and not _is_delicate(frame):
            self._may_interrupt = False
            if self._has_core and not self._has_ended:
                self._advance()
            self._keep()
            self._may_interrupt = True

    def _keep(self) -> None:
        self._account()
        if self._is_due:
            with self._out_of_turn():
                while self._is_due:
                    self._advance()
        if self._then > self._overdue:
            raise Overtaken

    def _advance(self) -> None:
        self._account()
        self._is_running = True
        try:
            self._latest = next(self._task)
            if self._latest:
                self._ahead.append(self._latest)
        except StopIteration as end:
            self._has_ended, self._value = True, end.value
            if end.value is not None:
                self._overdue = time.monotonic() + tuning.FLOOR_WAIT_SECONDS
        except Exception as fault:  # it must not come out of the turn that was interrupted
            self._has_ended, self._fault = True, fault
        self._account()
        self._is_running = False

    @property
    def _is_due(self) -> bool:
        left = tuning.FLOOR_GRACE_SECONDS - (self._then - self._start) if self._first <= 0 else 0
        return self._owed > tuning.FLOOR * max(left, 0) and not self._has_ended

    @property
    def _has_core(self) -> bool:
        claim = claim_of(self._latest)
        return claim is not None and claim.cores > 0

    def _account(self) -> None:
        now, is_served = time.monotonic(), self._is_running or self._has_core
        self._first -= is_served * (now - self._then)
        owed = self._owed + (tuning.FLOOR - is_served) * (now - self._then)
        self._owed = min(max(owed, -tuning.FLOOR_LEAD_SECONDS), _MOST_OWED_SECONDS)
        self._then = now


@contextmanager
def _ticking(handler: Callable[[int, FrameType | None], None]) -> Iterator[None]:
    """The timer counts this process's own time, so it never ends a wait."""
    before = signal.signal(signal.SIGVTALRM, handler)
    signal.setitimer(signal.ITIMER_VIRTUAL, _TICK_SECONDS, _TICK_SECONDS)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, before or signal.SIG_DFL)


def _is_delicate(frame: FrameType | None) -> bool:
    """The frames that count are those inside the turn."""
    while frame is not None and frame.f_code is not Floor.kept_during.__code__:
        if frame.f_globals.get("__name__", "").startswith(_DELICATE):
            return True
        frame = frame.f_back
    return False
