"""Model counting by classes of cubes: the clusters of clusters of Goldberg's paper.

A cube is known by the formula that remains under it. Cubes whose remainders have the same
canonical form are one class, and each class is split once, whatever its number of cubes.
"""

from __future__ import annotations

from collections.abc import Sequence
from heapq import heappop, heappush
from math import prod

from symssc._kernel import from_form
from symssc._model_counting.sums import Sum
from symssc._scheduling.pool import Pool
from symssc._terms.work import MILLISECOND, PYTHON_STEP, Task

Part = tuple[int, bytes, bytes]
Product = tuple[list[int], int, list[Part]]

# A worker gets about this much work at a time: enough to hide the cost of sending it.
_WORK_A_BATCH = 20 * MILLISECOND


def _split(_: None, part: tuple[bytes, bytes]) -> tuple[tuple[list[Product], bool], int]:
    form, leaders = part
    constraints = from_form(form)
    if found := Sum.of(constraints):
        return ([([found.models()], 0, [])], False), PYTHON_STEP * (100 + found.steps)
    products, at_most_one, work = constraints.split(leaders)
    return (products, at_most_one), work + PYTHON_STEP * (20 + 10 * len(products))


class _Levels:
    """The classes that wait to be split, by their number of variables."""

    def __init__(self) -> None:
        self.classes = 0
        self._levels: dict[int, dict[bytes, tuple[int, bytes]]] = {}
        self._heap: list[int] = []

    def __bool__(self) -> bool:
        return bool(self._heap)

    def number(self, part: Part) -> int:
        variables, form, leaders = part
        if variables not in self._levels:
            self._levels[variables] = {}
            heappush(self._heap, -variables)
        level = self._levels[variables]
        if form not in level:
            level[form] = self.classes, leaders
            self.classes += 1
        return level[form][0]

    def pop_largest(self) -> dict[bytes, tuple[int, bytes]]:
        """Only larger formulas lead to these, so none of them will be met again."""
        return self._levels.pop(-heappop(self._heap))


class Classes:
    """Counts formulas one after another on the same workers, and keeps the tally."""

    def __init__(self, pool: Pool[None]) -> None:
        self.split = 0
        self.waiting = 0
        self._pool = pool

    def count(self, part: Part) -> Task[int]:
        levels = _Levels()
        levels.number(part)
        # For each class as it is split: its number, and its count in terms of later classes.
        sums: list[tuple[int, bool, Sequence[tuple[int, ...]]]] = []
        batch = 1
        while levels:
            level = levels.pop_largest()
            while level:
                taken = [level.popitem() for _ in range(min(len(level), batch * self._pool.size))]
                done, work = self._pool.map(_split, [(form, rest[1]) for form, rest in taken])
                for (_, (number, _)), (products, at_most_one) in zip(taken, done, strict=True):
                    terms = [
                        (prod(factors) << doublings, *map(levels.number, parts))
                        for factors, doublings, parts in products
                    ]
                    sums.append((number, at_most_one, tuple(terms)))
                batch = min(2 * batch, 1 + _WORK_A_BATCH * len(taken) // work)
                self.split += len(taken)
                self.waiting = levels.classes - len(sums)
                yield work
        counts = [0] * levels.classes
        while sums:
            number, at_most_one, summands = sums.pop()
            total = sum(factor * prod([counts[n] for n in parts]) for factor, *parts in summands)
            counts[number] = min(total, 1) if at_most_one else total
        return counts[0]
