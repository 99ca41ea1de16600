"""What a solution costs."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from math import gcd
from typing import Any, NamedTuple

from symssc._terms.constraints import by_keys, has_keys, literals_of
from symssc._terms.errors import InputError, shown
from symssc._terms.limits import MAX_VARIABLE
from symssc._terms.linear import Linear

# A weight of any sign, which a solution pays if it falsifies the clause.
Soft = tuple[int, tuple[int, ...]]
# What the public calls take for an objective: each literal's weight, or literals that weigh 1.
Costs = Mapping[int, int] | Iterable[int]
IGNORED = "the objective is ignored: this is about the hard constraints alone"


class Objective(NamedTuple):
    """A term of a linear objective is the unit clause of its complement, and a constant is empty.

    The search makes the *cost* small. The *value* that the user sees is the cost times `sign`.
    """

    soft: Sequence[Soft] = ()
    sign: int = 1

    @classmethod
    def linear(
        cls, terms: Iterable[tuple[int, int]], constant: int = 0, sign: int = 1
    ) -> Objective:
        soft: list[Soft] = [(sign * weight, (-literal,)) for weight, literal in terms]
        return cls(soft + [(sign * constant, ())] * bool(constant), sign)

    @property
    def clauses(self) -> list[tuple[int, ...]]:
        return [clause for _, clause in self.soft]

    def renamed(self, names: Callable[[Sequence[int]], Sequence[int]]) -> Objective:
        return self._replace(soft=[(weight, tuple(names(clause))) for weight, clause in self.soft])

    def cost(self, point: bytes) -> int:
        true = {v if value else -v for v, value in enumerate(point)}
        return sum([weight for weight, clause in self.soft if true.isdisjoint(clause)])

    def falsified(self, point: bytes) -> list[tuple[int, ...]]:
        true = {v if value else -v for v, value in enumerate(point)}
        return [clause for _, clause in self.soft if clause and true.isdisjoint(clause)]

    def relaxed(self, top: int) -> tuple[list[list[int]], Cost, int]:
        """Clauses that tie a new variable to each long soft clause, the cost, and the last of them.

        Certificates rest on this numbering, which docs/certificates.md states.
        """
        weights: dict[frozenset[int], int] = {}
        for weight, clause in self.soft:
            weights[frozenset(clause)] = weights.get(frozenset(clause), 0) + weight
        constant = weights.pop(frozenset(), 0)
        clauses, terms = [], []
        for literals, weight in weights.items():
            if not weight or len(set(map(abs, literals))) < len(literals):
                continue
            if len(literals) == 1:
                terms.append((weight, -min(literals)))
                continue
            top += 1
            terms.append((weight, top))
            ordered = sorted(literals, key=abs)
            clauses += [[*ordered, top]] if weight > 0 else [[-x, -top] for x in ordered]
        total = Linear.at_least(terms, -constant)
        unit = gcd(*total.weights) or 1
        cost = Cost(tuple([w // unit for w in total.weights]), total.literals, -total.bound, unit)
        return clauses, cost, top


class Cost(NamedTuple):
    """A point's *level* is the sum of the weights of its true literals, which are positive."""

    weights: tuple[int, ...] = ()
    literals: tuple[int, ...] = ()
    least: int = 0  # the cost at level 0
    unit: int = 1  # what each further level costs

    def level(self, cost: int) -> int:
        """The first that costs as much."""
        return -((self.least - cost) // self.unit)

    def below(self, level: int) -> Linear:
        negated = tuple([-literal for literal in self.literals])
        return Linear(self.weights, negated, sum(self.weights) - level + 1)


def objective_of(costs: Costs) -> Objective:
    try:
        by_literal = by_keys(costs) if has_keys(costs) else None
        literals = _literals(costs if by_literal is None else list(by_literal))
    except TypeError:
        raise InputError(
            "an objective is a dict from literals to weights, or a list of literals that weigh 1"
        ) from None
    weights = [1] * len(literals) if by_literal is None else map(_whole, by_literal.values())
    return Objective.linear(zip(weights, literals, strict=True))


def soft_clauses_of(weights: Sequence[Any], clauses: Sequence[Iterable[int]]) -> Objective:
    if len(weights) != len(clauses):
        raise InputError(f"{len(weights)} weights for {len(clauses)} soft clauses")
    try:
        return Objective([*zip(map(_whole, weights), map(_literals, clauses), strict=True)])
    except TypeError:
        raise InputError("a soft clause is not a list of non-zero integers") from None


def _literals(given: Iterable[int]) -> tuple[int, ...]:
    literals = tuple(literals_of(given))
    if max(map(abs, literals), default=0) > MAX_VARIABLE:
        raise InputError(f"a variable is above the limit of {MAX_VARIABLE:,}")
    return literals


def _whole(weight: Any) -> int:
    """PySAT reads some weights as decimals."""
    with suppress(TypeError, ValueError, ArithmeticError):
        if weight == int(weight):
            return int(weight)
    raise InputError(f"weights must be whole numbers, not {shown(weight)}")
