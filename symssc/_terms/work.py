"""One kind of budget, and computations that can be paused."""

from __future__ import annotations

from collections.abc import Callable, Generator
from typing import TypeVar

T = TypeVar("T")

# Budgets count work rather than time, so that one seed gives one result. The unit is a visit to a
# literal in the kernel; this many take about a millisecond.
MILLISECOND = 200_000
SECOND = 1000 * MILLISECOND
# One turn of a Python loop, in the same unit.
PYTHON_STEP = 40

# A computation that yields the work it has done since it last yielded. It can be left at any
# yield and taken up again.
Task = Generator[int, None, T]


class _Marked(int):
    claim: Claim | None = None


class Progress(_Marked):
    """Work that has brought its task nearer to an end."""


class Claim:
    """A task's claim to cores for other processes, which go on between its turns."""

    def __init__(self, most: int, cores: int = 0) -> None:
        self.most = most  # that it can use, this process's included
        self.cores = cores  # that it has been lent
        self.has_turn = True  # False where it is only asked for news, and must not wait


def claiming(work: int, claim: Claim) -> int:
    """The work, for a task with a claim to yield."""
    marked = Progress(work) if isinstance(work, Progress) else _Marked(work)
    marked.claim = claim
    return marked


def claim_of(work: int) -> Claim | None:
    return work.claim if isinstance(work, _Marked) else None


def for_a_while(task: Task[T], budget: float) -> Task[T | None]:
    """The task, paused once it has done about this much work."""
    try:
        while budget > 0:
            work = next(task)
            budget -= work
            yield work
    except StopIteration as end:
        return end.value  # type: ignore[no-any-return]
    return None


def limited(task: Task[T], budget: float) -> Task[T | None]:
    """The task, given up for good once it has done about this much work."""
    try:
        return (yield from for_a_while(task, budget))
    finally:
        task.close()


def discounted(task: Task[T], divisor: int) -> Task[T]:
    """The task, charged for a part of its work."""
    try:
        while True:
            work = next(task)
            yield type(work)(work // divisor)
    except StopIteration as end:
        return end.value  # type: ignore[no-any-return]


def until(task: Task[T], is_over: Callable[[], bool]) -> Task[T | None]:
    """The task, given up for good once that holds."""
    try:
        while not is_over():
            yield next(task)
    except StopIteration as end:
        return end.value  # type: ignore[no-any-return]
    finally:
        task.close()
    return None


def finish(task: Task[T]) -> T:
    try:
        while True:
            next(task)
    except StopIteration as end:
        return end.value  # type: ignore[no-any-return]
