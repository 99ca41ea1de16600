"""CPMpy's solver interface, over the public library."""

from __future__ import annotations

import io
import time
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from cpmpy.exceptions import NotSupportedError
from cpmpy.expressions.core import Expression
from cpmpy.expressions.utils import flatlist
from cpmpy.expressions.variables import _BoolVarImpl
from cpmpy.solvers.solver_interface import ExitStatus, SolverInterface, SolverStatus
from cpmpy.transformations.normalize import toplevel_list

import symssc
from symssc._api.models import Request, events, fill_count, listed, requested
from symssc._files.output import OutputFile, Target
from symssc._terms.errors import InternalError
from symssc._terms.formula import Formula, as_formula
from symssc.cpmpy._evaluation import holds, value_of
from symssc.cpmpy._expressions import variables_in
from symssc.cpmpy._formula import MOST_LITERALS, TooLarge
from symssc.cpmpy._groups import ModelSymmetry, cycles_of, literal_names
from symssc.cpmpy._terms import Sum, Table
from symssc.cpmpy._translation import Translator

_OF_LISTING = ("up_to_symmetry", "project", "generators")


class _Question(NamedTuple):
    """An objective and assumptions are translated in a fork, so they leave nothing behind."""

    translator: Translator
    variables: list[Any]  # every object, since copies of a variable each get its value
    costs: dict[int, int] | None = None

    def extended(self, expressions: Any) -> _Question:
        translator, variables = self.translator.fork(), variables_in(expressions)
        for variable in variables:
            translator.term(variable)
        return _Question(translator, variables_in([self.variables, variables]), self.costs)

    def statements(self) -> list[Any]:
        top = max(self.translator.formula.variables, 1)
        return [*self.translator.formula, [top, -top]]  # the last declares the variables

    def literals(self) -> dict[str, dict[Any, int]]:
        return {v.name: _by_value(self.translator.term(v)) for v in self.variables}

    def asking(self, options: dict[str, Any]) -> tuple[Formula, Request]:
        """For a count or a list. Messages then name the model's variables."""
        literals, options = self.literals(), dict(options)
        project = (
            self.variables if options.get("project") is None else flatlist([options["project"]])
        )
        if not all(getattr(each, "name", None) in literals for each in project):
            raise symssc.OptionError("project takes variables of the model")
        options["project"] = sorted(
            {abs(x) for each in project for x in literals[each.name].values()}
        )
        if not isinstance(generators := options.get("generators"), str | None):
            options["generators"] = [cycles_of(each, literals) for each in generators]
        formula = as_formula(self.statements(), self.costs if options.get("optimal") else None)
        names = literal_names(literals)
        formula.names = tuple([names.get(v, f"_{v}") for v in range(1, formula.variables + 1)])
        return requested(formula, **options)


