"""One solver for all bounds, which keeps what it has learnt and starts from its last solution.

Each bound has a *guard*, a new literal that says that it holds. The search assumes one guard.
"""

from __future__ import annotations

from functools import partial

from symssc._backends.run import Run
from symssc._proofs.answer import Answer
from symssc._proofs.bounds import Bounds, Gap
from symssc._proofs.linear import Cut
from symssc._proofs.steps import Step, Writer, uses_linear_rules
from symssc._search.lazy_clauses import ENGINE, LazySolver, can_propagate
from symssc._terms.linear import System
from symssc._terms.objective import Cost
from symssc._terms.work import MILLISECOND, PYTHON_STEP, Progress, Task

# A bold step that finds nothing within this work shrinks by this factor.
_BOLD_WORK, _SHRINKING = 60 * MILLISECOND, 4
# A bound is confirmed each time that the work has grown by this factor.
_FIRST_REPORT, _GROWTH = 500 * MILLISECOND, 6


def descent(system: System, bounds: Bounds, run: Run) -> Task[None]:
    cost, top = bounds.cost, system.cnf.variables
    if not can_propagate([*system.linear, cost.below(1).if_true(top + 1)]):
        return
    solver, gap = LazySolver(system, run), Gap(bounds)
    guards: dict[int, int] = {}  # by level
    live: dict[int, int] = {}  # the number in the propagator, by level
    lower, step, due = 0, 0, _FIRST_REPORT
    while lower < bounds.upper:
        upper, known = bounds.upper, max(lower, bounds.lower)
        level = upper - min(step, (upper - known) // 2)
        for old in live.keys() - {upper, level}:
            solver.sums.set_aside(live.pop(old))
            solver.cadical.add([guards[old]]) if old > upper else None
        for new in sorted({upper, level} - live.keys()):
            live[new] = len(solver.linear.constraints)
            solver.linear.add(
                cost.below(new).if_true(guards.setdefault(new, top + len(guards) + 1))
            )
            for literal in bounds.too_dear(new):  # the conflict teaches it the threshold
                solver.linear.solve([guards[new], literal], 1, False)
            yield 5 * PYTHON_STEP * len(cost.literals)
        solver.cadical.add([guards[upper]])
        is_found, end = None, solver.work + _BOLD_WORK
        while is_found is None and solver.work < end:
            is_found = yield from solver.solve([guards[level]])
        if is_found:
            yield from bounds.improve(Answer(ENGINE, solver.cadical.model(top)))
        lower = level if is_found is False else lower
        step = 2 * (upper - min(level, bounds.upper + 1)) + 1 if is_found else step // _SHRINKING
        if gap.has_narrowed(lower):
            yield Progress()
        if lower > bounds.lower and (lower >= bounds.upper or solver.work > due):
            due = _GROWTH * solver.work
            held = [guard for level, guard in guards.items() if level >= lower]
            steps: list[Step] = [uses_linear_rules, partial(_define, cost, dict(guards), lower)]
            yield from bounds.refute(lower, solver.refutation(held)._replace(steps=steps))


def _define(cost: Cost, guards: dict[int, int], lower: int, writer: Writer) -> None:
    """The bound that is refuted makes the guards of all weaker ones true."""
    writer.linear.lasting = [bound := cost.below(lower)]
    for level, guard in guards.items():
        _, backward = writer.linear.define(guard, cost.below(level))
        if level >= lower:
            writer.linear.derive(Cut.total([(1, Cut.known(bound)), (1, Cut.known(backward))]))
