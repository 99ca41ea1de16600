"""What a search may use during one run."""

from __future__ import annotations

import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING, Any, NamedTuple

from symssc._kernel import Numbering
from symssc._scheduling.child import Notify
from symssc._terms.formula import Formula
from symssc._terms.options import Options

if TYPE_CHECKING:
    from symssc._backends.checkpoint import Checkpoint
    from symssc._backends.dask import Scheduler

_PROGRESS_SECONDS = 0.05

_shown = "", 0.0  # the engine of the last report of progress, and when the next is due


class Run(NamedTuple):
    """The options of one run, its way out to the user, and what it holds open."""

    formula: Formula
    options: Options
    notify: Notify
    resources: ExitStack
    checkpoint: Checkpoint | None = None
    scheduler: Scheduler | None = None

    @property
    def numbering(self) -> Numbering:
        return self.formula._numbering

    @property
    def parallel(self) -> bool:
        return self.options.jobs > 1 or self.scheduler is not None

    def say(self, line: str) -> None:
        if self.options.verbose:
            self.notify("verbose", line)

    def progress(self, engine: str, **counts: Any) -> None:
        global _shown
        if engine != _shown[0] or time.monotonic() >= _shown[1]:
            _shown = engine, time.monotonic() + _PROGRESS_SECONDS
            self.notify(
                "progress", {"engine": engine, "clusters": None, "conflicts": None} | counts
            )


@contextmanager
def running(formula: Formula, options: Options, notify: Notify) -> Iterator[Run]:
    """A wrong checkpoint or address is found here, before any work."""
    with ExitStack() as resources:
        run = Run(formula, options, notify, resources)
        if options.checkpoint is not None:
            from symssc._backends.checkpoint import Checkpoint

            run = run._replace(checkpoint=Checkpoint(formula, options))
        if options.scheduler is not None:
            from symssc._backends.dask import Scheduler

            run = run._replace(scheduler=(scheduler := Scheduler(options.scheduler)))
            resources.callback(scheduler.close)
        yield run
