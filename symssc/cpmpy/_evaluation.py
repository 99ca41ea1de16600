"""What an expression comes to for its variables' values, in exact integers."""

from __future__ import annotations

import operator
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Sequence
from itertools import accumulate, combinations, pairwise
from typing import Any

from cpmpy.exceptions import IncompleteFunctionError
from cpmpy.expressions.core import BoolVal, Expression
from cpmpy.expressions.variables import _NumVarImpl

from symssc.cpmpy._expressions import LISTS, Row, Transition, parts_of, whole

Numbers = Sequence[int]
Jobs = Sequence[tuple[int, int, int | None, int, int]]


def holds(constraint: Any) -> bool:
    """A constraint of the user's own may have only its decomposition, which is then trusted."""
    try:
        return bool(value_of(constraint))
    except NotImplementedError:
        return True


def value_of(item: Any, known: dict[int, Any] | None = None) -> Any:
    """A function without a value falsifies the nearest condition around it, as CPMpy documents."""
    known = {} if known is None else known
    if isinstance(item, _NumVarImpl | BoolVal):
        return int(item.value())
    if isinstance(item, LISTS):
        return [value_of(each, known) for each in item]
    if not isinstance(item, Expression):
        return item if item is None else whole(item)
    if id(item) not in known:
        try:
            known[id(item)] = int(_compound(item, known))
        except (ZeroDivisionError, IncompleteFunctionError):
            if not item.is_bool():
                raise
            known[id(item)] = 0
    return known[id(item)]


def _compound(expression: Any, known: dict[int, Any]) -> Any:
    if (parts := parts_of(expression)) is None:
        return expression.value()
    kind, operands, constants = parts
    if kind == "IfThenElseNum":  # the other branch need not have a value
        return value_of(operands[1 if value_of(operands[0], known) else 2], known)
    return MEANINGS[kind](*value_of(operands, known), *constants)


def quotient(a: int, b: int) -> int:
    """CPMpy rounds towards 0."""
    return abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)


def _element(array: Numbers, indices: Numbers, shape: Numbers) -> int:
    at = 0
    for index, size in zip(indices, shape, strict=True):
        if not 0 <= index < size:
            raise IncompleteFunctionError
        at = at * size + index
    return array[at]


def _are_different(items: Iterable[Any], ignored: Collection[Any]) -> bool:
    return all(count == 1 or item in ignored for item, count in Counter(items).items())


def _has_counts(terms: Numbers, counts: Numbers, values: Numbers, is_closed: bool) -> bool:
    found = Counter(terms)
    return [found[v] for v in values] == counts and not (is_closed and found.keys() - values)


def _is_subcircuit(successors: Numbers, start: int | None) -> bool:
    moved = [node for node, successor in enumerate(successors) if node != successor]
    if sorted(successors) != list(range(len(successors))) or start not in (None, *moved):
        return False
    tour = accumulate(moved, lambda node, _: successors[node])
    return len(set(tour)) == len(moved)


def _is_in_table(values: Numbers, rows: Sequence[Row]) -> bool:
    starred = (zip(values, row, strict=True) for row in rows if None in row)
    return values in rows or any(all(cell in (None, x) for x, cell in row) for row in starred)


def _accepts(word: Numbers, arcs: Sequence[Transition], start: Any, ends: set[Any]) -> bool:
    states = {start}
    for letter in word:
        states = {there for here, label, there in arcs if label == letter and here in states}
    return not states.isdisjoint(ends)


def _has_precedence(terms: Numbers, values: Numbers) -> bool:
    return all(b not in terms or a in terms[: terms.index(b)] for a, b in pairwise(values))


def _levels(changes: Iterable[tuple[int, int]]) -> list[int]:
    """Before the first time, and after each."""
    by_time = Counter[int]()
    for time, change in changes:
        by_time[time] += change
    return list(accumulate([by_time[time] for time in sorted(by_time)], initial=0))


def _fits(jobs: Jobs, capacity: int, may_supply: bool) -> bool:
    changes = []
    for start, duration, end, demand, is_present in jobs:
        if not is_present:
            continue
        if duration < 0 or (demand < 0 and not may_supply) or end not in (None, start + duration):
            return False
        changes += [(start, demand), (start + duration, -demand)]
    return max(_levels(changes)) <= capacity


def _are_apart(jobs: Jobs, instants_overlap: bool) -> bool:
    spans = sorted((s, s + d) for s, d, _, _, is_in in jobs if is_in and (d or instants_overlap))
    return _fits(jobs, 1, False) and all(a[1] <= b[0] for a, b in pairwise(spans))


def _are_boxes_apart(*axes: Sequence[Numbers]) -> bool:
    pairs = combinations(range(len(axes[0])), 2)
    return all(start + length == end for axis in axes for start, length, end in axis) and all(
        any(axis[i][2] <= axis[j][0] or axis[j][2] <= axis[i][0] for axis in axes) for i, j in pairs
    )


def _stays_within(times: Numbers, present: Numbers, demands: Numbers, low: int, high: int) -> bool:
    levels = _levels(zip(times, map(operator.mul, present, demands), strict=True))
    return low <= min(levels) and max(levels) <= high


MEANINGS: dict[str, Callable[..., Any]] = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "and": lambda *members: all(members),
    "or": lambda *members: any(members),
    "->": operator.le,
    "not": operator.not_,
    "ite": lambda condition, then, otherwise: then if condition else otherwise,
    "xor": lambda *members: sum(members) % 2,
    "sum": lambda *terms: sum(terms),
    "wsum": lambda terms, weights: sum(map(operator.mul, terms, weights)),
    "sub": operator.sub,
    "-": operator.neg,
    "mul": operator.mul,
    "div": quotient,
    "mod": lambda a, b: a - b * quotient(a, b),
    "pow": pow,
    "abs": abs,
    "extreme": lambda terms, sign: max(terms) if sign > 0 else min(terms),
    "element": _element,
    "count": list.count,
    "among": lambda terms, values: sum(term in values for term in terms),
    "nvalue": lambda terms, ignored: len(set(terms) - ignored),
    "alldifferent": _are_different,
    "allequal": lambda terms, ignored: len(set(terms) - ignored) < 2,
    "alldifferent_lists": lambda lists, but: _are_different(map(tuple, lists), {*map(tuple, but)}),
    "gcc": _has_counts,
    "indomain": lambda term, values: term in values,
    "NotInDomain": lambda term, others: term not in others,
    "channelValue": lambda flags, at: [i for i, flag in enumerate(flags) if flag] == [at],
    "inverse": lambda xs, ys: all(0 <= x < len(ys) and ys[x] == i for i, x in enumerate(xs)),
    "circuit": lambda xs: _is_subcircuit(xs, 0) and all(x != i for i, x in enumerate(xs)),
    "subcircuit": _is_subcircuit,
    "table": _is_in_table,
    "negative_table": lambda terms, rows: not _is_in_table(terms, rows),
    "automaton": _accepts,
    "precedence": _has_precedence,
    "ordered": lambda rows, is_strict: all(
        a < b if is_strict else a <= b for a, b in pairwise(rows)
    ),
    "cumulative": _fits,
    "no_overlap": _are_apart,
    "no_overlap2d": _are_boxes_apart,
    "reservoir": _stays_within,
}
