"""The LP solver. What it returns is a proposal: no answer rests on it.

It looks for the feasible point nearest to a centre. The dual simplex method then touches only the
rows around a shortage, and its points stay fractional, so that they violate few further rows.
"""

from __future__ import annotations

from array import array
from collections.abc import Sequence
from typing import Any, NamedTuple

from symssc._terms.linear import Linear
from symssc._terms.work import MILLISECOND, PYTHON_STEP, Task

IMPORT_WORK = 120 * MILLISECOND
# A call of the solver is to take about this long. Each starts by factorising the basis.
_SLICE = 25 * MILLISECOND
_MIN_ITERATIONS = 50
_OPTIONS: dict[str, Any] = {
    "output_flag": False,
    "threads": 1,
    "solver": "simplex",
    "presolve": "off",  # it would hide the ray
}


def simplex() -> tuple[Any, Any]:
    """An empty solver, and the names of its outcomes."""
    import highspy

    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    for option in _OPTIONS.items():
        highs.setOptionValue(*option)
    return highs, highspy.HighsModelStatus


class Ray(NamedTuple):
    """Multipliers, by row, for the constraints each divided by its largest weight."""

    multipliers: list[float]


class Lp:
    def __init__(self, centre: Sequence[float]) -> None:
        self._highs, self._status = simplex()
        self._centre = centre
        # A variable has two columns: how far it lies above the centre, and how far below.
        self._column: dict[int, int] = {}
        self.rows = 0
        self._size = 0

    def add(self, constraints: Sequence[Linear]) -> Task[None]:
        centre, column = self._centre, self._column
        room: list[float] = []
        lower: list[float] = []
        starts: list[int] = []
        indices: list[int] = []
        values: list[float] = []
        for constraint in constraints:
            unit = max(constraint.weights, default=1)
            short = constraint.bound / unit
            starts.append(len(indices))
            for weight, literal in constraint.terms:
                variable, value = abs(literal), weight / unit
                if (at := column.get(variable)) is None:
                    at = column[variable] = 2 * len(column)
                    room += 1 - centre[variable], centre[variable]
                if literal < 0:
                    short -= value
                    value = -value
                short -= value * centre[variable]
                indices += at, at + 1
                values += value, -value
            lower.append(short)
        count, upper = len(room), [float("inf")] * len(lower)
        self._highs.addCols(count, [1.0] * count, [0.0] * count, room, 0, [], [], [])
        self._highs.addRows(len(lower), lower, upper, len(indices), starts, indices, values)
        self.rows += len(lower)
        self._size += len(indices)
        yield 3 * PYTHON_STEP * len(indices)

    def solve(self) -> Task[array[float] | Ray | None]:
        """A feasible point, or a sum that seems contradictory; None if the solver fails."""
        highs = self._highs
        an_iteration = 2000 + 6 * self.rows + self._size // 4
        highs.setOptionValue(
            "simplex_iteration_limit", max(_MIN_ITERATIONS, _SLICE // an_iteration)
        )
        while True:
            highs.run()
            iterations = max(0, highs.getInfo().simplex_iteration_count)
            yield MILLISECOND // 2 + 20 * self._size + iterations * an_iteration
            status = highs.getModelStatus()
            if status != self._status.kIterationLimit:
                break
        if status == self._status.kInfeasible:
            _, found, ray = highs.getDualRay()
            return Ray(ray.tolist()) if found else None
        if status != self._status.kOptimal:
            return None
        point, moves = array("d", self._centre), highs.getSolution().col_value
        for variable, at in self._column.items():
            point[variable] = min(1.0, max(0.0, point[variable] + moves[at] - moves[at + 1]))
        yield 2 * PYTHON_STEP * len(moves)
        return point
