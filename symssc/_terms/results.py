"""What the library's calls return. Plain classes: importing dataclasses would slow every start."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

from symssc._kernel import Numbering
from symssc._terms.errors import shown

if TYPE_CHECKING:
    from symssc._terms.constraints import AtLeast, AtMost, Exactly
    from symssc._terms.formula import Formula
    from symssc._terms.naming import GroupStructure
    from symssc._terms.picture import Picture

# Models are expanded this many variables at a time, since a header may declare millions.
_MODEL_BATCH = 1 << 16


class Result:
    """The outcome of `solve` or `minimize`. What was not computed is None."""

    status: Literal["SAT", "UNSAT", "UNKNOWN"] = "UNKNOWN"
    checked: bool = False
    """Whether all that the answer rests on was confirmed, but for a CDCL solver's own search."""
    engine: str | None = None
    """The engine that gave the answer, or the one at work when a limit ended the run."""
    canon: str | None = None
    """How `orbits` told orbits apart: "sympy" or "refine"."""
    clusters: int | None = None
    recovered: bool = False
    """Whether the answer, and so any cluster, is of the constraints behind the encodings."""
    partial: bool = False
    """The same for the formula's symmetric part."""
    group_order: int | None = None
    points: int | None = None
    """How many points the clusters stand for."""
    conflicts: int | None = None
    seconds: float = 0.0
    reason: str | None = None
    """Why the status is UNKNOWN."""
    warnings: tuple[str, ...] = ()
    proof_statistics: dict[str, int] | None = None
    """Of the certificate that was written: its size in bytes and its steps by kind."""
    failed_assumptions: list[int] | None = None
    """Assumptions that cannot hold together, in the order given. There may be fewer that cannot."""

    objective: int | None = None
    """Its value in the model."""
    bound: int | None = None
    """No solution has a better value than this."""
    optimal: bool = False
    falsified: list[list[int]] | None = None
    """The soft clauses that the model falsifies. A true literal that costs gives its complement."""

    _assurance: str | None = None  # what was checked and what was trusted, for people
    _core: Formula | None = None
    _model: tuple[Numbering, bytes] | None = None
    _own: int | None = None  # how many variables the model lists, if not all
    _picture: Picture | None = None

    @property
    def satisfiable(self) -> bool | None:
        """None if the status is UNKNOWN."""
        return {"SAT": True, "UNSAT": False}.get(self.status)

    def __bool__(self) -> bool:
        """Always true, as programs may rely on. Most who ask mean `satisfiable`."""
        if self.status != "SAT":
            import warnings

            message = f"a Result is true even if its status is {self.status}; test .satisfiable"
            warnings.warn(message, RuntimeWarning, stacklevel=2)
        return True

    @cached_property
    def model(self) -> list[int] | None:
        """A signed integer for each declared variable, verified against the input."""
        if self._model is None:
            return None
        return [
            literal for batch in self._packed_model() for literal in memoryview(batch).cast("i")
        ]

    @cached_property
    def core(self) -> list[list[int] | Any] | None:
        """If asked for: a part of the input that has no model, under the failed assumptions."""
        return None if self._core is None else self._core.clauses

    def _packed_model(self) -> Iterator[bytes]:
        if self._model is not None:
            numbering, point = self._model
            top = numbering.top if self._own is None else self._own
            for first in range(1, top + 1, _MODEL_BATCH):
                yield numbering.model(point, first, min(top, first + _MODEL_BATCH - 1))

    def __repr__(self) -> str:
        if self.objective is not None:
            value = f"{'optimum' if self.optimal else 'objective'} {shown(self.objective)}"
            return f"<Result {self.status}, {value}, engine {self.engine}>"
        return f"<Result {self.status}, engine {self.engine}, clusters {self.clusters}>"


class CheckResult:
    """The outcome of `check`. It is true only for a valid certificate."""

    def __init__(
        self,
        *,
        reason: str | None,
        rejected: bool = False,
        proof_statistics: dict[str, int] | None = None,
    ) -> None:
        self.verified = reason is None
        self.reason = reason
        self.rejected = rejected
        """True if the proof was found wrong; False if its format is unknown or time ran out."""
        self.proof_statistics = proof_statistics
        """Its size in bytes and its steps by kind, as far as it was read."""
        self.objective: int | None = None
        """The optimum, if that is what was verified."""
        self.classes: int | None = None
        """For a list of models: its length. Every model is symmetric to one in it."""
        self.shown: int | None = None
        """With that: how many variables tell its models apart."""

    def __bool__(self) -> bool:
        return self.verified

    def __repr__(self) -> str:
        return f"<CheckResult {'verified' if self else f'not verified: {self.reason}'}>"


class SymmetryGroup:
    """The outcome of `symmetry`: the permutations of the literals that keep the clauses."""

    def __init__(
        self,
        *,
        order: int,
        exact: bool,
        generators: list[list[list[int]]],
        orbits: list[list[int]],
        method: str,
    ) -> None:
        self.order = order
        self.exact = exact
        """False if `order` is only a lower bound."""
        self.generators = generators
        """Each a list of cycles of literals. The complements' cycles are left out."""
        self.orbits = orbits
        """The variables that occur in the clauses, orbit by orbit."""
        self.method = method
        """Who found the group: "pynauty" or "kernel"."""
        self.structure: GroupStructure | None = None
        """Its name, such as "S9 × 2", and its factors."""
        self.constraints: list[AtLeast | AtMost | Exactly] | None = None
        """If asked for: those recovered and those stated, which the group keeps."""
        self.integers: list[dict[int, list[int]]] | None = None
        """With those: for the literal of each value, the literals of the input that say it."""
        self.part: SymmetryGroup | None = None
        """If asked for: the larger group that the formula would have without its `strays`."""
        self.strays: list[list[int] | AtLeast] = []

    def __repr__(self) -> str:
        return f"<SymmetryGroup of {len(self.generators)} generators>"
