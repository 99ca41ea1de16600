"""What every search returns: a model, or the steps of a refutation."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from symssc._proofs.steps import Step
from symssc._terms.work import Task

if TYPE_CHECKING:
    from symssc._terms.picture import Picture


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


Search = Task[Answer]
# A search that may also give up.
Attempt = Task[Answer | None]
