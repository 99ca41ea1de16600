"""The values that constraints leave to wide variables, before those get any literal."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from typing import Any

from cpmpy.expressions.core import Expression
from cpmpy.expressions.variables import _NumVarImpl

from symssc.cpmpy._expressions import leaves, multiples_of, name_of, parts_of, whole

# A narrower variable keeps its values, since one that lacks some is not like the others.
NARROWEST = 32
# A chain of precedences needs a round for each link. To stop sooner loses only speed.
_ROUNDS = 50

Values = Sequence[int]  # ascending
# Weights and expressions, and what their sum is at least.
_Bound = tuple[list[tuple[int, Any]], int]


class _Unknown(Exception):
    """A function whose range is not worked out here."""


def domains_of(constraints: Sequence[Any], variables: Sequence[Any]) -> dict[str, Values]:
    """Each round reads only the last, so the order of the constraints does not matter."""
    domains: dict[str, Values] = {v.name: range(v.lb, v.ub + 1) for v in variables}
    wide = {name: values for name, values in domains.items() if values[NARROWEST - 1 :]}
    bounds: list[_Bound] = []
    for constraint in constraints if wide else ():
        for variable, allowed in _lists(constraint):
            if isinstance(variable, _NumVarImpl) and (values := wide.get(variable.name)):
                wide[variable.name] = sorted(v for v in allowed if v in values) or values
        bounds += [b for b in bounds_of(constraint) if any(_name(t) in wide for _, t in b[0])]
    for _ in range(_ROUNDS):
        before = dict(wide)
        for terms, least in bounds:
            highest = [_scaled(weight, _range(term, before))[1] for weight, term in terms]
            slack = sum(highest) - least
            for (weight, term), most in zip(terms, highest, strict=True):
                if slack >= 0 and (values := wide.get(_name(term))):
                    wide[term.name] = _reaching(values, weight, most - slack) or values
        if wide == before:
            break
    return domains | wide


def width(values: Values) -> int:
    return values[-1] - values[0] + 1 if isinstance(values, range) else len(values)


def _name(term: Any) -> str:
    return term.name if isinstance(term, _NumVarImpl) else ""


def _scaled(weight: int, ends: tuple[int, int]) -> tuple[int, int]:
    return min(weight * ends[0], weight * ends[1]), max(weight * ends[0], weight * ends[1])


def _range(item: Any, known: dict[str, Values]) -> tuple[int, int]:
    """Of the values that it can have, if it has one."""
    if not isinstance(item, Expression):
        return whole(item), whole(item)
    if item.is_bool():
        return 0, 1
    if isinstance(item, _NumVarImpl):
        values = known.get(item.name) or (item.lb, item.ub)
        return values[0], values[-1]
    name = name_of(item)
    if multiples := multiples_of(item):
        lows, highs = zip(*[_scaled(w, _range(each, known)) for w, each in multiples], strict=True)
        return sum(lows), sum(highs)
    if name not in ("min", "max", "abs", "element", "mul"):
        raise _Unknown
    members = leaves(item.args[0] if name == "element" else item.args)
    lows, highs = zip(*[_range(each, known) for each in members], strict=True)
    if name == "mul":
        corners = [a * b for a in (lows[0], highs[0]) for b in (lows[1], highs[1])]
        return min(corners), max(corners)
    if name == "abs":
        return 0, max(-lows[0], highs[0])
    return (max if name == "max" else min)(lows), (min if name == "min" else max)(highs)


def _reaching(values: Values, weight: int, least: int) -> Values:
    end = -(-least // weight) if weight > 0 else least // weight
    if isinstance(values, range):  # which may be too long for bisect
        return (
            values[max(end - values[0], 0) :]
            if weight > 0
            else values[: max(end + 1 - values[0], 0)]
        )
    return values[bisect_left(values, end) :] if weight > 0 else values[: bisect_right(values, end)]


def _lists(constraint: Any) -> Iterator[tuple[Any, Collection[int]]]:
    name = name_of(constraint)
    if name in ("indomain", "table", "short_table") and (parts := parts_of(constraint)):
        if name == "indomain":
            yield parts.operands[0], parts.constants[0]
            return
        columns = zip(*parts.constants[0], strict=True)
        pairs = zip(parts.operands[0], map(set, columns), strict=False)
        yield from ((variable, column) for variable, column in pairs if None not in column)
    for one, other in (constraint.args, constraint.args[::-1]) if name == "==" else ():
        entries = list(leaves(other.args[0])) if name_of(other) == "element" else [other]
        if not any(isinstance(entry, Expression) for entry in entries):
            yield one, set(map(whole, entries))


def bounds_of(constraint: Any) -> Iterator[_Bound]:
    if (relation := name_of(constraint)) not in ("==", "<", "<=", ">", ">="):
        return
    for sign, ruled_out, strict in (1, "<", ">"), (-1, ">", "<"):
        if ruled_out not in relation:
            terms = list(zip((sign, -sign), constraint.args, strict=True))
            yield from _flattened(terms, int(relation == strict))


def _flattened(stack: list[tuple[int, Any]], least: int) -> Iterator[_Bound]:
    """What bounds a maximum from above bounds each of its members."""
    terms = []
    while stack:
        weight, item = stack.pop()
        if multiples := multiples_of(item):
            stack += [(weight * factor, each) for factor, each in multiples]
        elif not isinstance(item, Expression):
            least -= weight * whole(item)
        elif weight:
            terms.append((weight, item))
    with suppress(_Unknown):
        for _, term in terms:
            _range(term, {})
        yield terms, least
    for at, (weight, term) in enumerate(terms if len(terms) <= 2 else ()):
        for member in term.args if name_of(term) == ("min" if weight > 0 else "max") else ():
            if not any(
                name_of(other) in ("min", "max") for _, other in terms[:at] + terms[at + 1 :]
            ):
                yield from _flattened([*terms[:at], *terms[at + 1 :], (weight, member)], least)
