"""Finds rows that cut a fractional point off, for branch and bound."""

from __future__ import annotations

from array import array

import numpy as np

from symssc._cutting_planes.dual_bounds import CostLp, Floats, Integers
from symssc._cutting_planes.facts import Fact
from symssc._cutting_planes.packings import packing_cuts
from symssc._cutting_planes.relaxation import Rows, implications
from symssc._cutting_planes.rounding import rounded_rows, rounded_sums
from symssc._proofs.linear import Cut
from symssc._terms.formula import pack
from symssc._terms.linear import System
from symssc._terms.work import MILLISECOND, PYTHON_STEP, Task, limited

_VIOLATION = 1e-3
# For each kind of cut in one round.
_CUTS_WORK = 60 * MILLISECOND


class Separator:
    def __init__(self, system: System, rows: Rows, lp: CostLp) -> None:
        self._rows, self._lp, self._handed = rows, lp, 0
        implied = pack(implications(system.linear))
        self._clauses = np.frombuffer(system.cnf.packed() + implied, np.int32)
        self._ends = np.flatnonzero(self._clauses == 0)
        self._starts = np.append(0, self._ends + 1)[:-1]

    def start(self) -> Task[None]:
        yield from self._rows.add_exactly_ones()
        yield from self._rows.add_cliques(self._rows.centre, 1 - _VIOLATION)
        if len(self._ends) <= len(self._rows.centre):  # a few at a time would take many rounds
            yield from self._add_clauses(np.arange(len(self._ends)))
        yield from self._hand_over()
        self._lp.start()

    def _add_clauses(self, numbers: Integers) -> Task[None]:
        spans = zip(self._starts[numbers], self._ends[numbers], strict=True)
        self._rows.add(Fact(Cut.clause(self._clauses[start:end].tolist())) for start, end in spans)
        yield 2 * len(self._clauses) + 60 * PYTHON_STEP * len(numbers)

    def _hand_over(self) -> Task[None]:
        fresh, self._handed = self._rows.facts[self._handed :], len(self._rows.facts)
        return self._lp.add(fresh)

    def _cut_off(self, point: Floats) -> Task[bool]:
        yield from self._hand_over()
        return (yield from self._lp.cut_off(point))

    def by_constraints(self, point: Floats, *, cliques: bool) -> Task[bool]:
        """Known rows first, and cliques before the binary clauses that they consist of."""
        if cliques:
            yield from self._rows.add_cliques(array("d", point.tobytes()), 1 + _VIOLATION)
        if (is_cut := (yield from self._cut_off(point))) or not len(self._ends):
            return is_cut
        truth = np.concatenate([[0], point[1:], 1 - point[:0:-1]])
        sums = np.add.reduceat(truth[self._clauses], self._starts)
        violated = np.flatnonzero(sums < 1 - _VIOLATION)
        yield from self._add_clauses(violated)
        return bool(len(violated)) and (yield from self._cut_off(point))

    def by_rounding(self, point: Floats) -> Task[bool]:
        tight, values = self._lp.tight(point), point.tolist()
        given = set(self._rows.given)
        single = rounded_rows([fact for fact in tight if fact in given], values, self._rows.add)
        for cuts in (single, rounded_sums(tight, values, 2, self._rows.add)):
            yield from limited(cuts, _CUTS_WORK)
        yield from packing_cuts(self._rows.given, values, self._rows.add)
        return (yield from self._cut_off(point))
