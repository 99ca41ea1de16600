"""A process that reports its work, and runs only in its turns or on a core that it is lent."""

from __future__ import annotations

import os
import signal
from collections.abc import Callable

from symssc._terms.work import MILLISECOND, Claim, Task, claiming

# The least work for a report, since each pause costs it its cache.
SLICE = 10 * MILLISECOND
# Reports can be seconds apart. A turn then ends without work, which changes no order of turns.
_WAIT_SECONDS = 0.05


def attended(pid: int, next_report: Callable[[float], int | None], claim: Claim) -> Task[None]:
    """`next_report` gives the work up to it; 0 if none came in time, and None after the last."""
    while (work := next_report(0 if claim.cores else _WAIT_SECONDS)) is not None:
        if claim.cores:
            yield claiming(work, claim)
            work = 0
        if not claim.cores:
            yield from paused(pid, claiming(work, claim))


def paused(pid: int, work: int) -> Task[None]:
    os.kill(pid, signal.SIGSTOP)
    yield work
    os.kill(pid, signal.SIGCONT)
