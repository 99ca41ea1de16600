"""Takes CPMpy's expressions apart, for the translation and for the evaluation.

Some of its decompositions, bounds and values are wrong, so neither uses any. They go by the
arguments alone, and by a few *kinds* to which all its global constraints and functions come down.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from cpmpy.exceptions import NotSupportedError
from cpmpy.expressions.core import BoolVal, Expression
from cpmpy.expressions.globalconstraints import NoOverlap, NoOverlapOptional
from cpmpy.expressions.utils import is_star
from cpmpy.expressions.variables import NegBoolView, _NumVarImpl

Row = Sequence[int | None]  # None stands for any value
Transition = tuple[Any, int, Any]
LISTS = list, tuple, range, np.ndarray

_OPERATORS = {"and", "or", "->", "not", "==", "!=", "<", "<=", ">", ">=", "ite", "xor"}
_OPERATORS |= {"sum", "sub", "-", "mul", "div", "mod", "abs", "count", "IfThenElseNum"}
_SIGNS = {"-": [-1], "sub": [1, -1]}
_NOTHING = frozenset[int]()


class Parts(NamedTuple):
    kind: str
    operands: Sequence[Any]  # expressions and numbers, in lists of any depth
    constants: Sequence[Any] = ()


def name_of(expression: Any) -> str | None:
    """None for a number, a variable, and a class whose meaning is not CPMpy's own."""
    return expression.name if _is_cpmpys_compound(expression.__class__) else None


@cache
def _is_cpmpys_compound(kind: type) -> bool:
    methods = (getattr(kind, name, kind) for name in ("decompose", "value"))
    is_compound = issubclass(kind, Expression) and not issubclass(kind, _NumVarImpl | BoolVal)
    return is_compound and all(method.__module__.startswith("cpmpy.") for method in methods)


def parts_of(expression: Any) -> Parts | None:
    """None for a constraint or function that is known only by its own decomposition."""
    name, arguments = name_of(expression), expression.args
    if name is None or hasattr(expression, "callSolver"):
        return None
    if name in _OPERATORS:
        return Parts(name, arguments)
    if name.startswith(("cumulative", "no_overlap", "reservoir")):
        return _schedule(expression, name, list(arguments))
    return _function(name, arguments) or _constraint(expression, name, arguments)


def _function(name: str, arguments: Any) -> Parts | None:
    match name, arguments:
        case "wsum", (weights, terms):
            return Parts(name, [terms], [list(map(whole, weights))])
        case "min" | "max", terms:
            return Parts("extreme", [terms], [1 if name == "max" else -1])
        case "pow", (base, exponent):
            return Parts(name, [base], [whole(exponent)])
        case "element", (array, index):
            return Parts(name, [array, [index]], [[len(array)]])
        case "nd_element", (array, *indices):
            return Parts("element", [list(array.flat), indices], [array.shape])
        case "among", (terms, values):
            return Parts(name, [terms], [_wholes(values)])
        case "nvalue", terms:
            return Parts(name, [terms], [_NOTHING])
        case "nvalue_except", (terms, value):
            return Parts("nvalue", [terms], [_wholes([value])])
    return None


def _constraint(constraint: Any, name: str, arguments: Any) -> Parts | None:
    match name, arguments:
        case "alldifferent" | "allequal", terms:
            return Parts(name, [terms], [_NOTHING])
        case "alldifferent_except_n" | "alldifferent_except_0" | "allequal_except_n", (terms, but):
            return Parts(name.partition("_")[0], [terms], [_wholes(but)])
        case "alldifferent_lists", lists:
            return Parts(name, [lists], [[]])
        case "alldifferent_lists_except_n", (lists, but):
            return Parts("alldifferent_lists", [lists], [_rows(but)])
        case "gcc", (terms, values, counts):
            return Parts(name, [terms, counts], [list(map(whole, values)), constraint.closed])
        case "indomain", (term, values):
            return Parts(name, [term], [_wholes(values)])
        case "NotInDomain" | "channelValue" | "inverse", operands:
            return Parts(name, operands)
        case "inverseAsym" | "inverseOne", operands:
            return Parts("inverse", [operands[0], operands[-1]])
        case "circuit", successors:
            return Parts(name, [successors])
        case "subcircuit", successors:
            return Parts(name, [successors], [None])
        case "subcircuitwithstart", (*successors, start):
            return Parts("subcircuit", [successors], [start])
        case "table" | "short_table", (terms, rows):
            return Parts("table", [terms], [_rows(rows)])
        case "negative_table" | "negative_shorttable", (terms, rows):
            return Parts("negative_table", [terms], [_rows(rows)])
        case "regular", (terms, transitions, start, accepting):
            return Parts("automaton", [terms], [transitions, start, set(accepting)])
        case "mdd", (terms,):
            arcs = [
                (a, *arc) for a, leaving in constraint.mapping.items() for arc in leaving.items()
            ]
            return Parts("automaton", [terms], [arcs, constraint.root_node, {constraint.sink_node}])
        case "precedence", (terms, values):
            return Parts(name, [terms], [list(map(whole, values))])
        case "increasing" | "strictly_increasing" | "decreasing" | "strictly_decreasing", terms:
            rows = [[term] for term in (terms if "increasing" in name else terms[::-1])]
            return Parts("ordered", [rows], [name.startswith("strictly")])
        case "lex_less" | "lex_lesseq" | "lex_chain_less" | "lex_chain_lesseq", rows:
            return Parts("ordered", [rows], [name.endswith("less")])
    return None


