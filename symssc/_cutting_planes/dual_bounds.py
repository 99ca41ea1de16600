"""Bounds on a cost from the LP solver's dual solutions, made exact (Neumaier and Shcherbina).

Any multipliers give a valid sum, so they are rounded, and all else is integer arithmetic.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from symssc._cutting_planes.facts import Fact
from symssc._cutting_planes.lp import simplex
from symssc._proofs.linear import Cut
from symssc._terms.linear import Linear
from symssc._terms.objective import Cost
from symssc._terms.work import MILLISECOND, PYTHON_STEP, Task

Integers = NDArray[np.int64]
Floats = NDArray[np.float64]

# The weights of a row or of the cost add up to less, which leaves room for the multipliers.
MAX_MASS = 1 << 40
_MAX_TOTAL = 2.0**60
# Rounding the multipliers loses at most this part of a level.
_LOSS = 1e-4
_SLICE = 25 * MILLISECOND
# Both in units of a row's largest weight.
_TOLERANCE, _NEARLY = 1e-5, 0.3
# The solver gets at least so many rows at once, and keeps one that is idle for so many solutions.
_FEWEST_ROWS, _PATIENCE = 100, 10


class Sum(NamedTuple):
    """Multiples of some rows, and of the constraint that the level is below a bound."""

    rows: Integers
    factors: Integers
    scale: int  # of that constraint; 0 if the rows alone are contradictory


class CostLp:
    """A column for each variable, after an unused one. Rows and cost are over variables."""

    def __init__(self, variables: int, cost: Cost) -> None:
        self.facts: list[Fact] = []
        self._cost, self._columns = cost, variables + 1
        self._highs, self._status = simplex()
        self._costs = np.zeros(self._columns, np.int64)
        columns, weights = _over_variables(cost.weights, cost.literals)
        self._costs[columns], self._constant = weights, -int(weights[weights < 0].sum())
        self._lower, self._upper = np.zeros(self._columns), np.ones(self._columns)
        self._highs.addCols(self._columns, self._costs, self._lower, self._upper, 0, [], [], [])
        self._highs.changeObjectiveOffset(self._constant)
        # By entry, and by row.
        self._row = self._column = self._weight = np.zeros(0, np.int64)
        self._bound = self._unit = self._mass = self._length = np.zeros(0, np.int64)
        # The rows that the solver has, and for how many solutions each has not mattered.
        self._active = self._idle = np.zeros(0, np.int64)
        self._value = 0.0

    def add(self, facts: Sequence[Fact]) -> Task[None]:
        """Those that are small enough. The solver gets them once a point violates them."""
        facts = [f for f in facts if 0 < f.constraint.bound <= sum(f.constraint.weights) < MAX_MASS]
        if not facts:
            return
        rows = [fact.constraint for fact in facts]
        lengths = [len(row.weights) for row in rows]
        starts = np.cumsum([0, *lengths[:-1]])
        columns, weights = _over_variables(
            [w for row in rows for w in row.weights], [x for row in rows for x in row.literals]
        )
        bounds = [row.bound for row in rows] + np.add.reduceat(np.minimum(weights, 0), starts)
        self._row = np.append(self._row, np.repeat(np.arange(len(rows)) + len(self.facts), lengths))
        self._column = np.append(self._column, columns)
        self._weight = np.append(self._weight, weights)
        self._bound, self._length = np.append(self._bound, bounds), np.append(self._length, lengths)
        self._unit = np.append(self._unit, np.maximum.reduceat(abs(weights), starts))
        self._mass = np.append(self._mass, np.add.reduceat(abs(weights), starts))
        self.facts += facts
        yield MILLISECOND // 5 + len(self._row) + PYTHON_STEP * (len(weights) + 10 * len(rows))

    def _surplus(self, point: Floats) -> Floats:
        sums = np.bincount(self._row, self._weight * point[self._column], len(self.facts))
        return np.asarray((sums - self._bound) / self._unit)

    def cut_off(self, point: Floats) -> Task[bool]:
        """Whether the point violates rows. The solver gets the deepest, and loses idle ones."""
        surplus = self._surplus(point)
        depth = surplus * self._unit / np.sqrt(self._mass * self._unit.astype(float))
        surplus[self._active] = np.maximum(surplus[self._active], 0)
        violated = np.flatnonzero(surplus < -_TOLERANCE)
        most = max(_FEWEST_ROWS, self._columns // 2)
        new = np.sort(violated[np.argsort(depth[violated], kind="stable")[:most]])
        is_idle = (self._idle > _PATIENCE) & (surplus[self._active] > _TOLERANCE)
        yield MILLISECOND // 20 + 2 * len(self._row) + 10 * len(self.facts)
        if 8 * is_idle.sum() > len(is_idle) + _FEWEST_ROWS:
            self._highs.deleteRows(is_idle.sum(), np.flatnonzero(is_idle))
            self._active, self._idle = self._active[~is_idle], self._idle[~is_idle]
        self._activate(new)
        return bool(len(new))

    def start(self) -> None:
        """With all rows so far, if they are few."""
        if len(self.facts) <= _FEWEST_ROWS + self._columns:
            self._activate(np.arange(len(self.facts)))

    def _activate(self, rows: Integers) -> None:
        if len(rows):
            entries = np.isin(self._row, rows)
            values = self._weight[entries] / self._unit[self._row[entries]]
            starts = np.cumsum(self._length[rows]) - self._length[rows]
            sides = self._bound[rows] / self._unit[rows], np.full(len(rows), np.inf)
            self._highs.addRows(
                len(rows), *sides, len(values), starts, self._column[entries], values
            )
            self._active, self._idle = (
                np.append(self._active, rows),
                np.append(self._idle, 0 * rows),
            )

    def tight(self, point: Floats) -> list[Fact]:
        is_tight = self._surplus(point)[self._active] < _NEARLY
        return [self.facts[row] for row in self._active[is_tight].tolist()]

    def fix(self, true: Integers) -> None:
        """Just these literals."""
        lower, upper = np.zeros(self._columns), np.ones(self._columns)
        self.fixed, upper[0] = true, 0
        lower[true[true > 0]], upper[-true[true < 0]] = 1, 0
        changed = np.flatnonzero((lower != self._lower) | (upper != self._upper))
        self._highs.changeColsBounds(len(changed), changed, lower[changed], upper[changed])
        self._lower, self._upper = lower, upper

    @property
    def free(self) -> NDArray[np.bool_]:
        return np.asarray(self._lower < self._upper)

    def solve(self, most_iterations: float = np.inf) -> Task[float]:
        """The level that the solver has reached; infinite if it finds no point."""
        highs, rows, entries = self._highs, len(self._active), self._highs.getNumNz()
        an_iteration = 2500 + 12 * rows + self._columns + entries // 2
        each = int(min(most_iterations, max(50, _SLICE // an_iteration)))
        highs.setOptionValue("simplex_iteration_limit", each)
        while True:
            highs.run()
            iterations = max(0, highs.getInfoValue("simplex_iteration_count")[1])
            yield 60_000 + 70 * (rows + self._columns) + 6 * entries + iterations * an_iteration
            status = highs.getModelStatus()
            most_iterations -= each
            if status != self._status.kIterationLimit or most_iterations <= 0:
                break
        return np.inf if status == self._status.kInfeasible else float(highs.getObjectiveValue())

    def proposal(self) -> tuple[Floats | None, Sum | None]:
        """After `solve`: the optimum if there is one, and the sum that seems to bound it."""
        highs = self._highs
        if highs.getModelStatus() == self._status.kInfeasible:
            _, found, ray = highs.getDualRay()
            top = abs(ray).max(initial=0)
            return None, self._rounded(abs(ray) / top, 0) if found and 0 < top < np.inf else None
        if highs.getModelStatus() != self._status.kOptimal:
            return None, None
        solution, before, self._value = highs.getSolution(), self._value, highs.getObjectiveValue()
        self._idle = self._idle + (abs(self._value - before) > _TOLERANCE)  # or rows would cycle
        point = np.clip(solution.col_value, self._lower, self._upper)
        return point, self._rounded(np.array(solution.row_dual), 1)

    def _rounded(self, duals: Floats, of_cost: int) -> Sum | None:
        rows = self._active[is_used := duals > 1e-11]
        self._idle[is_used] = 0
        factors, mass = duals[is_used] / self._unit[rows], self._mass[rows].astype(float)
        total = 2 * (factors @ mass + sum(self._cost.weights) + 1)
        scale = int(min((mass.sum() + 1) / _LOSS * (1 if of_cost else 1e3), _MAX_TOTAL / total))
        whole = np.floor(scale * factors + 0.5).astype(np.int64)
        return Sum(rows[whole > 0], whole[whole > 0], scale * of_cost) if scale else None

    def _total(self, total: Sum, level: int) -> tuple[Integers, int]:
        """Each variable's weight, and the bound."""
        factors = np.zeros(len(self.facts), np.int64)
        factors[total.rows] = total.factors
        weights = -total.scale * self._costs
        np.add.at(weights, self._column, factors[self._row] * self._weight)
        return weights, int(factors @ self._bound) - total.scale * (level - 1 - self._constant)

    def consequences(self, total: Sum, level: int) -> tuple[int, list[int]]:
        """With the fixed literals true: the least level, and what holds below the given one."""
        weights, bound = self._total(total, level)
        slack = int(weights @ np.where(weights > 0, self._upper, self._lower).astype(np.int64))
        slack -= bound
        if slack < 0 or not total.scale:
            return level * (slack < 0), []
        forced = np.flatnonzero((abs(weights) > slack) & self.free)
        return level - 1 - slack // total.scale, (forced * np.sign(weights[forced])).tolist()

    def cut(self, total: Sum, level: int) -> Cut:
        weights, bound = self._total(total, level)
        held = np.flatnonzero(weights)
        weights = weights[held]
        constraint = Linear(
            tuple(abs(weights).tolist()),
            tuple((held * np.sign(weights)).tolist()),
            bound - int(weights[weights < 0].sum()),
        )
        rows = (self.facts[row].cut for row in total.rows.tolist())
        multiples = [*zip(total.factors.tolist(), rows, strict=True)]
        if total.scale and self._cost.weights:
            multiples.append((total.scale, Cut.known(self._cost.below(level))))
        return Cut.total(multiples, constraint)


def _over_variables(weights: Sequence[int], literals: Sequence[int]) -> tuple[Integers, Integers]:
    signed = np.array(literals, np.int64)
    return abs(signed), np.array(weights, np.int64) * np.sign(signed)
