"""The whole group of a formula, for people."""

from __future__ import annotations

import math
import time
from bisect import bisect
from collections.abc import Sequence
from typing import Any

from symssc._kernel import Cnf, Numbering, detect_symmetry, verified_group
from symssc._optimisation.symmetry import marked
from symssc._proofs.reduction import Reduction
from symssc._symmetry.meanings import structure_of
from symssc._symmetry.nauty import QUICK_VERTICES, small_graph
from symssc._symmetry.part import Parts, may_have_part
from symssc._symmetry.structure import factors_of
from symssc._symmetry.wording import reworded
from symssc._terms.constraints import AtLeast
from symssc._terms.formula import Formula
from symssc._terms.linear import System
from symssc._terms.objective import Cost
from symssc._terms.permutations import cycles
from symssc._terms.results import SymmetryGroup
from symssc._terms.systems import joined
from symssc._terms.work import MILLISECOND, Task, limited
from symssc._xor.elimination import short_xors_as_clauses, sign_symmetries

# After this, and a hundred passes over the formula, a lower bound is reported.
_BUDGET = 4_000 * MILLISECOND
# A symmetric part is sought for so long, and shown if its group is so many times as large.
_PART_WORK, _GAIN = 2_000 * MILLISECOND, 2
_MOST_SIZE = 1_000_000
_MAX_MILLISECONDS = 2**32 - 1  # that the kernel takes


def symmetry_group(
    formula: Formula, seconds: float | None = None, *, part: bool = False
) -> SymmetryGroup:
    """A time limit takes the place of the usual budget."""
    start, (relaxed, cost) = time.monotonic(), formula._relaxed()
    system = relaxed._system()

    def left() -> float | None:
        return seconds and max(seconds - (time.monotonic() - start), 0)

    def look_for_part() -> Task[None]:
        parts = Parts(system, 0)
        for search in parts.searches(formula, tolerances=1):
            strays = yield from search
            if not strays or not (yield from parts.gains(strays)):
                continue
            larger = _own_group(formula, parts.without(strays).system, cost, left())
            if larger.order >= _GAIN * (group.part or group).order:
                group.part, group.strays = larger, _statements(system, strays, formula._numbering)

    group = _own_group(formula, system, cost, seconds)
    is_plain = not formula._xors and system.cnf.variables == formula._cnf.variables
    if part and is_plain and group.exact and system.size <= _MOST_SIZE and may_have_part(system):
        for _ in limited(look_for_part(), _PART_WORK):
            if left() == 0:
                break
    return group


def _statements(system: System, places: list[int], numbering: Numbering) -> list[Any]:
    count, outer = len(system.cnf), numbering.outer
    sums = (system.linear[place - count] for place in places if place >= count)
    clauses = [outer(*system.cnf.clauses(place, place + 1)) for place in places if place < count]
    return [*clauses, *[AtLeast(outer(c.literals), c.bound, c.weights) for c in sums]]


def _own_group(
    formula: Formula, system: System, cost: Cost, seconds: float | None
) -> SymmetryGroup:
    inner = range(1, formula._cnf.variables + 1)
    top = formula.variables if formula._own is None else formula._own
    own = bisect(formula._numbering.outer(inner), top)
    if not formula._xors:
        system = reworded(Reduction.of_system(system)).system
    if cost.weights:
        system = marked(system, cost, own)
    if defined := inner[own:]:  # they stand for products and soft constraints
        system = marked(system, Cost((1,) * len(defined), tuple(defined)))
    group = group_of(system, formula._xors, formula._numbering, seconds, own)
    if system.cnf.variables > own:
        group.generators = [[c for c in each if abs(c[0]) <= top] for each in group.generators]
        group.orbits = [orbit for orbit in group.orbits if orbit[0] <= top]
    return group


def group_of(
    system: System,
    xors: Sequence[Sequence[int]],
    numbering: Numbering,
    seconds: float | None,
    own: int,
) -> SymmetryGroup:
    start, outer = time.monotonic(), numbering.outer
    cnf = _with_xors(system, xors)
    graph = None if xors else small_graph(cnf, QUICK_VERTICES)
    if graph is None:
        known = sign_symmetries(cnf)
        if seconds is None:
            found = detect_symmetry(cnf, _BUDGET + 100 * cnf.size, True, *known)
        else:
            left = min(max(1000 * (seconds - time.monotonic() + start), 0), _MAX_MILLISECONDS)
            found = detect_symmetry(cnf, 2**63, True, *known, milliseconds=int(left))
        group, _, orbit_sizes, exact, _ = found
        order = math.prod(orbit_sizes)
    else:
        group, order, exact = verified_group(cnf, graph.stabiliser()[0]), graph.order(), True
    orbit_of = {v: [v] for v in range(1, cnf.variables + 1)}
    for orbit in group.orbits():
        variables = sorted(set(map(abs, orbit)))
        orbit_of.update(dict.fromkeys(variables, variables))
    result = SymmetryGroup(
        order=order,
        exact=exact,
        generators=[list(map(outer, cycles(generator))) for generator in group.generators()],
        orbits=[outer(orbit) for v, orbit in orbit_of.items() if v == orbit[0]],
        method="kernel" if graph is None else "pynauty",
    )
    if exact:
        result.structure = structure_of(group, factors_of(group), range(1, own + 1), order, outer)
    return result


def _with_xors(system: System, xors: Sequence[Sequence[int]]) -> Cnf:
    if not xors:
        return joined(system)
    system, long = short_xors_as_clauses(system, xors)
    return joined(system).with_xors(long)
