"""Cuts from all packings of a row that occurs several times, as the capacity of equal bins does.

A row is a knapsack, whose items are its false literals. An LP gives each size of item a value, so
that the mean load of the rows is worth more than any packing. That is the bound of Gilmore and
Gomory. The proof goes through the packings of each row, so they must be few.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from math import comb

import numpy as np
from numpy.typing import NDArray

from symssc._cutting_planes.dual_bounds import MAX_MASS, Floats, Integers
from symssc._cutting_planes.facts import Fact, size_of
from symssc._cutting_planes.lp import simplex
from symssc._proofs.linear import Cut, unguarded
from symssc._proofs.steps import Writer
from symssc._terms.linear import Linear
from symssc._terms.switches import is_on
from symssc._terms.work import MILLISECOND, PYTHON_STEP, Task

_FEWEST_ROWS = 3
# Of all the equal rows together. Each takes two lines of the certificate.
_MOST_PACKINGS = 500_000
_MOST_SIZES = 200
# Most values are fractions with a small denominator, which this makes whole.
_SCALE = 55_440
_MIN_VIOLATION = 1e-3


def packing_cuts(
    facts: Sequence[Fact], point: Sequence[float], add: Callable[[Iterable[Fact]], None]
) -> Task[None]:
    if not is_on("packing cuts"):
        return
    kinds: dict[tuple[tuple[int, ...], int], list[Fact]] = {}
    for fact in facts:
        row = fact.constraint
        kinds.setdefault((tuple(sorted(row.weights)), row.slack), []).append(fact)
    yield PYTHON_STEP * size_of(facts)
    for (weights, capacity), rows in kinds.items():
        items = Counter(weights)
        if len(rows) < _FEWEST_ROWS or not 1 < len(items) <= _MOST_SIZES:
            continue
        if capacity < 0 or sum(weights) >= MAX_MASS:
            continue
        if (full := (yield from _full(items, capacity, _MOST_PACKINGS // len(rows)))) is None:
            continue
        load = dict.fromkeys(items, 0.0)
        for fact in rows:
            for weight, x in fact.constraint.terms:
                load[weight] += (1 - point[x] if x > 0 else point[-x]) / len(rows)
        values = _values(full, mean := np.array(list(load.values())))
        most = int((full @ values).max())
        yield MILLISECOND + 100 * full.size + 5 * PYTHON_STEP * size_of(rows)
        if mean @ values > (1 + _MIN_VIOLATION) * most:
            worth = dict(zip(items, values.tolist(), strict=True))
            add([_cut(fact, worth, most, len(point) - 1) for fact in rows])


def _full(items: Counter[int], capacity: int, limit: int) -> Task[NDArray[np.int16] | None]:
    """How many of each size are in each packing with no room left. None if there are too many."""
    packings = np.zeros((1, len(items)), np.int16)
    room, ways = np.array([capacity]), np.ones(1)
    for at, (size, count) in enumerate(items.items()):
        parts, total = [(packings, room, ways)], ways.sum()
        for taken in range(1, min(count, capacity // size) + 1):
            fits, choices = room >= taken * size, min(comb(count, taken), limit)
            if (total := total + choices * ways[fits].sum()) > limit:
                return None
            (more := packings[fits])[:, at] = taken
            parts.append((more, room[fits] - taken * size, choices * ways[fits]))
        packings, room, ways = map(np.concatenate, zip(*parts, strict=True))
        yield 100 * PYTHON_STEP * len(parts) + packings.size
    can_grow = (packings < list(items.values())) & (room[:, None] >= list(items))
    return packings[~can_grow.any(1)]


def _values(packings: NDArray[np.int16], load: Floats) -> Integers:
    """The LP covers the load with the fewest packings, and the values are its duals."""
    highs, _ = simplex()
    count, (columns, sizes) = len(packings), np.nonzero(packings)
    starts = np.searchsorted(columns, np.arange(count))
    highs.addRows(len(load), load * packings.any(0), np.full(len(load), np.inf), 0, [], [], [])
    ones, entries = np.ones(count), packings[columns, sizes]
    highs.addCols(count, ones, 0 * ones, np.inf * ones, len(sizes), starts, sizes, entries)
    highs.run()
    values = np.rint(_SCALE * np.clip(highs.getSolution().row_dual, 0, 1)).astype(np.int64)
    return values // max(np.gcd.reduce(values), 1)  # type: ignore[no-any-return]


def _cut(fact: Fact, worth: dict[int, int], most: int, variables: int) -> Fact:
    row = fact.constraint
    items = sorted([(size, worth[size], x) for size, x in row.terms if worth[size]], reverse=True)
    cut = Linear.at_most([(value, -x) for _, value, x in items], most)
    return Fact(Cut.known(cut), partial(_write, cut, items, row.slack, variables), [fact])


def _write(
    cut: Linear, items: list[tuple[int, int, int]], capacity: int, variables: int, writer: Writer
) -> None:
    """For each packing, that the cut holds if the row has those items and perhaps later ones."""

    def exclude(
        clause: list[int], later: list[tuple[int, int, int]], room: int, spare: int
    ) -> None:
        later = [item for item in later if item[0] <= room]
        rest, cases = sum([value for _, value, _ in later]), []
        for at, (size, value, literal) in enumerate(later, 1):
            if rest <= spare:
                break
            cases.append([*clause, literal])
            exclude(cases[-1], later[at:], room - size, spare - value)
            rest -= value
        writer.add(clause)
        for case in cases:
            writer.delete(case)

    (holds,) = writer.linear.scratch(1, variables)
    guarded, _ = writer.linear.define(holds, cut)
    exclude([holds], items, capacity, cut.slack)
    writer.linear.derive(unguarded(guarded, holds, cut), cut)
