"""From CPMpy's expressions to terms and conditions, before any of its transformations."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable
from functools import cache, reduce
from typing import Any

import numpy as np
from cpmpy.exceptions import NotSupportedError
from cpmpy.expressions.core import BoolVal, Comparison, Expression
from cpmpy.expressions.globalconstraints import GlobalConstraint, NoOverlap, NoOverlapOptional
from cpmpy.expressions.globalfunctions import GlobalFunction
from cpmpy.expressions.utils import STAR, get_bounds
from cpmpy.expressions.variables import NegBoolView, _NumVarImpl
from cpmpy.transformations.normalize import toplevel_list
from cpmpy.transformations.safening import no_partial_functions, safen_objective

from symssc.cpmpy import _globals as direct
from symssc.cpmpy._formula import MOST_VALUES, Builder
from symssc.cpmpy._terms import (
    All,
    Condition,
    Some,
    Sum,
    at_least,
    equal,
    folded,
    negation,
    table_of,
)

MOST_BITS = 64
_PARTIAL = frozenset({"div", "mod", "element", "nd_element"})


def _quotient(a: int, b: int) -> int:
    """CPMpy rounds towards 0."""
    return abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)


_FUNCTIONS: dict[str, Callable[..., int]] = {
    "abs": abs,
    "div": _quotient,
    "mod": lambda a, b: a - b * _quotient(a, b),
    "mul": operator.mul,
    "pow": pow,
}


class Translator:
    def __init__(self) -> None:
        self.formula = Builder()
        self.variables: dict[str, Sum] = {}
        # By identity, since decompositions share their subexpressions. The entry keeps it alive.
        self._terms: dict[int, tuple[Any, Sum]] = {}

    def objective(self, expression: Any, sign: int) -> dict[int, int]:
        """A solution must give it a value."""
        if isinstance(expression, Expression):
            safe, definitions = safen_objective(expression)
            self.require(definitions)
            expression = safe
        return self.formula.costs(self.cost(expression, sign))

    def require(self, constraints: Any) -> None:
        """Where a function has no value, the nearest condition around it is false."""
        for each in toplevel_list(
            no_partial_functions(toplevel_list(constraints), safen_toplevel=_PARTIAL)
        ):
            self._require(each)

    def _require(self, constraint: Any) -> None:
        formula, name = self.formula, constraint.name
        if not isinstance(constraint, GlobalConstraint):
            formula.post(self.condition(constraint))
        elif name == "circuit" and direct.post_circuit(formula, self._each(constraint.args)):
            return
        elif (condition := self._direct(constraint)) is None:
            self.require(constraint.decompose_positive())
        else:
            formula.post(condition)
            if name in ("table", "short_table") and isinstance(condition, Some):
                terms, rows = constraint.args
                direct.post_supports(formula, self._each(terms), _rows(rows), condition)

    def _each(self, expressions: Iterable[Any]) -> list[Sum]:
        return list(map(self.term, expressions))

    def term(self, expression: Any) -> Sum:
        if not isinstance(expression, Expression) or isinstance(expression, BoolVal):
            return Sum((), _whole(expression))
        if isinstance(expression, NegBoolView):
            return direct.ONE.minus(self.term(expression._bv))
        if isinstance(expression, _NumVarImpl):
            return self.variables.get(expression.name) or self._variable(expression)
        if id(expression) not in self._terms:
            self._terms[id(expression)] = expression, self._compound(expression)
        return self._terms[id(expression)][1]

    def cost(self, expression: Any, factor: int) -> Sum:
        """A term that is at least this multiple of the expression, and can always equal it."""
        match getattr(expression, "name", None), getattr(expression, "args", None):
            case "sum", [*terms]:
                return Sum.total((1, self.cost(term, factor)) for term in terms)
            case "wsum", (weights, terms):
                pairs = zip(map(_whole, weights), terms, strict=True)
                return Sum.total((1, self.cost(term, factor * weight)) for weight, term in pairs)
            case "-", (term,):
                return self.cost(term, -factor)
            case name, [*_] if name == ("max" if factor > 0 else "min") and factor:
                if (ceiling := self._ceiling(expression, 1 if factor > 0 else -1)) is not None:
                    return Sum.total([(abs(factor), ceiling)])
        return Sum.total([(factor, self.term(expression))])

    def _ceiling(self, extreme: Any, sign: int) -> Sum | None:
        """Nothing forces a threshold down, so a bound on them leaves the values symmetric."""
        least, most = sorted(sign * end for end in get_bounds(extreme))
        if most - least >= MOST_VALUES:
            return None
        thresholds = self.formula.thresholds(most - least)
        for value, exceeds in enumerate(thresholds, least):
            high, low = (value, extreme) if sign > 0 else (extreme, -value)
            self.formula.post(self._above(high, low, 0), [exceeds])
        return Sum([(1, literal) for literal in thresholds], least)

    def _variable(self, variable: Any) -> Sum:
        if (variable.ub - variable.lb).bit_length() > MOST_BITS:
            raise NotSupportedError(f"symssc: {variable.name} has over 2^{MOST_BITS} values")
        self.variables[variable.name] = self.formula.integer(variable.lb, variable.ub)
        return self.variables[variable.name]

    def _compound(self, expression: Any) -> Sum:
        if expression.is_bool():
            return self.formula.indicator(self.condition(expression))
        match expression.name, expression.args:
            case "sum", terms:
                return Sum.total((1, term) for term in self._each(terms))
            case "wsum", (weights, terms):
                return Sum.total(zip(map(_whole, weights), self._each(terms), strict=True))
            case "sub", (left, right):
                return self.term(left).minus(self.term(right))
            case "-", (term,):
                return Sum().minus(self.term(term))
        if not isinstance(expression, GlobalFunction):
            raise NotSupportedError(f"symssc cannot translate {expression}")
        if result := self._function(expression):
            return result
        value, definitions = expression.decompose()
        self.require(definitions)
        return self.term(value)

    def _function(self, expression: Any) -> Sum | None:
        formula, name, table = self.formula, expression.name, None
        match name, expression.args:
            case "mul", (int(factor), term):
                return Sum.total([(factor, self.term(term))])
            case "count", (terms, value):
                wanted = self.term(value)
                return self._count(equal(term, wanted) for term in self._each(terms))
            case "among", (terms, values):
                chosen = set(map(_whole, values))
                return self._count(direct.within(term, chosen) for term in self._each(terms))
            case "nvalue", terms:
                return direct.different_values(formula, self._each(terms))
            case "nvalue_except", (terms, value):
                return direct.different_values(formula, self._each(terms), [_whole(value)])
            case "element", (terms, index):
                return direct.element(formula, self._each(terms), self.term(index))
            case "min" | "max", terms:
                table = folded(min if name == "min" else max, [t.table for t in self._each(terms)])
            case _, terms if name in _FUNCTIONS:
                table = table_of(_FUNCTIONS[name], *[term.table for term in self._each(terms)])
        if table and table.can_be_tied:
            return Sum.of(table)
        return reduce(formula.product, self._each(expression.args)) if name == "mul" else None

    def _count(self, conditions: Iterable[Condition]) -> Sum:
        return Sum.total((1, self.formula.indicator(condition)) for condition in conditions)

    def condition(self, expression: Any) -> Condition:
        if isinstance(expression, Comparison):
            return self._comparison(expression.name, *expression.args)
        if isinstance(expression, GlobalConstraint):
            return self._direct(expression) or self._decomposed(expression)
        if not isinstance(expression, Expression) or isinstance(expression, BoolVal | _NumVarImpl):
            return self.term(expression).table or All([])
        match expression.name, expression.args:
            case "and", members:
                return All(list(map(self.condition, members)))
            case "or", members:
                return Some(list(map(self.condition, members)))
            case "->", (premise, conclusion):
                return Some([negation(self.condition(premise)), self.condition(conclusion)])
            case "not", (member,):
                return negation(self.condition(member))
        raise NotSupportedError(f"symssc cannot translate {expression}")

    def _decomposed(self, constraint: Any) -> Condition:
        members, definitions = constraint.decompose()
        self.require(definitions)
        return All(list(map(self.condition, toplevel_list(members))))

    def _comparison(self, relation: str, left: Any, right: Any) -> Condition:
        if relation in ("==", "!="):
            if _is_extreme(left) or _is_extreme(right):
                same: Condition = All([self._above(left, right, 0), self._above(right, left, 0)])
            else:
                same = equal(self.term(left), self.term(right))
            return same if relation == "==" else negation(same)
        high, low = (left, right) if relation[0] == ">" else (right, left)
        return self._above(high, low, int("=" not in relation))

    def _above(self, high: Any, low: Any, gap: int) -> Condition:
        """A maximum has no symmetry among the values, but a bound on it has again."""
        if _is_extreme(high) and not _is_extreme(low):
            members = [self._above(each, low, gap) for each in high.args]
            return Some(members) if high.name == "max" else All(members)
        if _is_extreme(low) and not _is_extreme(high):
            members = [self._above(high, each, gap) for each in low.args]
            return All(members) if low.name == "max" else Some(members)
        return at_least(self.term(high), self.term(low), gap)

    def _direct(self, constraint: Any) -> Condition | None:
        formula, each = self.formula, self._each
        match constraint.name, constraint.args:
            case "alldifferent", terms:
                return direct.all_different(formula, each(terms))
            case "alldifferent_except_n" | "alldifferent_except_0", (terms, values):
                return direct.all_different(formula, each(terms), set(map(_whole, values)))
            case "allequal", terms if terms:
                return direct.all_equal(formula, each(terms))
            case "indomain", (term, values):
                return direct.within(self.term(term), set(map(_whole, values)))
            case "inverse", (forth, back):
                return direct.inverse(formula, each(forth), each(back))
            case "table" | "short_table", (terms, rows):
                return direct.in_table(formula, each(terms), _rows(rows))
            case "negative_table", (terms, rows):
                table = direct.in_table(formula, each(terms), _rows(rows))
                return None if table is None else negation(table)
            case "gcc", (terms, values, counts):
                return self._cardinalities(
                    each(terms), each(values), each(counts), constraint.closed
                )
            case "cumulative" | "cumulative_optional" | "no_overlap" | "no_overlap_optional", _:
                return self._schedule(constraint)
        return None

    def _cardinalities(
        self, terms: list[Sum], values: list[Sum], counts: list[Sum], is_closed: bool
    ) -> Condition:
        found = (self._count(equal(term, value) for term in terms) for value in values)
        named = {value.constant for value in values}
        closing = [direct.within(term, named) for term in terms if is_closed]
        return All([*map(equal, found, counts), *closing])

    def _schedule(self, constraint: Any) -> Condition:
        """The four differ in which lists follow the starts and the durations."""
        name, arguments = constraint.name, list(constraint.args)
        ones = [1] * len(arguments[0])
        present = arguments.pop() if name.endswith("optional") else ones
        capacity, demands = (arguments.pop(), arguments.pop()) if "cumul" in name else (1, ones)
        starts, durations, *ends = map(self._each, arguments)
        stated = ends[0] if ends else [None] * len(ones)
        jobs = list(
            map(direct.Job, starts, durations, stated, *map(self._each, (demands, present)))
        )
        fits = direct.cumulative(jobs, room := self.term(capacity)) or self._decomposed(constraint)
        instants = direct.instants_apart(jobs) if _instants_overlap(name) else ()
        # Not all of CPMpy's decompositions have the last two, though its evaluation does.
        return All([fits, *instants, at_least(room, direct.ZERO), *[j.is_proper for j in jobs]])


@cache
def _instants_overlap(name: str) -> bool:
    """Whether a job of no length may not fall inside another. CPMpy's releases differ, so ask."""
    if name == "no_overlap_optional":
        return not NoOverlapOptional([0, 1], [2, 0], is_present=[True, True]).value()
    return name == "no_overlap" and not NoOverlap([0, 1], [2, 0]).value()


def _is_extreme(expression: Any) -> bool:
    return isinstance(expression, GlobalFunction) and expression.name in ("min", "max")


def _whole(number: Any) -> int:
    if not isinstance(number, BoolVal) and number != int(number):
        raise NotSupportedError(f"symssc takes whole numbers only, not {number}")
    return int(number)


def _rows(table: Any) -> list[direct.Row]:
    rows = np.asarray(table).tolist()
    return [[None if cell == STAR else _whole(cell) for cell in row] for row in rows]
