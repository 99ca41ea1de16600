"""From CPMpy's expressions to terms and conditions, without any of its transformations."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from copy import copy
from typing import Any

from cpmpy.exceptions import NotSupportedError
from cpmpy.expressions.core import BoolVal, Expression
from cpmpy.expressions.variables import NegBoolView, _NumVarImpl

from symssc.cpmpy import _circuits, _formula, _functions, _globals, _schedules, _tables
from symssc.cpmpy._expressions import LISTS, Parts, leaves, name_of, parts_of, whole
from symssc.cpmpy._terms import (
    ONE,
    ZERO,
    All,
    Condition,
    Some,
    Sum,
    at_least,
    between,
    differs,
    equal,
    negation,
    within,
)

MOST_BITS = 64

# By kind. Each takes the formula, the operands as terms, and the constants.
_FUNCTIONS: dict[str, Callable[..., Sum]] = {
    "sum": lambda _, *terms: Sum.total((1, term) for term in terms),
    "wsum": lambda _, terms, weights: Sum.total(zip(weights, terms, strict=True)),
    "sub": lambda _, left, right: left.minus(right),
    "-": lambda _, term: ZERO.minus(term),
    "mul": _functions.product,
    "div": _functions.divided,
    "mod": _functions.remainder,
    "pow": _functions.power,
    "abs": _functions.absolute,
    "extreme": _functions.extreme,
    "element": _functions.element,
    "count": lambda f, terms, value: _functions.count(f, [equal(t, value) for t in terms]),
    "among": lambda f, terms, values: _functions.count(f, [within(t, values) for t in terms]),
    "nvalue": _globals.different_values,
}
CONSTRAINTS: dict[str, Callable[..., Condition]] = {
    "xor": _functions.odd,
    "alldifferent": _globals.all_different,
    "allequal": _globals.all_equal,
    "alldifferent_lists": _globals.different_lists,
    "gcc": _globals.cardinalities,
    "indomain": lambda _, term, values: within(term, values),
    "NotInDomain": lambda _, term, others: _globals.outside(term, others),
    "channelValue": _globals.channel,
    "inverse": _globals.inverse,
    "precedence": _globals.precedence,
    "ordered": _globals.ordered,
    "circuit": _circuits.circuit,
    "subcircuit": _circuits.subcircuit,
    "table": _tables.in_table,
    "negative_table": lambda *arguments: negation(_tables.in_table(*arguments)),
    "automaton": _tables.accepted,
    "cumulative": _schedules.cumulative,
    "no_overlap": _schedules.no_overlap,
    "no_overlap2d": _schedules.boxes_apart,
    "reservoir": _schedules.reservoir,
}
# Better encodings for a constraint that must hold.
_POSTED: dict[str, Callable[..., None]] = {
    "circuit": _circuits.post_circuit,
    "table": _tables.post_table,
    "automaton": _tables.post_accepted,
}


class Translator:
    """Where a function has no value, the nearest condition around it is false.

    So a term comes with *needs*: the conditions under which it has one.
    """

    def __init__(self) -> None:
        self.formula = _formula.Builder()
        self._variables: dict[str, tuple[Any, Sum]] = {}
        # By identity, since expressions share their parts. The entry keeps it alive.
        self._terms: dict[int, tuple[Any, Sum, list[Condition]]] = {}
        self._needs: list[Condition] = []  # of the condition that is being translated

    def fork(self) -> Translator:
        """One that goes on from here, and leaves this one as it is."""
        other = copy(self)
        other.formula = self.formula.fork()
        other._variables, other._terms = dict(self._variables), dict(self._terms)
        return other

    @contextmanager
    def _own_needs(self) -> Iterator[list[Condition]]:
        outer, self._needs = self._needs, []
        try:
            yield self._needs
        finally:
            self._needs = outer

    def objective(self, expression: Any, sign: int) -> dict[int, int]:
        """A solution must give it a value."""
        with self._own_needs() as needs:
            cost = self._cost(expression, sign)
        self.formula.post(All(needs))
        return self.formula.costs(cost)

    def require(self, constraints: Any) -> None:
        for constraint in leaves(constraints):
            parts = parts_of(constraint) if _is_compound(constraint) else Parts("", ())
            if parts is not None and parts.kind == "and":
                self.require(parts.operands)
            elif parts is not None and parts.kind not in _POSTED:
                self.formula.post(self._condition_of(constraint, parts))
            else:
                with self._own_needs() as needs:
                    if parts is None:
                        self.require(self._decomposed(constraint, "decompose_positive"))
                    else:
                        _POSTED[parts.kind](*self._arguments(parts))
                self.formula.post(All(needs))

    def _arguments(self, parts: Parts) -> list[Any]:
        return [self.formula, *self._nested(parts.operands), *parts.constants]

    def _nested(self, item: Any) -> Any:
        if isinstance(item, LISTS):
            return list(map(self._nested, item))
        return None if item is None else self.term(item)

    def term(self, expression: Any) -> Sum:
        if isinstance(expression, NegBoolView):
            return ONE.minus(self._variable(expression._bv))
        if isinstance(expression, _NumVarImpl):
            return self._variable(expression)
        if not _is_compound(expression):
            return Sum((), whole(expression))
        if id(expression) not in self._terms:
            with self._own_needs() as needs:
                self._terms[id(expression)] = expression, self._compound(expression), needs
        _, term, needs = self._terms[id(expression)]
        if needs:
            self._needs += {id(need): need for need in needs}.values()
        return term

    def _variable(self, variable: Any) -> Sum:
        """CPMpy knows a variable by its name, so a copy is the same one."""
        name, bounds = variable.name, (variable.lb, variable.ub)
        if name not in self._variables:
            if (variable.ub - variable.lb).bit_length() > MOST_BITS:
                raise NotSupportedError(f"symssc: {name} has over 2^{MOST_BITS} values")
            self._variables[name] = bounds, self.formula.integer(*bounds)
        first, term = self._variables[name]
        if bounds != first:
            raise NotSupportedError(
                f"symssc: two variables with different domains are named {name}"
            )
        return term

    def _compound(self, expression: Any) -> Sum:
        if expression.is_bool():
            return self.formula.indicator(self.condition(expression))
        if (parts := parts_of(expression)) is None:
            return self.term(self._decomposed(expression, "decompose"))
        if parts.kind == "IfThenElseNum":
            return self._branch(*parts.operands)
        arguments = self._arguments(parts)
        if parts.kind in ("div", "mod") and arguments[2].bounds[0] <= 0 <= arguments[2].bounds[1]:
            self._needs.append(differs(arguments[2], ZERO))
        for index, size in zip(*arguments[2:], strict=True) if parts.kind == "element" else ():
            if index.bounds[0] < 0 or index.bounds[1] >= size:
                self._needs.append(between(index, 0, size - 1))
        return _FUNCTIONS[parts.kind](*arguments)

    def _branch(self, test: Any, then: Any, otherwise: Any) -> Sum:
        """Only the branch that is taken needs a value."""
        literal, terms = self.formula.literal(differs(self.term(test), ZERO)), []
        for is_taken, branch in (literal, then), (-literal, otherwise):
            with self._own_needs() as needs:
                terms.append(self.term(branch))
            self._needs += [Some([-is_taken, need]) for need in needs]
        return _functions.either(self.formula, literal, *terms)

    def _decomposed(self, expression: Any, method: str) -> Any:
        """What a class of the user's own comes to. Its definitions hold where it has a value."""
        try:
            meaning, definitions = getattr(expression, method)()
        except (AttributeError, NotImplementedError):
            raise NotSupportedError(f"symssc cannot translate {expression}") from None
        with self._own_needs() as needs:
            for argument in leaves(expression.args):
                if _is_compound(argument) and not argument.is_bool():
                    self.term(argument)
        self._needs += needs
        if needs:
            self.formula.post(self._all(definitions), [-self.formula.literal(All(needs))])
        else:
            self.require(definitions)
        return meaning

    def _cost(self, expression: Any, factor: int) -> Sum:
        """A term that is at least this multiple of the expression, and can always equal it."""
        match name := name_of(expression):
            case "sum":
                return Sum.total((1, self._cost(term, factor)) for term in expression.args)
            case "wsum":
                pairs = zip(*expression.args, strict=True)
                return Sum.total((1, self._cost(term, factor * whole(w))) for w, term in pairs)
            case "-":
                return self._cost(expression.args[0], -factor)
        is_pushed_down = factor and name == ("max" if factor > 0 else "min")
        if is_pushed_down and (ceiling := self._ceiling(expression, 1 if factor > 0 else -1)):
            return Sum.total([(abs(factor), ceiling)])
        return Sum.total([(factor, self.term(expression))])

    def _ceiling(self, extreme: Any, sign: int) -> Sum | None:
        """Nothing forces a threshold down, so a bound on them leaves the values symmetric."""
        least, most = sorted(sign * end for end in self._bounds(extreme))
        if most - least >= _formula.MOST_VALUES:
            return None
        thresholds = self.formula.thresholds(most - least)
        for value, exceeds in enumerate(thresholds, least):
            high, low = (value, extreme) if sign > 0 else (extreme, -value)
            self.formula.post(self._above(high, low, 0), [exceeds])
        return Sum([(1, literal) for literal in thresholds], least)

    def _bounds(self, expression: Any) -> tuple[int, ...]:
        if not _is_extreme(expression):
            return self.term(expression).bounds
        ends = zip(*map(self._bounds, expression.args), strict=True)
        return tuple(map(max if expression.name == "max" else min, ends))

    def condition(self, expression: Any) -> Condition:
        parts = parts_of(expression) if _is_compound(expression) else Parts("", ())
        return self._condition_of(expression, parts)

    def _all(self, constraints: Any) -> Condition:
        return All(list(map(self.condition, leaves(constraints))))

    def _condition_of(self, expression: Any, parts: Parts | None) -> Condition:
        match parts:
            case Parts("", _, _):
                return self.term(expression).table or All([])
            case Parts("and", members, _):
                return self._all(members)
            case Parts("or", members, _):
                return Some(list(map(self.condition, members)))
            case Parts("->", (premise, conclusion), _):
                return Some([negation(self.condition(premise)), self.condition(conclusion)])
            case Parts("not", (member,), _):
                return negation(self.condition(member))
            case Parts("ite", members, _):
                test, then, otherwise = map(self.condition, members)
                return All([Some([negation(test), then]), Some([test, otherwise])])
        with self._own_needs() as needs:
            if parts is None:
                condition = self._all(self._decomposed(expression, "decompose"))
            elif parts.kind in CONSTRAINTS:
                condition = CONSTRAINTS[parts.kind](*self._arguments(parts))
            else:
                condition = self._comparison(parts.kind, *parts.operands)
        return All([*needs, condition]) if needs else condition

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


def _is_compound(item: Any) -> bool:
    return isinstance(item, Expression) and not isinstance(item, _NumVarImpl | BoolVal)


def _is_extreme(expression: Any) -> bool:
    return name_of(expression) in ("min", "max")
