"""Generating functions for a formula that only bounds one weighted sum, from one side or both.

The work is the number of different weights times the bound, whatever the number of variables.
"""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Iterator, Mapping
from itertools import accumulate, count, islice
from math import factorial, prod
from typing import NamedTuple

from symssc._kernel import Constraints
from symssc._terms.linear import Linear

# Splitting meets about 2^(n/2) classes, each of which costs as much as this many steps here.
_STEPS_A_CLASS = 300
_MOST_BITS_KEPT = 2**32


class Sum(NamedTuple):
    """`shown` and `hidden` say how many literals have each weight."""

    shown: Counter[int]
    hidden: Counter[int]
    least: int
    most: int

    @classmethod
    def of(cls, constraints: Constraints) -> Sum | None:
        """None for any other formula, and where the weights are too large for this to pay."""
        if not 0 < len(constraints) <= 2:
            return None
        clauses, at_most_ones, weighted, xors = constraints.listed()
        sides = [Linear(tuple(weights), tuple(xs), bound) for weights, xs, bound in weighted]
        sides += map(Linear.of_clause, clauses)
        sides += [Linear.at_most([(1, x) for x in members], 1) for members in at_most_ones]
        sides.sort(key=lambda side: -sum(side.weights))
        if xors or len(sides) > 2 or len(sides[0].literals) < constraints.variables:
            return None
        first, total = sides[0], sum(sides[0].weights)
        for other in sides[1:]:
            saturated = tuple([min(weight, other.bound) for weight in first.weights])
            opposite = other.literals == first.opposite().literals
            if not opposite or other.weights not in (first.weights, saturated):
                return None
        weights, shown = (Counter[int](), Counter[int]()), set(constraints.shown())
        for weight, literal in first.terms:
            weights[abs(literal) not in shown][weight] += 1
        found = cls(*weights, first.bound, total - sum(side.bound for side in sides[1:]))
        n, kinds = constraints.variables, set(first.weights)
        kept = total if found.hidden else sum(kinds)
        if found.steps > _STEPS_A_CLASS << n // 2 or kept * (n + 256) > _MOST_BITS_KEPT:
            return None
        return found

    @property
    def _reach(self) -> int:
        """How many coefficients are needed."""
        total = _total(self.shown + self.hidden)
        ends = [min(end, total - end) for end in (self.least, self.most)]
        return 1 + (total if self.hidden else max(0, *ends))

    @property
    def steps(self) -> int:
        return len(self.shown + self.hidden) * self._reach

    def models(self) -> int:
        if not self.hidden:
            return self._within(_subsets(self.shown), 2 ** self.shown.total())
        # How many of the sums below each one the hidden literals can make.
        top = _total(self.hidden) + 1
        below = [0, *accumulate(map(bool, islice(_subsets(self.hidden), top)))]
        return sum(
            ways
            for own, ways in enumerate(islice(_subsets(self.shown), _total(self.shown) + 1))
            if below[min(max(self.most + 1 - own, 0), top)]
            > below[min(max(self.least - own, 0), top)]
        )

    def orbits(self, order: int) -> int | None:
        """If the group swaps literals of equal weight, and at most flips all of them besides."""
        swaps = prod(map(factorial, self.shown.values()))
        may_flip = self.least + self.most == _total(self.shown) and self.least <= self.most
        if self.hidden or order not in (swaps, 2 * swaps * may_flip):
            return None
        multisets = prod(times + 1 for times in self.shown.values())
        orbits = self._within(_multisets(self.shown, self._reach), multisets)
        # The flip fixes only the multiset with half the literals of each weight, if there is one.
        return orbits if order == swaps else (orbits + 1) // 2

    def _within(self, ways: Iterator[int], everything: int) -> int:
        """`ways` is the same from both ends, so only the nearer end is expanded."""
        total, ends = _total(self.shown), (self.least, max(self.most + 1, self.least))
        nearer = [max(0, min(end, total + 1 - end)) for end in ends]
        sums = islice(accumulate(ways, initial=0), max(nearer) + 1)
        known = {at: below for at, below in enumerate(sums) if at in nearer}
        low, high = (
            known[at] if at == end else everything - known[at]
            for at, end in zip(nearer, ends, strict=True)
        )
        return high - low


def _total(weights: Mapping[int, int]) -> int:
    return sum(weight * times for weight, times in weights.items())


def _subsets(weights: Mapping[int, int]) -> Iterator[int]:
    """The coefficients of P, the product of (1 + x^w)^k. xP' is the sum of kw x^w P / (1 + x^w)."""
    quotients = [(w * k, deque([0] * (w - 1) + [1])) for w, k in weights.items()]
    yield 1
    for degree in count(1):
        ways = sum([factor * quotient[0] for factor, quotient in quotients]) // degree
        for _, quotient in quotients:
            quotient.append(ways - quotient.popleft())
        yield ways


def _multisets(weights: Mapping[int, int], degree: int) -> Iterator[int]:
    """The coefficients of the product of 1 + x^w + ... + x^(kw)."""
    ways = [1] + [0] * degree
    for weight, times in weights.items():
        for at in range(weight, len(ways)):
            ways[at] += ways[at - weight]
        shift = weight * (times + 1)
        ways[shift:] = map(int.__sub__, ways[shift:], ways[:])
    return iter(ways)
