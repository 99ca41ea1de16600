"""CPMpy's solver interface, over the public library."""

from __future__ import annotations

import io
import time
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from cpmpy.exceptions import NotSupportedError
from cpmpy.expressions.core import Expression
from cpmpy.expressions.utils import argval, get_bounds
from cpmpy.expressions.variables import _BoolVarImpl
from cpmpy.solvers.solver_interface import ExitStatus, SolverInterface, SolverStatus
from cpmpy.transformations.get_variables import get_variables
from cpmpy.transformations.normalize import toplevel_list

import symssc
from symssc._files.output import OutputFile, Target
from symssc._terms.errors import InternalError
from symssc.cpmpy._evaluation import is_satisfied
from symssc.cpmpy._formula import MOST_LITERALS, TooLarge
from symssc.cpmpy._terms import Sum, Table
from symssc.cpmpy._translation import Translator


class CPM_symssc(SolverInterface):  # type: ignore[misc]
    """Keyword arguments of `solve`, `solveAll` and `count` go to the library's calls."""

    objective_value_: int | None
    result: symssc.Result | None = None
    """Of the last call of `solve`."""

    def __init__(self, cpm_model: Any = None, subsolver: None = None) -> None:
        if subsolver is not None:
            raise NotSupportedError(f"symssc has no subsolver {subsolver}; pass `engine` to solve")
        self._translator = Translator()
        self._constraints: list[Any] = []
        self._core: list[Any] | None = None
        self._refusal: str | None = None
        self._cost: tuple[Any, int] | None = None  # the objective, and 1 if it is to be small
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
        if self._refusal:  # a part of that constraint is there, and the rest is not
            raise NotSupportedError(self._refusal)
        top = max(self._translator.formula.variables, 1)
        return [*self._translator.formula, [top, -top]]  # the last declares the variables

    def solver_var(self, cpm_var: Any) -> Any:
        """A Boolean's literal. For an integer, the literals of its values or of its bits."""
        if isinstance(cpm_var, _BoolVarImpl):
            return self._translator.formula.literal(self._translator.condition(cpm_var))
        term = self._translator.term(cpm_var)
        return _literals(term) if term.parts else term.constant

    def add(self, cpm_expr: Any) -> CPM_symssc:
        self._declare(cpm_expr)
        for constraint in toplevel_list(cpm_expr):
            self._constraints.append(constraint)
            earlier = self._refusal
            self._refusal = earlier or "symssc: an earlier constraint could not be translated"
            try:
                self._translator.require(constraint)
            except TooLarge:
                widest = max(get_variables(constraint), key=lambda v: v.ub - v.lb)
                fault = f"a constraint on {widest.name} takes the translation past"
                raise NotSupportedError(f"symssc: {fault} {MOST_LITERALS:,} literals") from None
            self._refusal = earlier
        return self

    __add__ = add

    def _declare(self, expressions: Any) -> None:
        for variable in get_variables(expressions):
            self._translator.term(variable)
            self.user_vars.add(variable)

    def write(self, file: Target) -> None:
        """The translation as OPB, for checking a certificate. Takes a path or an open file."""
        with OutputFile(file) as output:
            output.write_whole(self._translator.formula.opb())

    def solve(
        self,
        time_limit: float | None = None,
        assumptions: Iterable[Any] | None = None,
        **options: Any,
    ) -> bool:
        """`assumptions` are Boolean variables or their negations."""
        given = [] if assumptions is None else list(assumptions)
        if not all(isinstance(each, _BoolVarImpl) for each in given):
            raise NotSupportedError("symssc: an assumption is a Boolean variable or its negation")
        self._declare(given)
        options = _limited(time_limit, options)
        self._start()
        result = self._decide(given, options)
        is_solved = bool(result.satisfiable)
        if is_solved and self._cost is not None:
            result = self._improve(given, options)
        self._finish(is_solved, is_complete=result.status == "UNSAT")
        return is_solved

    def _decide(self, assumptions: list[Any], options: dict[str, Any]) -> symssc.Result:
        assumed = {self.solver_var(each): each for each in assumptions}
        formula: Any = self.native_model
        if options.get("proof") is not None:  # it must number the constraints as the file does
            if self._cost is not None:
                raise NotSupportedError("symssc: no proof of an optimum; state the bound instead")
            formula = symssc.read_dimacs(io.StringIO("".join(self._translator.formula.opb())))
        self.result = result = symssc.solve(formula, assumptions=list(assumed) or None, **options)
        if result.model is not None:
            self._take(result.model, assumptions)
        elif result.status == "UNSAT":
            self._core = [assumed[literal] for literal in result.failed_assumptions or ()]
        return result

    def objective(self, expr: Any, minimize: bool) -> None:
        if not isinstance(expr, Expression | int | np.integer):
            raise NotSupportedError(f"symssc takes objectives over whole numbers only, not {expr}")
        self.add(expr >= get_bounds(expr)[0])  # it must have a value
        self._declare(expr)
        self._cost = expr, 1 if minimize else -1

    def has_objective(self) -> bool:
        return self._cost is not None

    def _improve(self, assumptions: list[Any], options: dict[str, Any]) -> symssc.Result:
        """Each bound is a constraint of a fresh copy, since its symmetry depends on the bound."""
        assert self._cost is not None
        (objective, sign), step = self._cost, 1
        lowest = min(sign * end for end in get_bounds(objective))
        best = sign * int(argval(objective))
        while True:
            bound = max(best - step, min(lowest, best - 1))
            trial = CPM_symssc()
            trial._declare(list(self.user_vars))
            trial += [self._constraints, objective <= bound if sign > 0 else objective >= -bound]
            limit = {}
            if options.get("timeout") is not None:
                limit["timeout"] = max(self._began + options["timeout"] - time.monotonic(), 1e-3)
            self.result = result = trial._decide(assumptions, options | limit)
            if result.satisfiable:
                best, step = sign * int(argval(objective)), 2 * step
            elif result.status == "UNSAT" and bound < best - 1:
                lowest, step = bound + 1, 1
            else:
                self.objective_value_ = sign * best
                return result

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
        **options: Any,
    ) -> int:
        """With `up_to_symmetry=True`, one solution of each orbit. The solver stays usable."""
        if self._cost is not None:
            raise NotSupportedError("symssc does not list all optimal solutions")
        options = _limited(time_limit, options)
        models = symssc.models(
            self.native_model, project=self._shown(), limit=solution_limit, **options
        )
        self._start()
        found, is_complete = 0, True
        while True:
            try:
                model = next(models, None)
            except symssc.SymsscError as fault:
                if not str(fault).startswith("stopped before"):
                    raise
                model, is_complete = None, False
            if model is None:
                break
            self._take(model)
            self.print_display(display)
            found += 1
        self._finish(found > 0, is_complete=is_complete and found != solution_limit)
        return found

    def count(self, time_limit: float | None = None, **options: Any) -> symssc.CountResult:
        """The number of solutions, or with `up_to_symmetry=True` of their orbits."""
        return symssc.count(
            self.native_model, project=self._shown(), **_limited(time_limit, options)
        )

    def _shown(self) -> list[int]:
        terms = map(self._translator.term, self.user_vars)
        return sorted({abs(literal) for term in terms for literal in _literals(term)})

    def _start(self) -> None:
        self._began, self._core, self.objective_value_ = time.monotonic(), None, None
        self.cpm_status = SolverStatus(self.name)
        for variable in self.user_vars:
            variable.clear()

    def _finish(self, has_solution: bool, *, is_complete: bool) -> None:
        status = self.cpm_status
        status.runtime = status.solve_time = time.monotonic() - self._began
        if has_solution:
            status.exitstatus = ExitStatus.OPTIMAL if is_complete else ExitStatus.FEASIBLE
        else:
            status.exitstatus = ExitStatus.UNSATISFIABLE if is_complete else ExitStatus.UNKNOWN

    def _take(self, model: Sequence[int], assumptions: Sequence[Any] = ()) -> None:
        """Give the user's variables their values, and verify these against the model itself."""
        true = set(model)
        for variable in self.user_vars:
            value = _value(self._translator.term(variable), true)
            variable._value = bool(value) if variable.is_bool() else value
        outside = (v for v in self.user_vars if not v.lb <= v._value <= v.ub)
        violated = (c for c in (*self._constraints, *assumptions) if not is_satisfied(c))
        for fault in (*outside, *violated):
            self._start()
            raise InternalError(f"a solution of the translation violates {fault}")


def _limited(seconds: float | None, options: dict[str, Any]) -> dict[str, Any]:
    if seconds is not None and "timeout" in options:
        raise symssc.OptionError("give either time_limit or timeout")
    return options if seconds is None else options | {"timeout": seconds}


def _literals(variable: Sum) -> list[int]:
    parts = (part.scope[0] if isinstance(part, Table) else [part] for _, part in variable.parts)
    return [literal for part in parts for literal in part]


def _value(variable: Sum, true: set[int]) -> int:
    value = variable.constant
    for weight, part in variable.parts:
        if isinstance(part, Table):
            value += part.values[[literal in true for literal in part.scope[0]].index(True)]
        else:
            value += weight * (part in true)
    return value
