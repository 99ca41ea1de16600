"""From CPMpy's expressions to terms and conditions, without any of its transformations."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from copy import copy
from typing import Any

from cpmpy.exceptions import NotSupportedError
from cpmpy.expressions.core import BoolVal, Expression
from cpmpy.expressions.variables import NegBoolView, _NumVarImpl

from symssc.cpmpy import _circuits, _formula, _functions, _globals, _schedules, _tables
from symssc.cpmpy._expressions import (
    LISTS,
    Parts,
    leaves,
    multiples_of,
    name_of,
    parts_of,
    variables_in,
    whole,
)
from symssc.cpmpy._narrowing import domains_of, width
from symssc.cpmpy._terms import (
    ONE,
    ZERO,
    All,
    Condition,
    Nonnegative,
    Some,
    Sum,
    at_least,
    between,
    differs,
    equal,
    negation,
    within,
)
from symssc.cpmpy._uses import Encoding, Uses

MOST_BITS = 64
# Definitions can share their parts, so an objective could grow exponentially with their depth.
_DEEPEST, _SHORTEST_DEFINITION = 2, 5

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
    "subcircuit": _circuits.post_subcircuit,
    "table": _tables.post_table,
    "automaton": _tables.post_accepted,
}


class Translator:
    """Where a function has no value, the nearest condition around it is false.

    So a term comes with *needs*: the conditions under which it has one.
    """

    def __init__(self) -> None:
        self.formula = _formula.Builder()
        self._variables: dict[str, Sum] = {}
        # By identity, since expressions share their parts. The entry keeps it alive.
        self._terms: dict[int, tuple[Any, Sum, list[Condition]]] = {}
        self._definitions: dict[str, Any] = {}  # the sum that a variable must equal
        self._needs: list[Condition] = []  # of the condition that is being translated

    def fork(self, pulse: Callable[[], object]) -> Translator:
        """One that goes on from here, and leaves this one as it is."""
        other = copy(self)
        other.formula = self.formula.fork(pulse)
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
            cost = Sum.total((1, self._cost(t, w)) for w, t in self._summands(expression, sign))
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
        if variable.name not in self._variables:
            self.declare([], [variable])
        return self._variables[variable.name]

    def declare(self, constraints: Sequence[Any], objective: Any) -> None:
        """Encodes the new variables of constraints that are to hold, or else of the rest."""
        variables = [
            v for v in variables_in(constraints or objective) if v.name not in self._variables
        ]
        domains, formula = domains_of(constraints, variables), self.formula
        widths = {name: width(values) for name, values in domains.items()}
        self._definitions = self._definitions | dict(_definitions(constraints))
        costly = [term for _, term in self._summands(objective, 1)] if constraints else []
        uses = Uses(constraints, costly, widths)
        for name, values in domains.items():
            if (values[-1] - values[0]).bit_length() > MOST_BITS:
                raise NotSupportedError(f"symssc: {name} has over 2^{MOST_BITS} values")
            match uses.encoding(name, widths[name]):
                case Encoding.VALUES:
                    self._variables[name] = formula.with_values(values)
                case Encoding.THRESHOLDS:
                    self._variables[name] = formula.with_thresholds(values)
                case Encoding.DIGITS:
                    self._variables[name] = formula.in_binary(values[0], values[-1])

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

    def _summands(self, cost: Any, factor: int, depth: int = 0) -> Iterator[tuple[int, Any]]:
        """With a variable's sum in its place, in which cores and LPs find their bounds."""
        if isinstance(cost, _NumVarImpl) and cost.name in self._definitions and depth < _DEEPEST:
            cost, depth = self._definitions[cost.name], depth + 1
        for weight, term in (multiples := multiples_of(cost)):
            yield from self._summands(term, factor * weight, depth)
        if not multiples:
            yield factor, cost

    def _cost(self, expression: Any, factor: int) -> Sum:
        """A term that is at least this multiple of the expression, and can always equal it."""
        name = name_of(expression)
        is_pushed_down = factor and name == ("max" if factor > 0 else "min")
        if not is_pushed_down:
            return Sum.total([(factor, self.term(expression))])
        terms = [Sum.total([(1 if factor > 0 else -1, t)]) for t in self._members(expression, name)]
        ceiling = self.formula.ceiling(
            *map(max, zip(*[term.bounds for term in terms], strict=True))
        )
        for term in terms:
            self.formula.post(Nonnegative(ceiling.minus(term)))
        return Sum.total([(abs(factor), ceiling)])

    def _members(self, expression: Any, name: str | None) -> Iterator[Sum]:
        if name_of(expression) != name:
            yield self.term(expression)
        for argument in expression.args if name_of(expression) == name else ():
            yield from self._members(argument, name)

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


def _definitions(constraints: Sequence[Any]) -> Iterator[tuple[str, Any]]:
    for constraint in constraints:
        sides = constraint.args if name_of(constraint) == "==" else ()
        for one, other in (sides, sides[::-1]) if sides else ():
            if isinstance(one, _NumVarImpl) and len(multiples_of(other)) >= _SHORTEST_DEFINITION:
                yield one.name, other


def _is_compound(item: Any) -> bool:
    return isinstance(item, Expression) and not isinstance(item, _NumVarImpl | BoolVal)


def _is_extreme(expression: Any) -> bool:
    return name_of(expression) in ("min", "max")
