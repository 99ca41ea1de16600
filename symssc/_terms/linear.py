"""Linear constraints over literals, in exact integers, and systems of them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import compress
from typing import NamedTuple

from symssc._kernel import Cnf


class Linear(NamedTuple):
    """The weights of the true literals add up to at least the bound.

    Weights are positive and variables ascend, so equal constraints compare equal.
    """

    weights: tuple[int, ...]
    literals: tuple[int, ...]
    bound: int

    @classmethod
    def at_least(cls, terms: Iterable[tuple[int, int]], bound: int) -> Linear:
        """From pairs of any weight and a literal. A variable may repeat."""
        by_variable: dict[int, int] = {}
        for weight, literal in terms:
            if literal < 0:
                weight, literal, bound = -weight, -literal, bound - weight
            by_variable[literal] = by_variable.get(literal, 0) + weight
        kept = sorted(pair for pair in by_variable.items() if pair[1])
        return cls(
            tuple([abs(weight) for _, weight in kept]),
            tuple([v if weight > 0 else -v for v, weight in kept]),
            bound - sum([weight for _, weight in kept if weight < 0]),
        )

    @classmethod
    def at_most(cls, terms: Iterable[tuple[int, int]], bound: int) -> Linear:
        return cls.at_least(((-weight, literal) for weight, literal in terms), -bound)

    @classmethod
    def related(cls, terms: Sequence[tuple[int, int]], relation: str, bound: int) -> list[Linear]:
        """By `>=`, `>`, `<=`, `<` or `=`."""
        above = [] if "<" in relation else [cls.at_least(terms, bound + (relation == ">"))]
        return above if ">" in relation else [*above, cls.at_most(terms, bound - (relation == "<"))]

    @classmethod
    def of_clause(cls, clause: Iterable[int]) -> Linear:
        return cls.at_least(((1, literal) for literal in set(clause)), 1)

    @property
    def terms(self) -> Iterator[tuple[int, int]]:
        return zip(self.weights, self.literals, strict=True)

    @property
    def slack(self) -> int:
        """How much weight may be false. Negative for a contradiction."""
        return sum(self.weights) - self.bound

    @property
    def is_clause(self) -> bool:
        return 0 < self.bound <= min(self.weights, default=self.bound)

    @property
    def is_at_most_one(self) -> bool:
        """Of the complements of its literals."""
        return self.slack == 1 == max(self.weights, default=0)

    def negation(self) -> Linear:
        return self.opposite()._replace(bound=self.slack + 1)

    def opposite(self) -> Linear:
        """The other half of an equality."""
        return Linear(self.weights, tuple([-literal for literal in self.literals]), self.slack)

    def if_true(self, condition: int) -> Linear:
        """What holds if this constraint is to hold whenever the literal does."""
        return Linear.at_least([*self.terms, (max(self.bound, 0), -condition)], self.bound)

    def satisfied_by(self, point: bytes) -> bool:
        return sum(w for w, x in self.terms if point[abs(x)] == (x > 0)) >= self.bound


def all_satisfied(constraints: Iterable[Linear], point: bytes) -> bool:
    """Most constraints of a large file are clauses, for which one true literal is enough."""
    true = {v if value else -v for v, value in enumerate(point)}
    return all(
        (bound == 1 and not true.isdisjoint(literals))
        or sum(compress(weights, map(true.__contains__, literals))) >= bound
        for weights, literals, bound in constraints
    )


class System(NamedTuple):
    """Clauses, and linear constraints that are no clauses, over the variables of `cnf`."""

    cnf: Cnf
    linear: Sequence[Linear] = ()

    @property
    def size(self) -> int:
        return self.cnf.size + sum(len(constraint.literals) for constraint in self.linear)

    def satisfied_by(self, point: bytes) -> bool:
        return self.cnf.satisfied_by(point) and all_satisfied(self.linear, point)
