"""Asks the portfolio whether a solution is below a bound, which is one more constraint to it.

Simplification and the search for symmetry start from there, since a bound can restore a symmetry
that the objective lacks.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import closing

from symssc._backends.run import Run
from symssc._optimisation.problem import Problem
from symssc._optimisation.tightening import with_definitions, with_failed_literals
from symssc._portfolio.table import Table
from symssc._proofs.answer import Search
from symssc._proofs.reduction import Reduction
from symssc._terms.formula import constrained
from symssc._terms.work import MILLISECOND, Progress, Task

Decide = Callable[[Reduction, Run, Table], Search]

# A bold bound gets this long, and this many passes over the formula, before a nearer one is tried.
_BOLD_WORK, _BOLD_PASSES = 300 * MILLISECOND, 3000
# The first step is this part of the gap, and each failure leaves this part of the step.
_SHRINKING = 4


class Probes:
    """A bold probe whose bound becomes the tightest goes on where it is."""

    def __init__(self, problem: Problem, decide: Decide) -> None:
        self._problem, self._decide = problem, decide
        self._open: dict[int, Task[None]] = {}
        self._start = with_definitions(problem.start, problem.relaxed_clauses)
        self._budget = _BOLD_WORK + _BOLD_PASSES * problem.start.system.size
        self._attempted: list[int] = []
        self._hint = 0  # a bound that was too dear to confirm: recovery's proof takes seconds

    def tightest(self) -> Task[None]:
        """Only a refutation just below the best solution proves that optimal."""
        while True:
            if (yield from self._turn(self._problem.upper)):
                step = 1
                while self._gap > 1 and (yield from self._attempt(self._down(step), self._budget)):
                    step = 2 * step + 1

    def bold(self) -> Task[None]:
        """Steps down from the best solution, then up from the bound, and again for longer."""
        budget = self._budget
        while self._gap > 1:
            step = max(1, self._gap // _SHRINKING)
            while step and self._gap > 1:
                is_found = yield from self._attempt(self._down(step), budget)
                step = min(2 * step if is_found else step // _SHRINKING, self._gap)
            step = 1
            while self._gap > 1:
                level = self._lower + min(step, self._gap // 2)
                if (yield from self._attempt(level, budget)) is None:
                    break
                step *= 2
            budget *= 2

    @property
    def _gap(self) -> int:
        return self._problem.upper - self._lower

    @property
    def _lower(self) -> int:
        return max(self._problem.lower, self._hint)

    def _down(self, step: int) -> int:
        return self._problem.upper - min(step, self._gap // 2)

    def _attempt(self, level: int, budget: int) -> Task[bool | None]:
        """Whether a solution is below the level, if that comes out in time."""
        problem = self._problem
        self._attempted.append(level)
        while budget > 0 and self._lower < level < problem.upper:
            for work in self._turn(level):
                budget -= work
                yield work
        self._attempted.remove(level)
        return True if problem.upper <= level else False if self._lower >= level else None

    def _turn(self, level: int) -> Task[bool]:
        """Whether it has found a better solution."""
        for other in self._open.keys() - {self._problem.upper, *self._attempted}:
            self._open.pop(other).close()
        if level not in self._open:
            self._open[level] = self._probe(level)
        before = self._problem.upper
        if (work := next(self._open[level], None)) is None:
            del self._open[level]
        is_better = self._problem.upper < before
        yield Progress(work or 0) if is_better else int(work or 0)
        return is_better

    def _probe(self, level: int) -> Task[None]:
        problem = self._problem
        run = problem.asking(level)
        if level < problem.upper:  # the other cores are for the bound that matters most
            run = run._replace(options=run.options._replace(jobs=1), scheduler=None)
        with run.resources:
            cnf, linear = constrained(self._start.system, [problem.cost.below(level)])
            start = self._start.then(cnf, [], linear=linear)
            dear = [*problem.too_dear(level), *problem.cost.literals]
            start = yield from with_failed_literals(start, dear)
            with closing(self._decide(start, run, problem.table(level))) as search:
                answer = yield from search
            run.say("there is no solution" if answer.model is None else "there is a solution")
            if answer.model is None:
                self._hint = max(self._hint, level)
                if answer.is_confirmed or not run.options.check:
                    problem.keep(level, answer, run)
                return
        yield from problem.improve(answer)

    def close(self) -> None:
        for probe in self._open.values():
            probe.close()
