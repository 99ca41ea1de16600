"""Tasks take turns, each with its share. On one core work is the only clock, so runs repeat.

Further cores are lent to tasks that claim them. A task is charged for its work wherever that was
done, so the cores too go by the shares.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable
from contextlib import closing
from math import inf
from typing import Generic, NamedTuple, TypeVar

from symssc._terms.work import MILLISECOND, Claim, Progress, Task, claim_of

T = TypeVar("T")

# How often the borrowers of cores are asked for news.
_ROUND_SECONDS = 0.002
# A core is lent as if for this long, so that one task does not take all for a small lead.
_LOAN = 100 * MILLISECOND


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
        self.has_ended = False

    def scale(self, factor: float) -> None:
        self.pace = self.pace._replace(share=factor * self.pace.share, head_start=0)

    def charge(self, work: int) -> None:
        share, head_start, patience, *_ = self.pace
        owed = max(0, min(work, self.work + work - head_start))
        self.work, self.latest = self.work + work, work
        self.fruitless = 0 if isinstance(work, Progress) else self.fruitless + work
        self.due += owed * (1 + self.fruitless / patience) / share


class Turns(Generic[T]):
    current: Entry[T] | None = None  # in its turn
    last: Entry[T]  # to have ended

    def __init__(self, cores: int = 1) -> None:
        self.entries: list[Entry[T]] = []
        self._running: list[Entry[T]] = []
        self._now = 0.0
        self._spare = cores - 1
        self._claims: dict[Entry[T], Claim] = {}
        self._to_ask: list[Entry[T]] = []
        self._asked: Entry[T] | None = None
        self._round = time.monotonic()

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
            self.current = entry = self._next()
            start = time.perf_counter()
            self._claims.pop(entry, None)
            try:
                work = next(entry.task)
            except StopIteration as end:
                self._running.remove(entry)
                self.last, entry.has_ended = entry, True
                return end.value  # type: ignore[no-any-return]
            finally:
                entry.seconds, self.current = entry.seconds + time.perf_counter() - start, None
                after_turn()
            entry.charge(work)
            if (claim := claim_of(work)) and (self._spare or not claim.most):
                self._claims[entry] = claim
            yield work

    def _next(self) -> Entry[T]:
        if not (claims := self._claims):
            return self._most_due(self._running)
        if self._asked in claims and self._asked.latest:  # it may have more news
            self._to_ask.append(self._asked)
        elif not self._asked and time.monotonic() >= self._round + _ROUND_SECONDS:
            self._lend()
        here = [e for e in self._running if e not in claims or claims[e].cores < claims[e].most]
        if not here and not self._to_ask:
            time.sleep(_ROUND_SECONDS)
            self._lend()
        self._asked = self._to_ask.pop() if self._to_ask else None
        entry = self._asked or self._most_due(here)
        if entry in claims:
            claims[entry].has_turn = entry is not self._asked
        return entry

    def _most_due(self, entries: list[Entry[T]]) -> Entry[T]:
        entry = next((e for e in entries if e.work < e.pace.head_start), None)
        if entry is None:
            entry = min(entries, key=lambda e: e.due)
            self._now = entry.due
        return entry

    def _lend(self) -> None:
        claims = self._claims
        lent = dict.fromkeys(claims, 0)
        for _ in range(self._spare):
            if wanting := [entry for entry in claims if lent[entry] < claims[entry].most]:
                lent[min(wanting, key=lambda e: e.due + lent[e] * _LOAN / e.pace.share)] += 1
        now = time.monotonic()
        for entry, claim in claims.items():
            entry.seconds += claim.cores * (now - self._round)
            # One that can use no core has its workers on other machines.
            if claim.cores or lent[entry] or not claim.most:
                self._to_ask.append(entry)
            claim.cores = lent[entry]
        self._round = now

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
