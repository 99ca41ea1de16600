"""Constraints as users state them, among the clauses of a formula.

They are not iterable, so that code which knows only clauses fails on them instead of misreading.
"""

from __future__ import annotations

from collections.abc import Iterable
from itertools import count
from operator import index, ne
from typing import Any

from symssc._terms.errors import InputError
from symssc._terms.limits import MAX_VARIABLE
from symssc._terms.linear import Linear

_SETS = set, frozenset


def has_keys(given: Any) -> bool:
    """As a dict has, or pandas' Series. One whose keys are only its positions is a list."""
    if not hasattr(given, "keys"):
        return False
    return getattr(given, "ndim", 0) != 1 or any(map(ne, given.keys(), count()))


def by_keys(given: Any) -> dict[Any, Any]:
    """Raises TypeError where a key repeats, as one of a Series can."""
    if len(pairs := dict(given)) != len(list(given.keys())):
        raise TypeError
    return pairs


def literals_of(clause: Iterable[int]) -> list[int]:
    """Raises TypeError for what is surely no clause. The items' types are left to the caller."""
    if type(clause) is not list and has_keys(clause):
        raise TypeError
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
            raise self._fault("the literals must be a list of non-zero integers") from None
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
        is_unordered = isinstance(literals, _SETS) or isinstance(weights, _SETS)
        if is_unordered and weights is not None and not has_keys(weights):
            raise self._fault("a set has no order, so give lists, or the weights by literal")
        try:
            self.bound = index(bound)
            self.weights = tuple(map(index, self._in_order(weights)))
        except TypeError:
            raise self._fault("the bound and the weights must be integers") from None
        if len(self.weights) != len(self.literals):
            raise self._fault(f"{len(self.weights)} weights for {len(self.literals)} literals")

    def _in_order(self, weights: Iterable[int] | None) -> Iterable[int]:
        if weights is None:
            return [1] * len(self.literals)
        if not has_keys(weights):
            return weights
        by_literal = by_keys(weights)
        if missing := [literal for literal in self.literals if literal not in by_literal]:
            raise self._fault(f"the weights have keys, but none for the literal {missing[0]}")
        return [by_literal[literal] for literal in self.literals]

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