class CPM_symssc(SolverInterface):  # type: ignore[misc]
    """Keyword arguments of `solve`, `solveAll` and `count` go to the library's calls."""

    objective_value_: int | None
    result: symssc.Result | None = None
    """Of the last call of `solve`."""

    def __init__(self, cpm_model: Any = None, subsolver: None = None) -> None:
        if subsolver is not None:
            raise NotSupportedError(f"symssc has no subsolver {subsolver}; pass `engine` to solve")
        self._base = _Question(Translator(), [])
        self._known: set[int] = set()  # the identities of its variables
        self._constraints: list[Any] = []
        self._core: list[Any] | None = None
        self._refusal: str | None = None
        self._objective: Any = None
        self._sign = 1  # if the objective is to be small
        self._with_objective: _Question | None = None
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
        return self._question().statements()

    def _question(self) -> _Question:
        if self._refusal:  # a part of that constraint is there, and the rest is not
            raise NotSupportedError(self._refusal)
        if self._objective is not None and self._with_objective is None:
            self.objective(self._objective, self._sign > 0)
        return self._with_objective or self._base

    def solver_var(self, cpm_var: Any) -> Any:
        """A Boolean's literal. For an integer, the literals of its values or of its bits."""
        translator = self._question().translator
        if isinstance(cpm_var, _BoolVarImpl):
            return translator.formula.literal(translator.condition(cpm_var))
        term = translator.term(cpm_var)
        return _literals(term) if term.parts else term.constant

    def add(self, cpm_expr: Any) -> CPM_symssc:
        constraints = toplevel_list(cpm_expr, merge_and=False)
        self._with_objective = None
        for variable in variables_in(constraints):
            if id(variable) not in self._known:
                self._base.translator.term(variable)
                self._base.variables.append(variable)
                self._known.add(id(variable))
                self.user_vars.add(variable)
        earlier = self._refusal
        self._refusal = earlier or "symssc: an earlier constraint could not be translated"
        for constraint in constraints:
            self._constraints.append(constraint)
            with _within_limit(constraint):
                self._base.translator.require(constraint)
        self._refusal = earlier
        return self

    __add__ = add

    def objective(self, expr: Any, minimize: bool) -> None:
        if not isinstance(expr, Expression | int | np.integer):
            raise NotSupportedError(f"symssc takes objectives over whole numbers only, not {expr}")
        question, sign = self._base.extended(expr), 1 if minimize else -1
        with _within_limit(expr):
            self._with_objective = question._replace(
                costs=question.translator.objective(expr, sign)
            )
        self._objective, self._sign, self.user_vars = expr, sign, set(question.variables)

    def has_objective(self) -> bool:
        return self._objective is not None

    def write(self, file: Target) -> None:
        """The translation as OPB, for checking a certificate. Takes a path or an open file."""
        translator, _, costs = self._question()
        with OutputFile(file) as output:
            output.write_whole(translator.formula.opb(costs))

    def solve(
        self,
        time_limit: float | None = None,
        assumptions: Iterable[Any] | None = None,
        **options: Any,
    ) -> bool:
        """`assumptions` are Boolean variables or their negations."""
        given = [] if assumptions is None else list(assumptions)
        if hasattr(assumptions, "keys") or not all(isinstance(x, _BoolVarImpl) for x in given):
            raise NotSupportedError("symssc: assumptions are a list of Booleans or their negations")
        question = self._question().extended(given) if given else self._question()
        return bool(self._solved(question, given, _limited(time_limit, options)).satisfiable)

    def _solved(self, question: _Question, given: list[Any], options: Any) -> symssc.Result:
        self._start(question)
        translator, _, costs = question
        assumed = {translator.formula.literal(translator.condition(each)): each for each in given}
        formula: Any = question.statements()
        call: Callable[..., symssc.Result] = symssc.solve
        if options.get("proof") is not None:  # it must number the constraints as the file does
            text = "".join(translator.formula.opb(costs))
            formula, costs = symssc.read_dimacs(io.StringIO(text)), None
        if question.costs is not None:
            call = partial(symssc.minimize, objective=costs)
        try:
            result = call(formula, assumptions=list(assumed) or None, **options)
        except BaseException as fault:
            if hasattr(fault, "result"):
                self._accept(fault.result, question, given)
            raise
        self._accept(result, question, given)
        if result.status == "UNSAT":
            self._core = [assumed[literal] for literal in result.failed_assumptions or ()]
        for warning in result.warnings:
            warnings.warn(f"symssc: {warning}", RuntimeWarning, stacklevel=3)
        return result

    def _accept(self, result: symssc.Result, question: _Question, assumptions: list[Any]) -> None:
        """The library has made a cost small, which for a maximum is the value negated."""
        self.result = result
        if result.model is not None:
            self._take(question, result.model, assumptions, result.objective, result.optimal)
        result.objective = self.objective_value_
        result.bound = result.bound and self._sign * result.bound
        self._finish(bool(result.satisfiable), result.status == "UNSAT" or result.optimal)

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
        options, question, cost = dict(_limited(time_limit, options)), self._question(), None
        proof = options.pop("proof", None)
        self._start(question)
        if question.costs is not None:
            shared = {k: v for k, v in options.items() if k not in _OF_LISTING}
            if not (best := self._solved(question, [], shared)).optimal:
                return 0
            cost = self._sign * (best.objective or 0)
            if options.get("timeout") is not None:
                options["timeout"] = max(options["timeout"] - best.seconds, 1e-3)
        formula, request = question.asking(
            options | {"limit": solution_limit, "optimal": cost is not None}
        )
        is_projected = options.get("project") is not None
        models = listed(formula, request._replace(cost=cost, with_points=is_projected), proof)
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
            values = model if model._whole is None else memoryview(model._whole).cast("i")
            self._take(question, values, [], cost, True)
            self.print_display(display)
            found += 1
        self._finish(found > 0 or cost is not None, is_complete and found != solution_limit)
        return found

    def count(self, time_limit: float | None = None, **options: Any) -> symssc.CountResult:
        """The number of solutions, or with `up_to_symmetry=True` of their orbits, at any cost."""
        result = symssc.CountResult()
        fill_count(*self._question().asking(_limited(time_limit, options)), result, lambda *_: None)
        result.objective = result.objective and self._sign * result.objective
        return result

    def symmetry(self, time_limit: float | None = None) -> ModelSymmetry:
        """The group that `up_to_symmetry=True` uses, in the names of the model."""
        question = self._question()
        formula, request = question.asking({"timeout": time_limit, "is_named": True, "limit": 0})
        found = dict(events(formula, request, None, listing=True))
        if found.get("group") is None:
            raise symssc.SymsscError(
                f"the group was not found: {found.get('stopped', 'it is too large')}"
            )
        return ModelSymmetry(found["group"], question.literals())

    def _start(self, question: _Question) -> None:
        self._began, self._core, self.objective_value_ = time.monotonic(), None, None
        self.cpm_status = SolverStatus(self.name)
        for variable in question.variables:
            variable.clear()

    def _finish(self, has_solution: bool, is_complete: bool) -> None:
        status = self.cpm_status
        status.runtime = status.solve_time = time.monotonic() - self._began
        if has_solution:
            status.exitstatus = ExitStatus.OPTIMAL if is_complete else ExitStatus.FEASIBLE
        else:
            status.exitstatus = ExitStatus.UNSATISFIABLE if is_complete else ExitStatus.UNKNOWN

    def _take(
        self,
        question: _Question,
        model: Sequence[int],
        assumptions: Sequence[Any],
        cost: int | None,
        is_optimal: bool,
    ) -> None:
        """Give the user's variables their values, and verify these against the model itself."""
        true = set(model)
        for variable in question.variables:
            value = _value(question.translator.term(variable), true)
            variable._value = bool(value) if variable.is_bool() else value
        faults = [f"the domain of {v}" for v in question.variables if not v.lb <= v._value <= v.ub]
        faults += [c for c in (*self._constraints, *assumptions) if not holds(c)]
        if cost is not None:
            self.objective_value_ = self._sign * cost
            with suppress(NotImplementedError):  # a user's function may have only its decomposition
                self.objective_value_ = value_of(self._objective)
            faults += ["its optimum"] * (is_optimal and self.objective_value_ != self._sign * cost)
        if faults:
            self._start(question)
            raise InternalError(f"a solution of the translation violates {faults[0]}")


