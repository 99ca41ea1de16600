"""One interface to wherever tasks run. A pool starts in this process and widens when it pays."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, Generic, Protocol, TypeVar

from symssc._terms.work import MILLISECOND

Shared = TypeVar("Shared")
Argument = TypeVar("Argument")
Value = TypeVar("Value")

# A formula that takes less than this is done before any worker starts.
_WORK_BEFORE_WORKERS = 100 * MILLISECOND
# Fewer items than this cost more to send than to do.
_SMALLEST_SHARE = 4


class Workers(Protocol):
    """Each worker gets the shared value once. A lost worker's task is run again."""

    @property
    def size(self) -> int: ...
    def submit(self, ticket: int, function: Callable[[Any, Any], Any], argument: Any) -> None: ...
    def has_done(self, seconds: float) -> bool: ...
    def next_done(self) -> tuple[int, Any]: ...
    def close(self) -> None: ...


class Remote(Protocol):
    def workers(self, shared: object) -> Workers: ...


class Pool(Generic[Shared]):
    """Tasks are calls `function(shared, argument)` that return a value and the work it took."""

    def __init__(self, shared: Shared, jobs: int, remote: Remote | None = None) -> None:
        """With no jobs it stays in this process. Otherwise a remote scheduler has the say."""
        self._remote = remote
        self._shared = shared
        self._jobs = jobs
        self._may_widen = jobs > (0 if remote else 1)
        self._work = 0
        self._workers: Workers | None = None
        self._done: deque[tuple[int, Any]] = deque()

    @property
    def is_parallel(self) -> bool:
        return self._workers is not None

    @property
    def size(self) -> int:
        """How many tasks should be under way at once."""
        return 1 if self._workers is None else self._workers.size

    def submit(
        self,
        ticket: int,
        function: Callable[[Shared, Argument], tuple[Any, int]],
        argument: Argument,
    ) -> None:
        if self._workers is not None:
            self._workers.submit(ticket, function, argument)
        else:
            self._done.append((ticket, function(self._shared, argument)))

    def has_done(self, seconds: float) -> bool:
        """Whether a task has ended, or does so in this time."""
        return bool(self._done) or (self._workers is not None and self._workers.has_done(seconds))

    def next_done(self) -> tuple[int, Any, int]:
        if self._done or self._workers is None:
            ticket, (value, work) = self._done.popleft()
        else:
            ticket, (value, work) = self._workers.next_done()
        self._count(work)
        return ticket, value, work

    def map(
        self, function: Callable[[Shared, Argument], tuple[Value, int]], items: Sequence[Argument]
    ) -> tuple[list[Value], int]:
        shares = min(self.size, len(items) // _SMALLEST_SHARE)
        if shares < 2:
            values, work = _run_each(function, self._shared, items)
            self._count(work)
            return values, work
        for share in range(shares):
            self.submit(share, partial(_run_each, function), items[share::shares])
        merged: list[Any] = [None] * len(items)
        total = 0
        for _ in range(shares):
            share, merged_share, work = self.next_done()
            merged[share::shares] = merged_share
            total += work
        return merged, total

    def _count(self, work: int) -> None:
        self._work += work
        if self._may_widen and self._workers is None and self._work > _WORK_BEFORE_WORKERS:
            if self._remote is not None:
                self._workers = self._remote.workers(self._shared)
            else:
                from symssc._scheduling.local import LocalWorkers

                self._workers = LocalWorkers(self._jobs, self._shared)

    def close(self) -> None:
        if self._workers is not None:
            self._workers.close()


def _run_each(
    function: Callable[[Shared, Argument], tuple[Value, int]],
    shared: Shared,
    items: Sequence[Argument],
) -> tuple[list[Value], int]:
    results = [function(shared, item) for item in items]
    return [value for value, _ in results], sum(work for _, work in results)
