"""The problem of a run, and its bounds. None of them moves before it is confirmed."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import ExitStack
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

from symssc._backends.run import Run
from symssc._encodings.xors import without_xors
from symssc._optimisation.symmetry import with_ordered_twins
from symssc._optimisation.table import for_any_solution, under_a_bound
from symssc._optimisation.tightening import ladder
from symssc._portfolio.confirmation import confirmed
from symssc._portfolio.inducting import Inductions
from symssc._portfolio.table import Table, table_for
from symssc._proofs.answer import Answer
from symssc._proofs.bounds import Bounds
from symssc._proofs.reduction import Reduction
from symssc._terms.errors import InternalError
from symssc._terms.objective import Objective
from symssc._terms.work import PYTHON_STEP, Task

if TYPE_CHECKING:
    from symssc._encodings.clauses import Kept
    from symssc._optimisation.recovery import KeptRecovery


class Problem(Bounds):
    """The searches all go on from `start`, in which the soft clauses are relaxed."""

    def __init__(self, run: Run) -> None:
        self.run = run
        self.is_symmetric = False  # amply, under some bound
        self._objective = run.formula._objective or Objective()
        self._relaxed, cost = run.formula._relaxed()
        self.start = with_ordered_twins(without_xors(self._relaxed), cost)
        self._encodings: Kept = {}
        self._inductions = Inductions(run)
        self._size = self.start.system.size
        self._held = run.resources.enter_context(ExitStack())  # what the refutation needs
        super().__init__(cost)
        self.ladder = ladder(self.start.cnf, cost)
        self.refutation = self.refutation._replace(is_confirmed=run.options.check)

    @property
    def relaxed_clauses(self) -> list[list[int]]:
        return self._relaxed._cnf.clauses(len(self.run.formula._cnf), len(self._relaxed._cnf))

    def value(self, level: int) -> int:
        return self._objective.sign * (self.cost.least + self.cost.unit * level)

    def level(self, model: bytes) -> int:
        """By the input itself, since a model may pay for a soft clause that it satisfies."""
        return self.cost.level(self._objective.cost(model))

    def improve(self, solution: Answer) -> Task[bool]:
        assert solution.model is not None
        solution = solution._replace(model=solution.model[: self.run.formula._cnf.variables + 1])
        if not solution.is_confirmed:
            solution = confirmed(solution, self.run)
        if is_better := (yield from super().improve(solution)):
            if self.upper < self.lower:
                raise InternalError("a solution is better than the proved bound")
            self.run.notify("solution", (solution, self.value(self.upper)))
        yield 2 * PYTHON_STEP * (self._size + len(self._objective.soft))
        return is_better

    def asking(self, level: int) -> Run:
        """The run that decides whether a solution is below the level. The caller closes it."""

        def notify(kind: str, value: Any) -> None:
            self.is_symmetric |= kind == "symmetric"
            if kind in ("warning", "trace", "symmetric"):
                self.run.notify(kind, value)
            elif kind == "verbose":
                self.run.say(f"better than {self.value(level)}: {value}")

        formula = self._relaxed._with(self._relaxed._cnf, [self.cost.below(level)])
        return self.run._replace(formula=formula, notify=notify, resources=ExitStack())

    def table(self, level: int) -> Table:
        def confirm(answer: Answer, run: Run) -> Answer:
            """Recovery's proof takes seconds, and a bold bound's refutation only steers."""
            is_hint = answer.model is None and answer.is_recovered and level < self.upper
            return answer if is_hint else confirmed(answer, run)

        rows = list(under_a_bound(table_for(self.run).rows))
        recoveries = partial(self._recoveries, level)
        return Table(
            rows,
            confirm,
            lambda: level == self.upper,
            self._encodings,
            recoveries,
            self._inductions,
        )

    def asking_for_any(self) -> tuple[Reduction, Run, Table]:
        """A refutation then holds for the input itself, without soft clauses or a bound."""
        run, table = self.run, Table(for_any_solution(table_for(self.run).rows))
        if self._relaxed._cnf.variables > run.formula._cnf.variables:
            return without_xors(run.formula), run, table
        return self.start, run, table._replace(recoveries=partial(self._recoveries, self.upper))

    def _recoveries(self, level: int, on_progress: Callable[[float], object]) -> Iterator[Any]:
        return self._recovery.below(level, on_progress)

    @cached_property
    def _recovery(self) -> KeptRecovery:
        from symssc._optimisation.recovery import KeptRecovery

        return KeptRecovery(self.start.system, self.cost, self.run.options.seed)

    def refute(self, level: int, refutation: Answer) -> Task[None]:
        if level > self.lower:
            run = self.asking(level)
            with run.resources:
                self.keep(level, confirmed(self.start.lift(refutation), run), run)
            yield 5 * PYTHON_STEP * self._size

    def keep(self, level: int, refutation: Answer, run: Run) -> None:
        """A confirmed refutation. Its run's files stay open for the certificate."""
        if level > self.upper:
            raise InternalError("a solution is better than the proved bound")
        if level > self.lower:
            self._held.close()
            self._held.push(run.resources.pop_all())
            self.lower, self.refutation = level, refutation
            if not self.have_met:  # that is told with the certificate
                self.run.notify("bound", self.value(level))
