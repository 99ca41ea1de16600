"""One call of `solve`: the portfolio on the translation, and CP-SAT on the model beside it.

This process translates, and watches both. It verifies their solutions against the model, hands
CP-SAT's to the portfolio, and shares out the time.
"""

from __future__ import annotations

import io
import math
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from functools import partial
from typing import Any, NamedTuple, cast

from cpmpy.exceptions import IncompleteFunctionError

import symssc
from symssc._api.calls import watched
from symssc._files.output import scratch_file
from symssc._optimisation.proposals import PROPOSAL
from symssc._scheduling.beside import Beside
from symssc._scheduling.child import LimitReached
from symssc._scheduling.supervisor import Supervisor
from symssc._terms.errors import InternalError
from symssc._terms.formula import as_formula
from symssc._terms.options import TARGET_REACHED, job_count, require_seed
from symssc.cpmpy import _cp_sat
from symssc.cpmpy._model import Model, TooLargeError, Translation, Values
from symssc.cpmpy._opb import opb_lines

ENGINE = "cp-sat"
# Most small models are done by then, and one seed then gives one solution.
_HEAD_START = 0.2
# CP-SAT's part of one core, before and after the portfolio has found ample symmetry.
_SHARE, _SHARE_BESIDE_SYMMETRY = 0.7, 0.22
# Each change of turn costs both sides their caches.
_SHORTEST_TURN, _LONGEST_TURN = 0.05, 0.5
# A translation with so many values starts again when a solution has ruled out half of them.
_WIDE = 15_000


class Solution(NamedTuple):
    values: Values
    cost: int  # 0 without an objective
    engine: str | None


class _Settled(BaseException):
    """There is no more for the portfolio to do."""


class _Narrowed(BaseException):
    """A solution's cost rules out so many values that the translation starts again."""


