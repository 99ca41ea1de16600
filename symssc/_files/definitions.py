"""New variables for a file's products and soft constraints.

Certificates rest on their numbering, which docs/certificates.md states.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from symssc._terms.linear import Linear


class Definitions:
    """Each variable is true exactly if its constraint holds, so the models stay as many."""

    def __init__(self, top: int) -> None:
        self.top = top
        self.linear: list[Linear] = []
        self._known: dict[Linear, int] = {}

    def literal(self, constraint: Linear) -> int:
        if len(constraint.literals) == 1 and constraint.is_clause:
            return constraint.literals[0]
        if constraint not in self._known:
            self._known[constraint] = self.top = self.top + 1
            for half, condition in ((constraint, self.top), (constraint.negation(), -self.top)):
                if half.slack:
                    self.linear.append(half.if_true(condition))
                else:
                    self.linear += [Linear.of_clause([-condition, x]) for x in half.literals]
        return self._known[constraint]

    def product(self, literals: Iterable[int]) -> int:
        factors = set(literals)
        return self.literal(Linear.at_least([(1, x) for x in factors], len(factors)))

    def related(self, terms: Sequence[tuple[int, int]], relation: str, bound: int) -> list[Linear]:
        """Also by `!=`."""
        if relation != "!=":
            return Linear.related(terms, relation, bound)
        sides = Linear.at_most(terms, bound - 1), Linear.at_least(terms, bound + 1)
        return [Linear.of_clause(map(self.literal, sides))]
