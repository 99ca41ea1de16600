"""CPMpy's solver interface, over the public library."""

from __future__ import annotations

import io
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any

import numpy as np
from cpmpy.exceptions import NotSupportedError
from cpmpy.expressions.core import Expression
from cpmpy.expressions.utils import argval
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
        self._objective: Any = None
        self._sign = 1  # if the objective is to be small
        self._costs: dict[int, int] | None = None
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
            with self._translating(constraint):
                self._translator.require(constraint)
        return self

    __add__ = add

    @contextmanager
    def _translating(self, expression: Any) -> Iterator[None]:
        earlier = self._refusal
        self._refusal = earlier or "symssc: an earlier constraint could not be translated"
        try:
            yield
        except TooLarge:
            widest = max(get_variables(expression), key=lambda v: v.ub - v.lb)
            fault = f"a constraint on {widest.name} takes the translation past"
            raise NotSupportedError(f"symssc: {fault} {MOST_LITERALS:,} literals") from None
        self._refusal = earlier

    def _declare(self, expressions: Any) -> None:
        for variable in get_variables(expressions):
            self._translator.term(variable)
            self.user_vars.add(variable)

    def write(self, file: Target) -> None:
        """The translation as OPB, for checking a certificate. Takes a path or an open file."""
        with OutputFile(file) as output:
            output.write_whole(self._translator.formula.opb(self._costs))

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
        assumed = {self.solver_var(each): each for each in given}
        formula: Any = self.native_model
        costs = self._costs
        call: Callable[..., symssc.Result] = symssc.solve
        if options.get("proof") is not None:  # it must number the constraints as the file does
            text = "".join(self._translator.formula.opb(costs))
            formula, costs = symssc.read_dimacs(io.StringIO(text)), None
        if self._costs is not None:
            call = partial(symssc.minimize, objective=costs)
        self.result = result = call(formula, assumptions=list(assumed) or None, **options)
        if result.model is not None:
            self._take(result.model, given, result.objective if result.optimal else None)
        elif result.status == "UNSAT":
            self._core = [assumed[literal] for literal in result.failed_assumptions or ()]
        self._finish(
            bool(result.satisfiable), is_complete=result.status == "UNSAT" or result.optimal
        )
        return bool(result.satisfiable)

    def objective(self, expr: Any, minimize: bool) -> None:
        if not isinstance(expr, Expression | int | np.integer):
            raise NotSupportedError(f"symssc takes objectives over whole numbers only, not {expr}")
        self._declare(expr)
        sign = 1 if minimize else -1
        with self._translating(expr):
            self._costs = self._translator.objective(expr, sign)
        self._objective, self._sign = expr, sign

    def has_objective(self) -> bool:
        return self._costs is not None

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
        """With `up_to_symmetry=True`, one solution of each orbit. The solver stays usable.

        With an objective, these are the optimal solutions.
        """
        options, formula, optimum = _limited(time_limit, options), self.native_model, None
        self._start()
        if self._costs is not None:
            shared = {k: v for k, v in options.items() if k != "up_to_symmetry"}
            self.result = best = symssc.minimize(formula, self._costs, **shared)
            if best.objective is None or not best.optimal:
                self._finish(False, is_complete=best.status == "UNSAT")
                return 0
            optimum = best.objective
            formula.append(symssc.AtMost(self._costs, optimum, self._costs.values()))
            if options.get("timeout") is not None:
                options["timeout"] = max(options["timeout"] - best.seconds, 1e-3)
        models = symssc.models(formula, project=self._shown(), limit=solution_limit, **options)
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
            self._take(model, optimum=optimum)
            self.print_display(display)
            found += 1
        self._finish(found > 0, is_complete=is_complete and found != solution_limit)
        return found

    def count(self, time_limit: float | None = None, **options: Any) -> symssc.CountResult:
        """The number of solutions, or with `up_to_symmetry=True` of their orbits, at any cost."""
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

    def _take(
        self, model: Sequence[int], assumptions: Sequence[Any] = (), optimum: int | None = None
    ) -> None:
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
        if self._costs is not None:
            self.objective_value_ = value = int(argval(self._objective))
            if optimum not in (None, self._sign * value):
                self._start()
                raise InternalError("the translation's optimum is not the value of its solution")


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
