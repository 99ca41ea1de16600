"""The number of models: the product over independent parts, each by the first method to end."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from math import prod

from symssc._backends.run import Run
from symssc._kernel import Constraints, from_form
from symssc._model_counting.classes import Classes, Part
from symssc._model_counting.ganak import ganak
from symssc._model_counting.listing import Lister
from symssc._model_counting.problem import Count
from symssc._scheduling.pool import Pool
from symssc._scheduling.turns import Pace, first_value
from symssc._terms.work import MILLISECOND, PYTHON_STEP, Task
from symssc._xor.elimination import Span

# A part is symmetric if its literals' orbits have this many members on average. Below that,
# merging saves less than labelling costs.
_SYMMETRIC_ORBIT = 4
# The shares of listing and of Ganak, where classes have 1, and how long classes go alone.
_IF_SYMMETRIC = (1 / 8, 1 / 4, 500 * MILLISECOND)
_OTHERWISE = (1 / 2, 8, 20 * MILLISECOND)
# Listing wins where models are few and hard to find. Past this many it will not.
_MOST_LISTED = 100_000


class Totals:
    """Counts formulas for one run, and notes which methods have answered."""

    def __init__(self, run: Run, engine: str) -> None:
        pool = Pool(None, run.options.jobs, run.scheduler)
        run.resources.callback(pool.close)
        self.classes = Classes(pool)
        self.engines: dict[str, None] = {}
        self.seed = run.options.seed
        self._engine = engine

    def count(self, constraints: Constraints) -> Task[int]:
        products, _, work = constraints.factorise()
        yield work + 20 * PYTHON_STEP
        if not products:
            return 0
        [(factors, doublings, parts)] = products
        total = prod(factor**copies for factor, copies in Counter(factors).items()) << doublings
        for part, copies in sorted(Counter(parts).items()):
            count = yield from self._count_part(part)
            self.engines[count.engine] = None
            total *= count.value**copies
            if not total:
                break
        return total

    def _count_part(self, part: Part) -> Task[Count]:
        variables, form, leaders = part
        constraints = from_form(form)
        orbits = len(set(memoryview(leaders).cast("I"))) - 1 if leaders else 2 * variables
        symmetric = 2 * variables >= _SYMMETRIC_ORBIT * orbits
        listing_share, ganak_share, delay = _IF_SYMMETRIC if symmetric else _OTHERWISE
        rivals = [
            (_by_elimination(constraints), Pace()),
            (self._by_classes(part), Pace()),
            (_by_listing(constraints, self.seed), Pace(listing_share, wait=delay / 4)),
        ]
        if self._engine == "auto":
            rivals.append((ganak(constraints, self.seed), Pace(ganak_share, wait=delay)))
        count = yield from first_value(rivals)
        assert count is not None, "classes never give up"
        return count

    def _by_classes(self, part: Part) -> Task[Count | None]:
        return Count((yield from self.classes.count(part)), "classes")


def _by_listing(constraints: Constraints, seed: int) -> Task[Count | None]:
    lister = Lister(constraints, seed)
    count = 0
    while points := (yield from lister.some(_MOST_LISTED)):
        count += len(points)
        if count > _MOST_LISTED:
            return None
    return Count(count, "listing")


def _by_elimination(constraints: Constraints) -> Task[Count | None]:
    """For XORs alone."""
    variables = constraints.variables
    if len(constraints.shown()) < variables:
        return None
    clauses, at_most_ones, linear, xors = constraints.listed()
    if clauses or at_most_ones or linear:
        return None
    span = Span()
    for xor in xors:
        before = span.operations
        span.add(_row(xor))
        yield PYTHON_STEP * (len(xor) + span.operations - before)
    is_contradictory = not span.reduce(1)[0]
    return Count(0 if is_contradictory else 2 ** (variables - len(span.rows())), "elimination")


def _row(xor: Sequence[int]) -> int:
    """A bit for each variable, and bit 0 for the parity."""
    return sum(1 << abs(x) for x in xor) | (1 + sum(x < 0 for x in xor)) % 2
