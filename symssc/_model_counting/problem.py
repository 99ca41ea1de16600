"""A user's formula and projection as the kernel takes them, and its models on the way back."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import count
from math import gcd
from typing import NamedTuple

from symssc._backends.run import Run
from symssc._kernel import Constraints
from symssc._proofs.reduction import Reduction
from symssc._terms.errors import InternalError
from symssc._terms.formula import Formula
from symssc._terms.linear import Linear, System
from symssc._terms.work import Task, finish
from symssc._xor.elimination import short_xors_as_clauses

# The kernel adds weights up in 64 bits.
_MOST_WEIGHT = 2**62


class Portfolio(NamedTuple):
    """What counting needs of the solver, which lies beside it."""

    solve: Callable[[], tuple[bytes | None, str | None]]  # a model or None, and the engine's name
    confirm: Callable[[Formula, Reduction], object]  # that its steps lead to its clauses
    strengthen: Callable[[Reduction, Run], Task[Reduction]]  # by consequences


class Count(NamedTuple):
    value: int
    engine: str


def _fits(constraint: Linear) -> bool:
    return max(sum(constraint.weights), constraint.bound) < _MOST_WEIGHT


def _smaller(constraint: Linear) -> Linear:
    weights = [min(weight, constraint.bound) for weight in constraint.weights]
    divisor = gcd(*weights)
    reduced = tuple([weight // divisor for weight in weights])
    return Linear(reduced, constraint.literals, -(-constraint.bound // divisor))


def _roles(linear: Sequence[Linear]) -> int:
    """How many kinds of term a symmetry must keep apart. Smaller weights may merge some."""
    shapes = {(c.bound, *sorted(c.weights)) for c in linear}
    return sum(len(set(shape[1:])) for shape in shapes)


class Problem:
    """`shown` holds the user's variables in ascending order, or is None for all."""

    def __init__(self, formula: Formula, shown: Sequence[int] | None) -> None:
        self.formula = formula
        self._shown = range(1, formula.variables + 1) if shown is None else shown
        variables = formula._cnf.variables
        if shown is None:
            self.unused = formula.variables - variables
            self.hidden: list[int] = []
        else:
            inner = formula._numbering.inner(shown)
            self.unused = inner.count(0)
            self.hidden = sorted(set(range(1, variables + 1)).difference(inner))
        system, self.xors = formula._system(), list[list[int]]()
        if formula._xors:
            system, self.xors = short_xors_as_clauses(system, formula._xors)
        cnf, given = system
        linear = [c if _fits(c) else _smaller(c) for c in given]
        huge = [c for c in linear if not _fits(c)]
        # An encoding has symmetries of its own, and lacks others.
        self.keeps_group = not huge and (linear == given or _roles(linear) == _roles(given))
        if huge:
            from symssc._encodings.clauses import with_same_count

            cnf = finish(with_same_count(System(cnf, huge)))
            self.hidden += range(variables + 1, cnf.variables + 1)
        self.system = System(cnf, list(filter(_fits, linear)))
        self._places: list[int] | None = None

    def constraints(self, system: System | None = None) -> Constraints:
        """Of the formula, or of a system that restates it."""
        cnf, linear = system or self.system
        return Constraints(cnf, linear, self.xors, self.hidden)

    def as_formula(self, system: System) -> Formula:
        formula = self.formula._like(system.cnf, self.formula._numbering)
        formula._linear, formula._xors = system.linear, list(map(tuple, self.xors))
        return formula

    @property
    def free(self) -> list[int]:
        """The user's variables that are shown but occur nowhere."""
        inner = self.formula._numbering.inner(self._shown)
        return [v for v, number in zip(self._shown, inner, strict=True) if not number]

    def verify(self, points: Iterable[bytes]) -> None:
        length = self.formula._cnf.variables + 1
        if not self.formula._satisfied_by(*[point[:length] for point in points]):
            raise InternalError("a listed model fails the input")

    def whole(self, point: bytes) -> bytes:
        formula = self.formula
        return formula._numbering.model(point[: formula._cnf.variables + 1], 1, formula.variables)

    def spelled(self, point: bytes) -> Iterator[bytes]:
        """The model as packed literals of the user, with each value of those unused."""
        formula = self.formula
        point = point[: formula._cnf.variables + 1]
        if len(self._shown) == formula.variables and not self.unused:
            yield formula._numbering.model(point, 1, formula.variables) if self._shown else b""
            return
        if self._places is None:
            self._places = formula._numbering.inner(self._shown)
        pairs = zip(self._shown, self._places, strict=True)
        model = array("i", [v if point[inner] else -v for v, inner in pairs])
        unused = [at for at, inner in enumerate(self._places) if not inner]
        for step in count(1):
            yield model.tobytes()
            changed = (step & -step).bit_length() - 1  # a Gray code: one flip a step
            if changed == len(unused):
                return
            model[unused[changed]] *= -1