class Race:
    """Afterwards `best` and `result` say how it went, even if it has ended in an exception."""

    def __init__(
        self, model: Model, assumptions: Sequence[Any], hint: Values, options: dict[str, Any]
    ) -> None:
        self._model, self._assumptions, self._hint = model, assumptions, hint
        self._options = options = dict(options)
        self._display: Callable[[], object] | None = options.pop("display", None)
        self._wants_rival = options.pop("cp_sat", True) and options.get("engine", "auto") == "auto"
        self._only_proposes = options.get("proof") is not None or bool(options.get("core"))
        if (target := options.get("target")) is not None and model.goal:
            options["target"] = model.goal.cost_of(target)
        jobs = job_count(options.get("jobs", 1))
        self._workers = jobs // 2 * self._wants_rival
        options["jobs"] = jobs - self._workers
        self._supervisor = Supervisor(
            options.get("timeout"), options.get("memory_limit"), self._poll
        )
        self.best: Solution | None = None
        self.result, self.core = symssc.Result(), list[Any]()
        self._warnings: list[str] = []
        self._translated, self._translation = model, cast(Translation | None, None)
        self._width = 0  # of the former, if a solution may yet narrow it
        self._looked_at, self._next_look = cast(Solution | None, None), 0.0
        self._ours: symssc.Result | None = None  # with the portfolio's latest solution
        self._rival: Beside | None = None
        self._share, self._owed, self._then = _SHARE, 0.0, 0.0
        self._bound, self._is_trusted = -math.inf, False  # CP-SAT's
        self._theirs = math.inf  # the cost of its best solution
        self._stack = ExitStack()

    def run(self) -> None:
        try:
            with self._stack, suppress(_Settled):
                self._proposals = self._stack.enter_context(scratch_file())
                self._supervisor.proposals = self._proposals.fileno()
                self._race()
        except LimitReached as limit:
            self.result.reason = str(limit)
        except BaseException as fault:
            self.result = getattr(fault, "result", self.result)
            self.result.optimal = False
            raise
        finally:
            self._conclude()

    def _race(self) -> None:
        variables = self._model.variables(self._assumptions)
        if self._hint and all(variable.name in self._hint for variable in variables):
            self._offer(self._hint, "hint")
            self._settle_if_done()
        may_narrow = self._model.goal and not self._only_proposes
        if may_narrow and sum(min(v.ub - v.lb, _WIDE) for v in variables) > _WIDE:
            self._width = self._model.width()
        while True:
            with suppress(_Narrowed):
                if self._by_portfolio():
                    return
                break
        self._width = 0
        self.result, self._ours, self._share = symssc.Result(), None, 1
        while self._wants_rival:
            self._supervisor.attend()
            time.sleep(0.005)
        if self.best is None:
            self._model.translation(self._assumptions)  # which says why nobody can solve it

    def _by_portfolio(self) -> bool:
        """Returns whether it has an answer that stands."""
        self._translation = None
        self._proposals.truncate(self._proposals.seek(0))
        try:
            translation = self._translated.translation(self._assumptions, self._supervisor.attend)
        except TooLargeError:
            if not self._wants_rival:
                raise
            return False
        self._translation = translation
        self._propose(self.best.values if self.best else self._hint)
        translator, costs = translation.translator, translation.costs
        assumed = {
            translator.formula.literal(translator.condition(a)): a for a in self._assumptions
        }
        options = self._options | {"assumptions": list(assumed) or None}
        if options.get("proof") is None:
            formula = as_formula(translation.statements(), costs)
        else:  # it numbers the constraints as the file does
            text = "".join(opb_lines(translation, is_explained=False))
            formula = symssc.read_dimacs(io.StringIO(text))
        translation.give_kinds(formula)
        call = symssc.solve if costs is None else symssc.minimize
        self.result = result = watched(call, formula, options, self._supervisor, self._listen)
        self.core = [assumed[literal] for literal in result.failed_assumptions or ()]
        self._ours = result if result.model is not None else self._ours
        lower = math.inf if result.status == "UNSAT" else result.bound
        if self.best is not None and lower is not None and self.best.cost < lower:
            self._warnings.append(
                "a verified solution overrules a refutation by symssc's portfolio"
            )
            return False
        return True

    def _listen(self, kind: str, value: Any) -> None:
        if kind == "symmetric" and self._share < 1:
            self._owed -= (self._share - _SHARE_BESIDE_SYMMETRY) * self._then * (not self._workers)
            self._share = _SHARE_BESIDE_SYMMETRY
        elif kind == "bounds":
            self.result.bound = value.get("bound", self.result.bound)
            if "_model" in value:
                self._ours = symssc.Result()
                vars(self._ours).update(value)
            is_met = self._ours and (self._ours.objective or 0) <= self._bound
            if self._display or is_met or self._width > _WIDE:
                self._take_ours()
                self._settle_if_done()

    def _narrow(self) -> None:
        """Looking takes a pass over the model, so it gets a tenth of the time at most."""
        start, best = self._supervisor.seconds(), self.best
        if self._width > _WIDE and best and best is not self._looked_at and start > self._next_look:
            narrower, self._looked_at = self._model.within(best.cost), best
            if 2 * (width := narrower.width()) < self._width:
                self._take_ours()
                self._translated, self._width = narrower, width
                raise _Narrowed
            self._next_look = start + 10 * (self._supervisor.seconds() - start)

    def _take_ours(self) -> None:
        """Only when it is needed, since a verification can take longer than a better solution."""
        ours, self._ours = self._ours, None
        if ours is not None and ours.model is not None and self._translation:
            values = self._translation.values(ours.model)
            if (fault := self._offer(values, ours.engine, ours.objective or 0)) is not None:
                self.best = None
                raise InternalError(f"a solution of the translation violates {fault}")

    def _offer(self, values: Values, engine: str | None, claimed: int | None = None) -> Any:
        """Returns what it violates, or None."""
        if (fault := self._model.fault(values, self._assumptions)) is not None:
            return fault
        try:
            cost = self._model.cost() if self._model.goal else 0
        except (ZeroDivisionError, IncompleteFunctionError):
            return "its objective's domain"
        if (cost := claimed if cost is None else cost) is not None and (
            self.best is None or cost < self.best.cost
        ):
            self.best = Solution(values, cost, engine)
            if self._display:
                self._display()
        return None

    def _propose(self, values: Values) -> None:
        if self._translation and self._model.goal and values:
            self._proposals.write(
                f"{' '.join(map(str, self._translation.cube(values)))}\n".encode()
            )
            self._proposals.flush()

    def _poll(self, worker: int | None) -> int | None:
        """Gives CP-SAT the time that it is owed. Returns its process."""
        now = self._supervisor.seconds()
        self._owed += self._share * (now - self._then)
        self._then = now
        self._narrow()
        is_waiting = now < _HEAD_START and self._share < 1
        if (
            not self._wants_rival
            or is_waiting
            or (self._owed < _SHORTEST_TURN and not self._workers)
        ):
            return self._rival.child.pid if self._rival else None
        rival = self._rival = self._rival or self._started()
        with rival.turn(worker):
            due = min(
                self._owed / max(1 - self._share, 0.01), _LONGEST_TURN, self._supervisor.left()
            )
            self._hear(rival.events(0 if self._workers else due))
        self._owed -= self._supervisor.seconds() - now
        self._settle_if_done()
        return rival.child.pid

    def _started(self) -> Beside:
        model, seed = self._model, require_seed(self._options.get("seed", 0))
        self._take_ours()
        hint = self.best.values if self.best else self._hint
        given = model.constraints, model.variables(self._assumptions), model.goal, self._assumptions
        question = _cp_sat.Question(*given, hint, max(self._workers, 1), seed)
        rival = Beside(partial(_cp_sat.search, question), not self._workers)
        self._stack.callback(rival.close)
        self._is_trusted = not self._only_proposes and _cp_sat.is_trusted(question)
        return rival

    def _hear(self, events: list[tuple[str, Any]]) -> None:
        news, before = dict(events), self.best
        is_right = "solution" not in news or self._offer(news["solution"], ENGINE) is None
        if self.best is not before and self.best is not None:
            self._propose(self.best.values)
        self._is_trusted &= is_right
        if "solution" in news and is_right:
            self._is_trusted &= not self._model.goal or self._model.cost() is not None
            self._theirs = self._model.cost() or 0
        self._bound = max(self._bound, news.get("bound", self._bound))
        is_done, core = news.get("result", (False, ()))
        if is_done:
            self._bound, self.core = self._theirs, [self._assumptions[i] for i in core]
        self._wants_rival = "result" not in news and "error" not in news
        if not self._is_trusted:
            self._bound = -math.inf
        elif self._ours and (self._ours.objective or 0) <= self._bound:
            self._take_ours()

    def _settle_if_done(self) -> None:
        cost = math.inf if self.best is None else self.best.cost
        if cost < self._bound:
            self._warnings.append("a verified solution overrules a refutation by CP-SAT")
            self._bound, self._is_trusted = -math.inf, False
        is_found = self.best is not None and self._model.goal is None
        if is_found or cost == self._bound:
            self.result = result = symssc.Result()
            result.engine = self.best.engine if self.best and is_found else ENGINE
            result.status, result.checked = "SAT" if self.best else "UNSAT", True
            result.optimal = bool(self.best and self._model.goal)
            raise _Settled
        if (target := self._options.get("target")) is not None and cost <= target:
            raise LimitReached(TARGET_REACHED)

    def _conclude(self) -> None:
        """The result gets the best solution of either side, in the model's own sense."""
        result, goal = self.result, self._model.goal
        result.seconds, result.warnings = (
            self._supervisor.seconds(),
            (*result.warnings, *self._warnings),
        )
        self._take_ours()
        if self.best is not None and result.status != "UNSAT":
            if result.optimal and result.objective not in (None, self.best.cost):
                self.best = None
                raise InternalError("a solution of the translation violates its optimum")
            is_better = result.status != "SAT" or self.best.cost < (result.objective or 0)
            if is_better and not result.optimal:
                result.engine, result._model = self.best.engine, None
            result.engine = self.best.engine if result.engine == PROPOSAL else result.engine
            result.status, result.checked = "SAT", result.checked or not result.optimal
        if self._translated is not self._model:  # whose literals the user never sees
            result._model = None
        if goal is not None:
            bounds = [b for b in (result.bound, self._bound) if b is not None and abs(b) < math.inf]
            result.bound = goal.value(int(max(bounds))) if bounds else None
            result.objective = self.best and goal.value(self.best.cost)
