"""The number of orbits of models under the formula's group."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import closing
from math import comb, factorial, prod
from typing import NamedTuple

from symssc._backends.run import Run
from symssc._kernel import Constraints, Labelling
from symssc._model_counting.burnside import burnside, conjugacy_classes
from symssc._model_counting.canonical import Take, canonical_models
from symssc._model_counting.group import ModelGroup
from symssc._model_counting.orbits import Representatives, labelled
from symssc._model_counting.problem import Count, Portfolio
from symssc._model_counting.sums import Sum
from symssc._model_counting.total import Totals
from symssc._proofs.answer import Answer
from symssc._scheduling.turns import Pace, first_value
from symssc._terms.errors import InternalError
from symssc._terms.work import MILLISECOND, SECOND, T, Task, limited, until

# Each orbit that is listed keeps its form in memory. Past this many, listing is hopeless.
_MOST_LISTED = 1_000_000
# Without the whole group, listing can only improve a bound, which is worth this much.
_BOUND_BUDGET = 10_000 * MILLISECOND
# Counting ends at once on most small formulas, and hardly ever on those that are hard to solve.
_COUNTING, _COUNTING_IF_HARD = Pace(0.15, head_start=400 * MILLISECOND), Pace(0.1, wait=SECOND)
_FADING_WORK = 3 * SECOND
# Under a smaller group, the plain listing that counting has does about as well.
_SMALLEST_GROUP = 24
# Once the total is known, canonical models are listed only if they cover this part of it already.
_HOPELESS = 30
# The propagator gives up only within fewer.
_EARLY_MODELS = 100_000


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
        self.covered = 0

    def add(self, _: bytes, size: int | None) -> bool:
        """Returns whether an orbit may still be missing."""
        self.orbits += 1
        self.exact &= size is not None
        self.covered += size or 0
        return not self.is_full

    def add_all(self, models: Sequence[tuple[bytes, int | None]]) -> None:
        for model in models:
            self.add(*model)

    @property
    def is_full(self) -> bool:
        return self.exact and self.total is not None and self.covered >= self.total

    def check(self) -> None:
        if self.exact and self.covered != self.total:
            raise InternalError("the orbits' sizes do not add up to the models")


def orbits_under(
    group: ModelGroup, run: Run, totals: Totals, portfolio: Portfolio, is_hard: bool
) -> Task[Quotient]:
    """Listing canonical models wins where models are hard to find, and counting where many."""
    tally, known = Tally(), list[int]()

    def by_canonicity() -> Task[Quotient | None]:
        if group.labelling and ((group.order or 0) < _SMALLEST_GROUP or not group.is_testable):
            return None
        search = canonical_models(group, run, tally.add_all, portfolio)
        search = search if is_hard else _fading(search)

        def is_hopeless() -> bool:
            return bool(known) and _HOPELESS * (tally.covered + (group.order or 1)) < known[0]

        if not (yield from until(search, is_hopeless)):
            return None
        if known and known[0] != tally.covered:
            raise InternalError("the orbits' sizes do not add up to the models")
        totals.engines = {"canonicity": None}
        return Quotient(tally.orbits, tally.covered, group.order or 0, True)

    rivals = [(by_canonicity(), Pace())]
    if group.labelling:
        counting = quotient(group.constraints, totals, group.labelling, known.append)
        rivals.append((counting, _COUNTING_IF_HARD if is_hard else _COUNTING))
    found = yield from first_value(rivals)
    assert found is not None, "counting never gives up"
    return found


def _fading(task: Task[T]) -> Task[T]:
    """Its work counts ever more, until counting has an equal share."""
    spent = 0
    with closing(task):
        while True:
            try:
                spent += (work := next(task))
            except StopIteration as end:
                return end.value  # type: ignore[no-any-return]
            yield int(work * min(1 + spent / _FADING_WORK, 1 / _COUNTING.share))


def representatives(
    group: ModelGroup, run: Run, totals: Totals, first: bytes, take: Take, portfolio: Portfolio
) -> Task[Answer | None]:
    """One model of each orbit, and if the propagator lists them, a refutation of any other."""
    tally, early = Tally(), list[bytes]()

    def taken(models: Sequence[tuple[bytes, int | None]]) -> None:
        early.extend([point for point, _ in models[: _EARLY_MODELS - len(early)]])
        tally.add_all(models)
        take(models)

    is_tried = not group.labelling or run.options.proof or group.is_testable
    if is_tried and (
        refutation := (yield from canonical_models(group, run, taken, portfolio, first))
    ):
        return refutation
    if group.labelling is None or tally.orbits > len(early):
        raise InternalError("the canonicity test has given up too late")
    constraints, labelling, seed = group.constraints, group.labelling, totals.seed
    tally.exact = labelling.complete

    def found(point: bytes, size: int | None) -> bool:
        take([(point, size)])
        return tally.add(point, size)

    merging = Representatives(constraints, labelling, seed, found)
    merging.exclude(early)

    def alongside() -> Task[None]:
        """The total says when the last orbit has come, so short cuts to them then pay."""
        if tally.exact:
            tally.total = yield from totals.count(constraints)
            if labelling.orbit_sizes:
                classes = yield from conjugacy_classes(constraints, labelling, seed)
                yield from merging.search_fixed([element for element, _ in classes])

    def listing() -> Task[bool]:
        yield from merging.search(first)
        while tally.exact and tally.total is None:
            yield MILLISECOND  # it waits for the total, to be checked against it
        return True

    yield from until(
        first_value([(listing(), Pace()), (alongside(), Pace())]), lambda: tally.is_full
    )
    tally.check()
    return None


def quotient(
    constraints: Constraints,
    totals: Totals,
    whole: Labelling | None = None,
    tell_total: Callable[[int], object] = bool,
) -> Task[Quotient]:
    """Copies of one part can trade places, so together their orbits are multisets of its orbits."""
    kinds: dict[bytes, tuple[Constraints, Labelling]] = {}
    copies: Counter[bytes] = Counter()
    unused = len(constraints.shown())
    for part in constraints.components():
        group = whole if whole and part.variables == constraints.variables else labelled(part)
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
    orbits, models = 1 << unused, prod(counts[form] ** copies[form] for form in kinds) << unused
    tell_total(models)
    for form, (part, group) in kinds.items():
        count, sure = yield from _orbits_of(part, group, counts[form], totals)
        orbits *= comb(count + copies[form] - 1, copies[form])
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
