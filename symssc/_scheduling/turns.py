"""Tasks take turns on one core, each with its share. Work is the only clock, so runs repeat."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable
from contextlib import closing
from math import inf
from typing import Generic, NamedTuple, TypeVar

from symssc._terms.work import Progress, Task

T = TypeVar("T")


class Pace(NamedTuple):
    share: float = 1  # of the work, relative to the other entries' shares
    head_start: float = 0  # work that it gets before any entry that is past its own
    patience: float = inf  # the share has halved after this much work without progress
    wait: float = 0  # its first turn comes once an entry with a share of 1 has had this much
    rank: int = 0  # head starts go in this order


class Entry(Generic[T]):
    def __init__(self, name: str, task: Task[T], pace: Pace, due: float) -> None:
        self.name, self.task, self.pace, self.due = name, task, pace, due
        self.work = self.fruitless = 0
        self.latest = 0  # what it has yielded last
        self.seconds = 0.0  # for people only

    def scale(self, factor: float) -> None:
        self.pace = self.pace._replace(share=factor * self.pace.share, head_start=0)

    def charge(self, work: int) -> None:
        share, head_start, patience, *_ = self.pace
        owed = max(0, min(work, self.work + work - head_start))
        self.work, self.latest = self.work + work, work
        self.fruitless = 0 if isinstance(work, Progress) else self.fruitless + work
        self.due += owed * (1 + self.fruitless / patience) / share


class Turns(Generic[T]):
    last: Entry[T]  # to have ended

    def __init__(self) -> None:
        self.entries: list[Entry[T]] = []
        self._running: list[Entry[T]] = []
        self._now = 0.0
        self._timed: Entry[T] | None = None
        self._since = 0.0

    def enter(self, name: str, task: Task[T], pace: Pace) -> Entry[T]:
        entry = Entry(name, task, pace, self._now + pace.wait)
        self.entries.append(entry)
        self._running.append(entry)
        self._running.sort(key=lambda e: e.pace.rank)
        return entry

    @property
    def is_over(self) -> bool:
        return not self._running

    def next_finisher(self, after_turn: Callable[[], object] = lambda: None) -> Task[T]:
        """Give turns until an entry ends, and return its value."""
        while True:
            entry = self._next(self._running)
            self.time(entry)
            try:
                work = next(entry.task)
            except StopIteration as end:
                self._running.remove(entry)
                self.last = entry
                return end.value  # type: ignore[no-any-return]
            finally:
                self.time(None)
                after_turn()
            entry.charge(work)
            yield work

    def _next(self, entries: list[Entry[T]]) -> Entry[T]:
        entry = next((e for e in entries if e.work < e.pace.head_start), None)
        if entry is None:
            entry = min(entries, key=lambda e: e.due)
            self._now = entry.due
        return entry

    def time(self, entry: Entry[T] | None) -> Entry[T] | None:
        """The seconds from now on are this entry's. Returns whose they were."""
        before, now = self._timed, time.perf_counter()
        if before is not None:
            before.seconds += now - self._since
        self._timed, self._since = entry, now
        return before

    def close(self) -> None:
        for entry in self._running:
            entry.task.close()


def first_value(rivals: Iterable[tuple[Task[T | None], Pace]]) -> Task[T | None]:
    """What the first task returns that does not give up with None."""
    with closing(Turns[T | None]()) as turns:
        for task, pace in rivals:
            turns.enter("", task, pace)
        while not turns.is_over:
            if (value := (yield from turns.next_finisher())) is not None:
                return value
    return None
