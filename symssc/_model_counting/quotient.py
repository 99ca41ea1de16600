"""The number of orbits of models under the formula's group."""

from __future__ import annotations

from collections import Counter
from math import comb, factorial, prod
from typing import NamedTuple

from symssc._kernel import Constraints, Labelling
from symssc._model_counting.burnside import burnside
from symssc._model_counting.orbits import Representatives, labelled
from symssc._model_counting.problem import Count
from symssc._model_counting.sums import Sum
from symssc._model_counting.total import Totals
from symssc._scheduling.turns import Pace, first_value
from symssc._terms.errors import InternalError
from symssc._terms.work import MILLISECOND, Task, limited

# Each orbit that is listed keeps its form in memory. Past this many, listing is hopeless.
_MOST_LISTED = 1_000_000
# Without the whole group, listing can only improve a bound, which is worth this much.
_BOUND_BUDGET = 10_000 * MILLISECOND


class Quotient(NamedTuple):
    orbits: int  # an upper bound unless `exact`
    models: int
    order: int  # of the group; a lower bound unless `exact`
    exact: bool


class Tally:
    """The self-check: the orbits' sizes must add up to the number of models."""

    def __init__(self, total: int | None = None) -> None:
        self.total = total
        self.orbits = 0
        self.exact = True
        self._covered = 0

    def add(self, _: bytes, size: int | None) -> bool:
        """Returns whether an orbit may still be missing."""
        self.orbits += 1
        self.exact &= size is not None
        self._covered += size or 0
        return not self.is_full

    @property
    def is_full(self) -> bool:
        return self.exact and self.total is not None and self._covered >= self.total

    def check(self) -> None:
        if self.exact and self._covered != self.total:
            raise InternalError("the orbits' sizes do not add up to the models")


def quotient(constraints: Constraints, totals: Totals) -> Task[Quotient]:
    """Copies of one part can trade places, so together their orbits are multisets of its orbits."""
    kinds: dict[bytes, tuple[Constraints, Labelling]] = {}
    copies: Counter[bytes] = Counter()
    unused = len(constraints.shown())
    for part in constraints.components():
        group = labelled(part)
        kinds.setdefault(group.form, (part, group))
        copies[group.form] += 1
        unused -= len(part.shown())
        yield group.work
    order = prod(
        prod(group.orbit_sizes) ** copies[form] * factorial(copies[form])
        for form, (_, group) in kinds.items()
    )
    exact = all(group.complete for _, group in kinds.values())
    counts = {}
    for form, (part, _) in kinds.items():
        counts[form] = yield from totals.count(part)
        if not counts[form]:
            return Quotient(0, 0, order, exact)
    orbits = models = 1 << unused
    for form, (part, group) in kinds.items():
        count, sure = yield from _orbits_of(part, group, counts[form], totals)
        orbits *= comb(count + copies[form] - 1, copies[form])
        models *= counts[form] ** copies[form]
        exact &= sure
    return Quotient(orbits, models, order, exact)


def _orbits_of(
    part: Constraints, group: Labelling, total: int, totals: Totals
) -> Task[tuple[int, bool]]:
    order = prod(group.orbit_sizes)
    if total == 1 or (order == 1 and group.complete):
        return total, True
    if group.complete and (found := Sum.of(part)) and (orbits := found.orbits(order)):
        return orbits, True
    tally = Tally(total)

    def by_listing() -> Task[Count | None]:
        yield from Representatives(part, group, totals.seed, tally.add).search()
        tally.check()
        return Count(tally.orbits, "orbits") if tally.exact or not group.complete else None

    if not group.complete:
        bound = yield from limited(by_listing(), _BOUND_BUDGET)
        return (bound.value if bound else total), False
    methods = [by_listing()] if total // order <= _MOST_LISTED else []
    methods.append(burnside(part, group, total, totals.count, totals.seed))
    count = yield from first_value((method, Pace()) for method in methods)
    assert count is not None, "Burnside's lemma never gives up"
    totals.engines[count.engine] = None
    return count.value, True