def _schedule(constraint: Any, name: str, lists: list[Any]) -> Parts | None:
    """A job is its start, duration, end or None, demand, and whether it is present."""
    if name == "no_overlap2d":
        return Parts(name, [list(zip(*axis, strict=True)) for axis in (lists[:3], lists[3:])])
    ones = [1] * len(lists[0])
    kind = name.removesuffix("_optional")
    present = ones if kind == name else lists.pop()
    if kind == "reservoir":
        starts, demands, *levels = lists
        return Parts(kind, [starts, present], [list(map(whole, demands)), *map(whole, levels)])
    capacity, demands = (lists.pop(), lists.pop()) if kind == "cumulative" else (1, ones)
    starts, durations, ends = [*lists, [None] * len(ones)][:3]
    jobs = list(zip(starts, durations, ends, demands, present, strict=True))
    if kind == "cumulative":  # the class of the XCSP3 loader lets a demand be negative
        return Parts(kind, [jobs, capacity], ["xcsp3" in type(constraint).__module__])
    return Parts(kind, [jobs], [_instants_overlap(name)]) if kind == "no_overlap" else None


@cache
def _instants_overlap(name: str) -> bool:
    """Whether a job of no length may not fall inside another. CPMpy's releases differ, so ask."""
    if name == "no_overlap":
        return not NoOverlap([0, 1], [2, 0]).value()
    return not NoOverlapOptional([0, 1], [2, 0], is_present=[True, True]).value()


def multiples_of(item: Any) -> list[tuple[int, Any]]:
    """The weights and terms of a sum. Anything else has none."""
    if (name := name_of(item)) == "wsum":
        return [(whole(weight), each) for weight, each in zip(*item.args, strict=True)]
    if name not in ("sum", *_SIGNS):
        return []
    return list(zip(_SIGNS.get(name, [1] * len(item.args)), item.args, strict=True))


def whole(number: Any) -> int:
    with suppress(TypeError, ValueError, ArithmeticError):
        if isinstance(number, BoolVal) or number == int(number):
            return int(number)
    raise NotSupportedError(f"symssc takes only a whole number in place of {number}")


def _wholes(numbers: Iterable[Any]) -> frozenset[int]:
    return frozenset(map(whole, numbers))


def _rows(table: Any) -> Sequence[Row]:
    if isinstance(table, np.ndarray) and table.dtype.kind == "i":
        return list(table.tolist())
    return [[None if is_star(cell) else whole(cell) for cell in row] for row in table]


def leaves(item: Any) -> Iterator[Any]:
    """Of lists of any depth."""
    if isinstance(item, (*LISTS, np.flatiter)):
        for each in item.flat if isinstance(item, np.ndarray) else item:
            yield from leaves(each)
    else:
        yield item


def variables_in(item: Any) -> list[Any]:
    """Each object once, in order. Several may have one name, and are then one variable."""
    found, seen, stack = [], set(), [item]
    while stack:
        item = stack.pop()
        if isinstance(item, NegBoolView):
            item = item._bv
        if isinstance(item, Expression) and id(item) not in seen:
            seen.add(id(item))
            found.append(item) if isinstance(item, _NumVarImpl) else stack.append(item.args)
        elif isinstance(item, list | tuple):
            stack += item[::-1]
        elif isinstance(item, np.ndarray) and item.dtype == object:
            stack.append(list(item.flat))
    return found
