"""A user's model, and its translation, which is made only when it is needed."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from fractions import Fraction
from itertools import pairwise
from math import floor, lcm
from typing import Any, NamedTuple

import numpy as np
from cpmpy.exceptions import NotSupportedError
from cpmpy.expressions.core import Expression, Operator
from cpmpy.expressions.variables import _NumVarImpl

from symssc._terms.errors import OptionError, shown
from symssc._terms.formula import Formula, Kind
from symssc.cpmpy import _formula
from symssc.cpmpy._evaluation import holds, value_of
from symssc.cpmpy._expressions import variables_in
from symssc.cpmpy._narrowing import domains_of, width
from symssc.cpmpy._terms import Sum, Table
from symssc.cpmpy._translation import Translator

# By a variable's name.
Values = dict[str, int]

_SHAPE_DEPTH = 2


class TooLargeError(NotSupportedError):  # type: ignore[misc]
    pass


class Goal(NamedTuple):
    """The *cost* is what the library makes small: a whole number, whatever the user's weights."""

    expression: Any  # with whole weights
    sign: int
    scale: int = 1

    @classmethod
    def of(cls, given: Any, minimize: bool) -> Goal:
        sign = 1 if minimize else -1
        if getattr(given, "name", None) == "floatsum":
            weights, terms, constant = given.components(allow_negbool=True)
            if not np.isfinite([*weights, constant]).all():
                raise NotSupportedError(f"symssc takes only finite weights, not those of {given}")
            # The decimal that Python prints, so that 0.1 is a tenth.
            exact = [Fraction(str(weight)) for weight in (*weights, constant)]
            scale = lcm(*[weight.denominator for weight in exact])
            *whole, offset = (int(scale * weight) for weight in exact)
            return cls(Operator("wsum", [whole, list(terms)]) + offset, sign, scale)
        if not isinstance(given, Expression | int | np.integer):
            raise NotSupportedError(f"symssc takes an expression or a FloatSum, not {given}")
        return cls(given, sign)

    def cost_of(self, value: Any) -> int:
        """The greatest that is as good."""
        try:
            return floor(self.sign * self.scale * Fraction(str(value)))
        except ValueError:
            raise OptionError(f"the target must be a number, not {shown(value)}") from None

    def value(self, cost: int) -> Any:
        exact = Fraction(self.sign * cost, self.scale)
        return exact.numerator if exact.denominator == 1 else exact


class Translation(NamedTuple):
    """An objective and assumptions are translated in a fork, so they leave nothing behind."""

    translator: Translator
    variables: Sequence[Any]
    # After each constraint, how many clauses and linear constraints there are.
    marks: Sequence[tuple[Any, int, int]] = ()
    costs: dict[int, int] | None = None

    def statements(self) -> list[Any]:
        top = max(self.translator.formula.variables, 1)
        return [*self.translator.formula, [top, -top]]  # the last declares the variables

    def give_kinds(self, formula: Formula) -> None:
        kinds: dict[object, Kind] = {}
        for source, (clauses, linear) in self.sources():
            kind = kinds.setdefault(_shape(source, _SHAPE_DEPTH), ([], []))
            kind[0].extend(clauses)
            kind[1].extend(linear)
        formula._kinds = [*kinds.values()]

    def sources(self) -> Iterator[tuple[Any, Kind]]:
        """Each of the user's constraints, and what it has become."""
        formula = self.translator.formula
        for (_, clause, linear), (source, *ends) in pairwise([("", 0, 0), *self.marks]):
            if not isinstance(source, str):
                yield source, (formula.clauses[clause : ends[0]], formula.linear[linear : ends[1]])

    def literals(self) -> dict[str, dict[Any, int]]:
        """Of each variable, the literal of each value, or else of each bit."""
        return {v.name: literals_of(self.translator.term(v)) for v in self.variables}

    def values(self, model: Sequence[int]) -> Values:
        true = set(model)
        return {v.name: _value(self.translator.term(v), true) for v in self.variables}

    def cube(self, values: Values) -> list[int]:
        """The literals that say so, as far as there are any."""
        cube: list[int] = []
        for variable in self.variables:
            term, value = self.translator.term(variable), values.get(variable.name)
            if value is not None and term.parts and isinstance(term.parts[0][1], Table):
                cube += filter(None, [literals_of(term).get(value)])
            elif value is not None:
                cube += [
                    x if value - term.constant & w else -x
                    for w, x in term.parts
                    if isinstance(x, int)
                ]
        return cube


