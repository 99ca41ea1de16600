"""What all engines share: one signature, one kind of budget, one kind of answer."""

from __future__ import annotations

import time
from collections.abc import Callable, Generator, Sequence
from contextlib import ExitStack
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from symssc._backends.process import Notify
from symssc._kernel import Cnf
from symssc._proofs.steps import Step
from symssc._terms.formula import Formula
from symssc._terms.options import Options

if TYPE_CHECKING:
    from symssc._backends.checkpoint import Checkpoint
    from symssc._backends.cluster import Scheduler
    from symssc._terms.picture import Picture

T = TypeVar("T")

# Budgets count work rather than time, so that one seed gives one result. The unit is a visit to a
# literal in the kernel; this many take about a millisecond.
MILLISECOND = 200_000
# One turn of a Python loop, in the same unit.
PYTHON_STEP = 40

_PROGRESS_SECONDS = 0.05


class Answer(NamedTuple):
    """A model, or else the steps after which the empty clause follows."""

    engine: str
    model: bytes | None = None
    steps: Sequence[Step] = ()
    clusters: int | None = None
    conflicts: int | None = None
    canon: str | None = None
    group_order: int | None = None
    points: int | None = None
    picture: Callable[[], Picture] | None = None


# A computation that yields the work it has done since it last yielded. It can be left at any
# yield and taken up again.
Task = Generator[int, None, T]
Search = Task[Answer]
Engine = Callable[[Cnf, "Run"], Search]


def limited(task: Task[T], budget: float) -> Task[T | None]:
    """The task, given up for good once it has done about this much work."""
    try:
        while budget > 0:
            work = next(task)
            budget -= work
            yield work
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


def with_literals(point: bytes, literals: Sequence[int]) -> bytes:
    changed = bytearray(point)
    for literal in literals:
        changed[abs(literal)] = literal > 0
    return bytes(changed)


class Run:
    """The options of one run, its way out to the user, and what it holds open."""

    def __init__(self, formula: Formula, options: Options, notify: Notify) -> None:
        self.formula = formula
        self.numbering = formula._numbering
        self.options = options
        self.notify = notify
        self.resources = ExitStack()
        self.checkpoint: Checkpoint | None = None
        self.scheduler: Scheduler | None = None
        self._engine = ""
        self._next_progress = 0.0

    def __enter__(self) -> Run:
        """A wrong checkpoint or address is found here, before any work."""
        if self.options.checkpoint is not None:
            from symssc._backends.checkpoint import Checkpoint

            self.checkpoint = Checkpoint(self.formula, self.options)
        if self.options.scheduler is not None:
            from symssc._backends.cluster import Scheduler

            self.scheduler = Scheduler(self.options.scheduler)
            self.resources.callback(self.scheduler.close)
        return self

    def __exit__(self, *_: object) -> None:
        self.resources.close()

    @property
    def parallel(self) -> bool:
        return self.options.jobs > 1 or self.scheduler is not None

    def progress(self, engine: str, **counts: Any) -> None:
        now = time.monotonic()
        if engine != self._engine or now >= self._next_progress:
            self._engine, self._next_progress = engine, now + _PROGRESS_SECONDS
            self.notify(
                "progress", {"engine": engine, "clusters": None, "conflicts": None} | counts
            )
