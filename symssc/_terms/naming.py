"""A group in words, such as "S9 × 2", and what its variables say of its factors' elements."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from math import factorial, prod
from typing import NamedTuple

from symssc._terms.digits import decimal


class Meaning(NamedTuple):
    kind: int  # literals of one kind say the same of other elements
    elements: tuple[tuple[int, int], ...]  # each a factor and one of its elements


class Factor(NamedTuple):
    elements: list[list[int]]
    """For each of the things that it permutes, the variables that involve it."""

    @property
    def name(self) -> str:
        return f"S{len(self.elements)}"


class GroupStructure(NamedTuple):
    """As the group acts on the shown variables."""

    order: int
    orbits: Sequence[list[int]]  # of the variables that move
    factors: Sequence[Factor] = ()
    is_direct: bool = True  # whether what is left of the group commutes with the factors
    meanings: Mapping[int, Meaning] = {}  # by literal

    @property
    def rest(self) -> int:
        """How many times larger the group is than the product of its factors."""
        return self.order // prod(factorial(len(factor.elements)) for factor in self.factors)

    @property
    def factors_name(self) -> str:
        names = Counter(factor.name for factor in self.factors).items()
        return " × ".join(f"{name}^{n}" if n > 3 else " × ".join([name] * n) for name, n in names)

    @property
    def name(self) -> str:
        if not self.factors:
            return f"a group of order {decimal(self.order)}" if self.order > 1 else "trivial"
        if self.rest == 1:
            return self.factors_name
        product = "{} × {}" if self.is_direct else "({}) ⋊ {}"
        return product.format(self.factors_name, decimal(self.rest))

    def elements_of(self, model: Iterable[int]) -> list[Meaning]:
        """What the model's true literals say."""
        return sorted(self.meanings[x] for x in model if x in self.meanings)