class Model:
    def __init__(self) -> None:
        self.constraints: list[Any] = []
        self.goal: Goal | None = None
        self._variables: dict[int, Any] = {}  # every object, since each copy of one gets its value
        self._domains: dict[str, tuple[int, int]] = {}
        self._base, self._done = Translation(Translator(), []), 0
        self._with_goal: tuple[Goal | None, Translation] | None = None
        self._refusal: NotSupportedError | None = None

    def add(self, constraints: Sequence[Any]) -> None:
        self._variables |= {id(v): v for v in self._vetted(constraints, self._domains)}
        self.constraints += constraints

    @staticmethod
    def _vetted(expressions: Any, domains: dict[str, tuple[int, int]]) -> list[Any]:
        for variable in (variables := variables_in(expressions)):
            if domains.setdefault(variable.name, (variable.lb, variable.ub)) != (
                variable.lb,
                variable.ub,
            ):
                raise NotSupportedError(
                    f"symssc: two variables with different domains are named {variable.name}"
                )
        return variables

    def variables(self, *more: Any) -> list[Any]:
        others = self._vetted([self.goal and self.goal.expression, *more], dict(self._domains))
        return list((self._variables | {id(v): v for v in others}).values())

    def width(self) -> int:
        """The number of values that the translation leaves to all variables."""
        widths = map(width, domains_of(self.constraints, self.variables()).values())
        return sum(min(each, _formula.MOST_STEPS) for each in widths)

    def within(self, cost: int) -> Model:
        """Only the solutions that cost no more."""
        assert self.goal is not None
        other, (expression, sign, _) = Model(), self.goal
        other.add([*self.constraints, expression <= cost if sign > 0 else expression >= -cost])
        other.goal = self.goal
        return other

    def translation(
        self, assumptions: Sequence[Any] = (), pulse: Callable[[], object] = bool
    ) -> Translation:
        """`pulse` is called all along. If it raises, nothing of the work is kept."""
        objective = self.goal and self.goal.expression
        if self._refusal is not None:
            raise self._refusal
        if self._done < len(self.constraints):
            translator, new = self._base.translator.fork(pulse), self.constraints[self._done :]
            marks, formula = list(self._base.marks), translator.formula
            with self._within_limit(new, is_lasting=True):
                translator.declare(new, objective)
            marks.append(("the domains", len(formula.clauses), len(formula.linear)))
            for constraint in new:
                with self._within_limit(constraint, is_lasting=True):
                    translator.require(constraint)
                marks.append((constraint, len(formula.clauses), len(formula.linear)))
                pulse()
            self._base = Translation(translator, list(self._variables.values()), marks)
            self._done, self._with_goal = len(self.constraints), None
        if self._with_goal is None or self._with_goal[0] is not self.goal:
            self._with_goal = self.goal, self._extended(self._base, self.goal, (), pulse)
        whole = self._with_goal[1]
        whole = self._extended(whole, None, assumptions, pulse) if assumptions else whole
        whole.translator.formula.pulse = bool
        return whole

    def _extended(
        self, base: Translation, goal: Goal | None, more: Sequence[Any], pulse: Callable[[], object]
    ) -> Translation:
        if goal is None and not more:
            return base
        translator, costs = base.translator.fork(pulse), base.costs
        with self._within_limit(goal and goal.expression, is_lasting=False):
            translator.declare([], [goal.expression] if goal else more)
            if goal is not None:
                costs = translator.objective(goal.expression, goal.sign)
        return Translation(translator, self.variables(more), base.marks, costs)

    @contextmanager
    def _within_limit(self, expression: Any, *, is_lasting: bool) -> Iterator[None]:
        try:
            yield
        except _formula.TooLarge:
            widest = max(variables_in(expression), key=lambda v: v.ub - v.lb)
            fault = f"a constraint on {widest.name} takes the translation past"
            refusal = TooLargeError(f"symssc: {fault} {_formula.MOST_LITERALS:,} literals")
            self._refusal = refusal if is_lasting else None
            raise refusal from None

    def assign(self, values: Values | None, assumptions: Sequence[Any]) -> list[Any]:
        for variable in (variables := self.variables(assumptions)):
            value = None if values is None else values[variable.name]
            variable._value = bool(value) if variable.is_bool() and value is not None else value
        return variables

    def fault(self, values: Values, assumptions: Sequence[Any]) -> Any:
        """Gives the variables these values. Returns what they violate, or None."""
        for variable in self.assign(values, assumptions):
            if not variable.lb <= values[variable.name] <= variable.ub:
                return f"the domain of {variable}"
        return next((c for c in (*self.constraints, *assumptions) if not holds(c)), None)

    def cost(self) -> int | None:
        """Of the variables' values. A user's own function may have only its decomposition."""
        with suppress(NotImplementedError):
            return self.goal and self.goal.sign * int(value_of(self.goal.expression))
        return None


def _shape(item: Any, depth: int) -> object:
    """Equal for constraints that one line of a model may have made."""
    if isinstance(item, _NumVarImpl) or (name := getattr(item, "name", None)) is None:
        return type(item) if isinstance(item, _NumVarImpl) else None
    return name, depth and frozenset([_shape(each, depth - 1) for each in item.args[:3]])


def literals_of(variable: Sum) -> dict[Any, int]:
    if len(parts := variable.parts) == 1 and isinstance(table := parts[0][1], Table):
        return dict(zip(map(int, table.values), table.scope[0], strict=True))
    return {f"bit {place}": x for place, (_, x) in enumerate(parts) if isinstance(x, int)}


def _value(variable: Sum, true: set[int]) -> int:
    value = variable.constant
    for weight, part in variable.parts:
        if isinstance(part, Table):
            value += part.values[[literal in true for literal in part.scope[0]].index(True)]
        else:
            value += weight * (part in true)
    return value
