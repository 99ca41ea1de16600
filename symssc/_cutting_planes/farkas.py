"""Farkas certificates: sums of constraints that come to 0 >= 1, in exact integers."""

from __future__ import annotations

from collections.abc import Sequence
from math import gcd

from symssc._cutting_planes.facts import Fact, size_of
from symssc._terms.work import PYTHON_STEP, Task

# Below this share of the largest, a multiplier is the solver's noise.
_NOISE = 1e-11
# Multipliers are first taken for small fractions, which these scales make whole, and then rounded
# ever more finely. Literals lie between 0 and 1, so an error costs only its own size.
_SCALES = (1, 720720, 1 << 44)


def confirmed(facts: Sequence[Fact], multipliers: Sequence[float]) -> Task[Fact | None]:
    """The multipliers are for the constraints each divided by its largest weight."""
    floor = _NOISE * max(map(abs, multipliers), default=0)
    used = [(abs(m), fact) for m, fact in zip(multipliers, facts, strict=True) if abs(m) > floor]
    if not used:
        return None
    # As integers, since weights may be beyond the range of a float.
    units = [max(fact.constraint.weights, default=1) for _, fact in used]
    precision = max(units) << 128
    exact = [
        precision * a // (b * unit)
        for (m, _), unit in zip(used, units, strict=True)
        for a, b in [m.as_integer_ratio()]
    ]
    least = max(1, min(exact))
    for scale in _SCALES:
        factors = [(2 * scale * value + least) // (2 * least) for value in exact]
        common = gcd(*factors) or 1
        total = Fact.total(
            [(f // common, fact) for f, (_, fact) in zip(factors, used, strict=True) if f]
        )
        yield 4 * PYTHON_STEP * size_of(total.premises)
        if total.is_contradiction:
            return total
    return None


def plain_sum(facts: Sequence[Fact], surpluses: Sequence[float]) -> Task[Fact | None]:
    """Most counts take each row once or not at all, and need no LP solver.

    From the sum of all rows, drop those that do not help, the slackest first.
    """
    weights: dict[int, int] = {}  # by variable, so of either sign
    rows = []
    for fact in facts:
        terms = [(abs(x), w if x > 0 else -w) for w, x in fact.constraint.terms]
        for variable, weight in terms:
            weights[variable] = weights.get(variable, 0) + weight
        rows.append((fact, terms, fact.constraint.bound + sum([w for _, w in terms if w < 0])))
    excess = sum(row[2] for row in rows) - sum([w for w in weights.values() if w > 0])
    rows = [rows[i] for i in sorted(range(len(rows)), key=lambda i: -surpluses[i])]
    yield 4 * PYTHON_STEP * size_of(facts)
    while excess <= 0:
        kept = []
        for row in rows:
            _, terms, bound = row
            gain = -bound
            for variable, weight in terms:
                before = weights[variable]
                gain += (before > 0 and before) - (before > weight and before - weight)
            if gain <= 0 or excess > 0:
                kept.append(row)
                continue
            excess += gain
            for variable, weight in terms:
                weights[variable] -= weight
        yield 2 * PYTHON_STEP * size_of(row[0] for row in rows)
        if len(kept) == len(rows):
            return None
        rows = kept
    return Fact.total([(1, row[0]) for row in rows])
