"""What every search returns: a model, or the steps of a refutation."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from symssc._proofs.steps import Step
from symssc._terms.work import Task

if TYPE_CHECKING:
    from symssc._kernel import Cnf
    from symssc._terms.linear import Linear
    from symssc._terms.picture import Picture


class Trusted(NamedTuple):
    """A CDCL solver's word that some clauses have no model."""

    search: str  # whose, for people
    cnf: Cnf
    lemmas: Step | None  # its proof, if the run wants one
    is_audited: bool = True  # False if it covers steps of ours that no checker has seen
    linear: Sequence[Linear] = ()  # which a propagator gave it further clauses from


class Answer(NamedTuple):
    """A model, or else the steps after which the empty clause follows, or a solver's clauses do."""

    engine: str
    model: bytes | None = None
    steps: Sequence[Step] = ()
    clusters: int | None = None
    conflicts: int | None = None
    canon: str | None = None
    group_order: int | None = None
    points: int | None = None
    picture: Callable[[], Picture] | None = None
    trusted: Trusted | None = None
    is_confirmed: bool = False
    is_recovered: bool = False  # found among the constraints behind encodings
    is_partial: bool = False  # found on the symmetric part

    @property
    def proof(self) -> list[Step]:
        """The steps of a certificate."""
        return [*self.steps, *filter(None, [self.trusted and self.trusted.lemmas])]


Search = Task[Answer]
# A search that may also give up.
Attempt = Task[Answer | None]
