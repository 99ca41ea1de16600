"""CPMpy's solver interface."""

from __future__ import annotations

import math
import time
import warnings
from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any

from cpmpy.exceptions import NotSupportedError
from cpmpy.expressions.utils import flatlist
from cpmpy.expressions.variables import NegBoolView, _BoolVarImpl
from cpmpy.solvers.solver_interface import ExitStatus, SolverInterface, SolverStatus
from cpmpy.transformations.normalize import toplevel_list

import symssc
from symssc._api.models import Request, events, fill_count, listed, requested
from symssc._files.output import OutputFile, Target
from symssc._scheduling.child import LimitReached
from symssc._scheduling.supervisor import Supervisor
from symssc._terms.errors import InternalError
from symssc._terms.formula import Formula, as_formula
from symssc._terms.options import require_positive
from symssc.cpmpy._expressions import variables_in, whole
from symssc.cpmpy._groups import ModelSymmetry, cycles_of, literal_names
from symssc.cpmpy._model import Goal, Model, Translation, Values, literals_of
from symssc.cpmpy._opb import opb_lines
from symssc.cpmpy._race import Race

_OF_LISTING = ("up_to_symmetry", "project", "generators", "proof")


class CPM_symssc(SolverInterface):  # type: ignore[misc]
    """Keyword arguments of `solve`, `solveAll` and `count` go to the library's calls."""

    objective_value_: Any
    result: symssc.Result | None = None
    """Of the last call of `solve`."""

    def __init__(self, cpm_model: Any = None, subsolver: None = None) -> None:
        if subsolver is not None:
            raise NotSupportedError(f"symssc has no subsolver {subsolver}; pass `engine` to solve")
        self._model = Model()
        self._core: list[Any] | None = None
        self._hint: Values = {}
        super().__init__(name="symssc", cpm_model=cpm_model)

    @staticmethod
    def supported() -> bool:
        return True

    @classmethod
    def version(cls) -> str:
        return symssc.__version__

    @property
    def native_model(self) -> list[Any]:
        """The translation, as the library's calls take it."""
        return self._model.translation().statements()

    def solver_var(self, cpm_var: Any) -> Any:
        """A Boolean's literal. For an integer, the literals of its values or of its bits."""
        translator = self._model.translation().translator
        if isinstance(cpm_var, _BoolVarImpl):
            return translator.formula.literal(translator.condition(cpm_var))
        term = translator.term(cpm_var)
        return list(literals_of(term).values()) if term.parts else term.constant

    def add(self, cpm_expr: Any) -> CPM_symssc:
        self._model.add(constraints := toplevel_list(cpm_expr, merge_and=False))
        self.user_vars.update(variables_in(constraints))
        return self

    __add__ = add

    def objective(self, expr: Any, minimize: bool) -> None:
        self._model.goal = Goal.of(expr, minimize)
        self.user_vars = set(self._model.variables())

    def has_objective(self) -> bool:
        return self._model.goal is not None

    def solution_hint(self, cpm_vars: Any, vals: Any) -> None:
        """Where the searches start. It replaces an earlier hint."""
        variables, values = flatlist([cpm_vars]), flatlist([vals])
        if len(variables) != len(values) or not all(hasattr(each, "lb") for each in variables):
            raise symssc.OptionError("a hint takes variables, and as many values")
        self._hint = {
            v._bv.name if isinstance(v, NegBoolView) else v.name: 1 - x
            if isinstance(v, NegBoolView)
            else x
            for v, x in zip(variables, map(whole, values), strict=True)
        }

    def write(self, file: Target) -> None:
        """The translation as OPB, for checking a certificate. Takes a path or an open file."""
        with OutputFile(file) as output:
            output.write_whole(opb_lines(self._model.translation(), is_explained=True))

    def solve(
        self,
        time_limit: float | None = None,
        assumptions: Iterable[Any] | None = None,
        display: Any = None,
        **options: Any,
    ) -> bool:
        """`assumptions` are Boolean variables or their negations. `cp_sat=False` solves without."""
        given, options = _assumed(assumptions), _limited(time_limit, options)
        self._start(given)
        shown = None if display is None else partial(self.print_display, display)
        return self._solved(given, options | {"display": shown}).best is not None

    def _solved(self, given: list[Any], options: dict[str, Any]) -> Race:
        race = Race(self._model, given, self._hint, options)
        try:
            race.run()
        finally:
            self.result = result = race.result
            self.objective_value_ = result.objective
            self._model.assign(race.best and race.best.values, given)
            self._finish(race.best is not None, result.status == "UNSAT" or result.optimal)
        self._core = race.core if result.status == "UNSAT" else None
        for warning in result.warnings:
            warnings.warn(f"symssc: {warning}", RuntimeWarning, stacklevel=3)
        return race

    def get_core(self) -> list[Any]:
        """Assumptions of the last call that cannot all hold. It need not be minimal."""
        if self._core is None:
            raise NotSupportedError("symssc: there is no core, as the last call refuted nothing")
        return self._core

    def solveAll(
        self,
        display: Any = None,
        time_limit: float | None = None,
        solution_limit: int | None = None,
        call_from_model: bool = False,
        assumptions: Iterable[Any] | None = None,
        **options: Any,
    ) -> int:
        """With `up_to_symmetry=True`, one solution of each orbit. The solver stays usable.

        With an objective, these are the optimal solutions.
        """
        given, options, cost = _assumed(assumptions), _limited(time_limit, options), None
        self._start(given)
        if self._model.goal is not None:
            race = self._solved(given, {k: v for k, v in options.items() if k not in _OF_LISTING})
            if race.best is None or not race.result.optimal:
                return 0
            cost = race.best.cost
        proof, _ = options.pop("proof", None), options.pop("cp_sat", None)
        options |= {"limit": solution_limit, "optimal": cost is not None}
        found, is_complete = 0, True
        try:
            translation, formula, request = self._asking(options, given)
            request = request._replace(cost=cost, with_points=options.get("project") is not None)
            for model in listed(formula, request, proof):
                literals = model if model._whole is None else memoryview(model._whole).cast("i")
                self._take(translation.values(literals), given, cost)
                self.print_display(display)
                found += 1
        except (LimitReached, symssc.SymsscError) as fault:
            if not isinstance(fault, LimitReached) and not str(fault).startswith("stopped before"):
                raise
            is_complete = False
        self._finish(found > 0 or cost is not None, is_complete and found != solution_limit)
        return found

    def count(self, time_limit: float | None = None, **options: Any) -> symssc.CountResult:
        """The number of solutions, or with `up_to_symmetry=True` of their orbits, at any cost."""
        result, self._began = symssc.CountResult(), time.monotonic()
        try:
            fill_count(*self._asking(_limited(time_limit, options))[1:], result, lambda *_: None)
        except LimitReached as limit:
            result.reason = str(limit)
        if self._model.goal is not None and result.objective is not None:
            result.objective = self._model.goal.value(result.objective)
        return result

    def symmetry(self, time_limit: float | None = None) -> ModelSymmetry:
        """The group that `up_to_symmetry=True` uses, in the names of the model."""
        self._began, options = (
            time.monotonic(),
            _limited(time_limit, {"is_named": True, "limit": 0}),
        )
        try:
            translation, formula, request = self._asking(options)
        except LimitReached as limit:
            raise symssc.SymsscError(f"the group was not found: {limit}") from None
        found = dict(events(formula, request, None, listing=True))
        if found.get("group") is None:
            reason = found.get("stopped", "it is too large")
            raise symssc.SymsscError(f"the group was not found: {reason}")
        return ModelSymmetry(found["group"], translation.literals())

    def strays(self, time_limit: float | None = None) -> list[Any]:
        """The constraints without which the model would have a larger group, if any are found."""
        self._began, options = time.monotonic(), _limited(time_limit, {})
        try:
            translation = self._model.translation((), Supervisor(self._left(options)).keep_time)
        except LimitReached as limit:
            raise symssc.SymsscError(f"the group was not found: {limit}") from None
        translation.give_kinds(formula := as_formula(translation.statements()))
        found = symssc.symmetry(formula, part=True, timeout=self._left(options)).strays
        strays = {frozenset(each if isinstance(each, list) else each.literals) for each in found}
        return [
            source
            for source, (clauses, linear) in translation.sources()
            if not strays.isdisjoint(map(frozenset, [*clauses, *[c.literals for c in linear]]))
        ]

    def _asking(
        self, options: dict[str, Any], given: Sequence[Any] = ()
    ) -> tuple[Translation, Formula, Request]:
        """For a count or a list, in the time that is left. Messages name the model's variables."""
        clock = Supervisor(self._left(options))
        translation = self._model.translation(given, clock.keep_time)
        literals, translator = translation.literals(), translation.translator
        project = (
            translation.variables
            if options.get("project") is None
            else flatlist([options["project"]])
        )
        if not all(getattr(each, "name", None) in literals for each in project):
            raise symssc.OptionError("project takes variables of the model")
        options = options | {"timeout": self._left(options)}
        options["project"] = sorted({abs(x) for v in project for x in literals[v.name].values()})
        if not isinstance(generators := options.get("generators"), str | None):
            options["generators"] = [cycles_of(each, literals) for each in generators]
        units = [[translator.formula.literal(translator.condition(each))] for each in given]
        costs = translation.costs if options.get("optimal") else None
        formula, names = (
            as_formula([*translation.statements(), *units], costs),
            literal_names(literals),
        )
        formula.names = tuple([names.get(v, f"_{v}") for v in range(1, formula.variables + 1)])
        return translation, *requested(formula, **options)

    def _left(self, options: dict[str, Any]) -> float | None:
        seconds = require_positive("timeout", options.get("timeout"))
        return seconds and max(seconds - (time.monotonic() - self._began), 1e-6)

    def _start(self, assumptions: Sequence[Any]) -> None:
        self._began, self._core, self.objective_value_ = time.monotonic(), None, None
        self.cpm_status = SolverStatus(self.name)
        self._model.assign(None, assumptions)

    def _finish(self, has_solution: bool, is_complete: bool) -> None:
        status = self.cpm_status
        status.runtime = status.solve_time = time.monotonic() - self._began
        if has_solution:
            status.exitstatus = ExitStatus.OPTIMAL if is_complete else ExitStatus.FEASIBLE
        else:
            status.exitstatus = ExitStatus.UNSATISFIABLE if is_complete else ExitStatus.UNKNOWN

    def _take(self, values: Values, assumptions: Sequence[Any], cost: int | None) -> None:
        """Give the user's variables their values, and verify these against the model itself."""
        fault = self._model.fault(values, assumptions)
        if fault is None and self._model.cost() not in (cost, None):
            fault = "its optimum"
        if fault is not None:
            self._start(assumptions)
            raise InternalError(f"a solution of the translation violates {fault}")


def _assumed(assumptions: Iterable[Any] | None) -> list[Any]:
    given = [] if assumptions is None else list(assumptions)
    if hasattr(assumptions, "keys") or not all(isinstance(x, _BoolVarImpl) for x in given):
        raise NotSupportedError("symssc: assumptions are a list of Booleans or their negations")
    return given


def _limited(seconds: float | None, options: dict[str, Any]) -> dict[str, Any]:
    if seconds is not None and "timeout" in options:
        raise symssc.OptionError("give either time_limit or timeout")
    return options | ({} if seconds in (None, math.inf) else {"timeout": seconds})
