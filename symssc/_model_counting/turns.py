"""Methods that take turns until one of them has the number."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from symssc._terms.work import Task


class Count(NamedTuple):
    value: int
    engine: str


class Rival(NamedTuple):
    task: Task[Count | None]  # None if it gives up
    share: float
    delay: float = 0  # the work that a rival with a share of 1 does before this one starts


def first_count(rivals: Sequence[Rival]) -> Task[Count]:
    """Requires a rival that never gives up."""
    clocks = {rival: rival.delay for rival in rivals}
    try:
        while True:
            rival = min(clocks, key=clocks.__getitem__)
            try:
                work = next(rival.task)
            except StopIteration as end:
                if end.value is not None:
                    return end.value  # type: ignore[no-any-return]
                del clocks[rival]
                continue
            clocks[rival] += work / rival.share
            yield work
    finally:
        for rival in rivals:
            rival.task.close()
