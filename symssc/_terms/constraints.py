"""Constraints as users state them, among the clauses of a formula.

They are not iterable, so that code which knows only clauses fails on them instead of misreading.
"""

from __future__ import annotations

from collections.abc import Iterable
from operator import index

from symssc._terms.errors import InputError
from symssc._terms.limits import MAX_VARIABLE
from symssc._terms.linear import Linear


def literals_of(clause: Iterable[int]) -> list[int]:
    """Raises TypeError for what is surely no clause. The items' types are left to the caller."""
    literals = list(clause)
    kinds = set(map(type, literals))
    if kinds != {int}:
        if bool in kinds or isinstance(clause, str):
            raise TypeError
        literals = list(map(index, literals))
    if 0 in literals or isinstance(clause, bytes):
        raise TypeError
    return literals


class Constraint:
    def __init__(self, literals: Iterable[int]) -> None:
        try:
            self.literals = tuple(literals_of(literals))
        except TypeError:
            raise self._fault("the literals must be non-zero integers") from None
        if max(map(abs, self.literals), default=0) > MAX_VARIABLE:
            raise self._fault(f"a variable is above the limit of {MAX_VARIABLE:,}")

    def _fault(self, message: str) -> InputError:
        return InputError(f"{type(self).__name__}: {message}")

    def _linear(self) -> list[Linear]:
        return []

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and vars(other) == vars(self)

    def __hash__(self) -> int:
        return hash(tuple(vars(self).values()))


class Xor(Constraint):
    """An odd number of the literals is true. Negate one of them to ask for an even number."""

    def __repr__(self) -> str:
        return f"Xor({list(self.literals)})"


class _Sum(Constraint):
    def __init__(
        self, literals: Iterable[int], bound: int, weights: Iterable[int] | None = None
    ) -> None:
        super().__init__(literals)
        try:
            self.bound = index(bound)
            self.weights = tuple(
                [1] * len(self.literals) if weights is None else map(index, weights)
            )
        except TypeError:
            raise self._fault("the bound and the weights must be integers") from None
        if len(self.weights) != len(self.literals):
            raise self._fault(f"{len(self.weights)} weights for {len(self.literals)} literals")

    def _at_least(self) -> Linear:
        return Linear.at_least(zip(self.weights, self.literals, strict=True), self.bound)

    def _at_most(self) -> Linear:
        return Linear.at_most(zip(self.weights, self.literals, strict=True), self.bound)

    def __repr__(self) -> str:
        weights = f", {list(self.weights)}" if set(self.weights) - {1} else ""
        return f"{type(self).__name__}({list(self.literals)}, {self.bound}{weights})"


class AtLeast(_Sum):
    """The weights of the true literals, 1 each unless given, add up to `bound` or more."""

    def _linear(self) -> list[Linear]:
        return [self._at_least()]


class AtMost(_Sum):
    """The weights of the true literals, 1 each unless given, add up to `bound` or less."""

    def _linear(self) -> list[Linear]:
        return [self._at_most()]


class Exactly(_Sum):
    """The weights of the true literals, 1 each unless given, add up to `bound`."""

    def _linear(self) -> list[Linear]:
        return [self._at_least(), self._at_most()]
