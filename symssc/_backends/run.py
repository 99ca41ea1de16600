"""What a search may use during one run."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from typing import TYPE_CHECKING, Any

from symssc._scheduling.child import Notify
from symssc._terms.formula import Formula
from symssc._terms.options import Options

if TYPE_CHECKING:
    from symssc._backends.checkpoint import Checkpoint
    from symssc._backends.dask import Scheduler

_PROGRESS_SECONDS = 0.05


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
        # If its last constraint is a bound on an objective, and what it shares with other bounds.
        self.is_bounded = False
        self.encodings: Any = None
        self.recoveries: Callable[[Callable[[float], object]], Iterator[Any]] | None = None
        self.is_a_hint: Callable[[], bool] = bool  # whether a refutation would only steer a search
        self._engine = ""
        self._next_progress = 0.0

    def __enter__(self) -> Run:
        """A wrong checkpoint or address is found here, before any work."""
        if self.options.checkpoint is not None:
            from symssc._backends.checkpoint import Checkpoint

            self.checkpoint = Checkpoint(self.formula, self.options)
        if self.options.scheduler is not None:
            from symssc._backends.dask import Scheduler

            self.scheduler = Scheduler(self.options.scheduler)
            self.resources.callback(self.scheduler.close)
        return self

    def __exit__(self, *_: object) -> None:
        self.resources.close()

    @property
    def parallel(self) -> bool:
        return self.options.jobs > 1 or self.scheduler is not None

    def say(self, line: str) -> None:
        if self.options.verbose:
            self.notify("verbose", line)

    def progress(self, engine: str, **counts: Any) -> None:
        now = time.monotonic()
        if engine != self._engine or now >= self._next_progress:
            self._engine, self._next_progress = engine, now + _PROGRESS_SECONDS
            self.notify(
                "progress", {"engine": engine, "clusters": None, "conflicts": None} | counts
            )