@contextmanager
def _within_limit(expression: Any) -> Iterator[None]:
    try:
        yield
    except TooLarge:
        widest = max(variables_in(expression), key=lambda v: v.ub - v.lb)
        fault = f"a constraint on {widest.name} takes the translation past"
        raise NotSupportedError(f"symssc: {fault} {MOST_LITERALS:,} literals") from None


def _limited(seconds: float | None, options: dict[str, Any]) -> dict[str, Any]:
    if seconds is not None and "timeout" in options:
        raise symssc.OptionError("give either time_limit or timeout")
    return options if seconds is None else options | {"timeout": seconds}


def _literals(variable: Sum) -> list[int]:
    parts = (part.scope[0] if isinstance(part, Table) else [part] for _, part in variable.parts)
    return [literal for part in parts for literal in part]


def _by_value(variable: Sum) -> dict[Any, int]:
    """The literal of each value, or else of each bit."""
    if len(parts := variable.parts) == 1 and isinstance(table := parts[0][1], Table):
        values = (variable.constant + parts[0][0] * int(value) for value in table.values)
        return dict(zip(values, table.scope[0], strict=True))
    return {f"bit{place}": literal for place, literal in enumerate(_literals(variable))}


def _value(variable: Sum, true: set[int]) -> int:
    value = variable.constant
    for weight, part in variable.parts:
        if isinstance(part, Table):
            value += part.values[[literal in true for literal in part.scope[0]].index(True)]
        else:
            value += weight * (part in true)
    return value
