"""How a model uses each integer, which decides its encoding.

What is compared gets thresholds, what is told apart gets values, and what is only added up in long
sums gets binary digits. Narrow variables all get values, which keeps their symmetry.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from enum import Enum, auto
from itertools import accumulate, product
from typing import Any

from cpmpy.expressions.core import Expression
from cpmpy.expressions.variables import _NumVarImpl

from symssc.cpmpy import _formula
from symssc.cpmpy._expressions import leaves, name_of, parts_of, variables_in
from symssc.cpmpy._narrowing import bounds_of

# A sum of more terms is a pseudo-Boolean constraint.
_LONGEST_COMPARISON = 4
# The variables that are wider than any narrow one may have so many values in all.
_MOST_WIDE_VALUES = 300_000
_WIDEST_GAP = 8
_RELATIONS = {"==", "!=", "<", "<=", ">", ">="}
_COMPARING, _LOADING = {"ordered", "no_overlap2d", "reservoir"}, {"cumulative", "no_overlap"}
# Up to here a load at each time is a sum of values, which cutting planes can add up.
_SHORT_HORIZON = 64


class Encoding(Enum):
    VALUES = auto()
    THRESHOLDS = auto()  # and values
    DIGITS = auto()


class Uses:
    """Sets of names."""

    def __init__(
        self, constraints: Sequence[Any], costly: Sequence[Any], widths: dict[str, int]
    ) -> None:
        self._compared, self._capped, self._apart, self._added = (set[str]() for _ in range(4))
        self._timed: set[str] = set()
        self._seen: set[int] = set()
        self._costly = set(_names(costly)) if len(costly) == 1 else set()
        wide = sorted(width for width in widths.values() if width > _formula.MOST_VALUES)
        fitting = [
            w for w, all_ in zip(wide, accumulate(wide), strict=True) if all_ <= _MOST_WIDE_VALUES
        ]
        # Equal widths are treated alike, or the variables would no longer be interchangeable.
        unfit = wide[len(fitting) :]
        self._widest = min([_formula.MOST_STEPS, *[width - 1 for width in unfit[:1]]])
        if max(widths.values(), default=0) >= _formula.FEWEST_STEPS:
            for constraint in constraints:
                self._visit(constraint)
            self._compared.update(_names(costly) if len(costly) <= _LONGEST_COMPARISON else ())
            for terms in (terms for term in costly for terms in self._sums(term)):
                self._compared.update(_names(terms) if len(terms) > 1 else ())

    def encoding(self, name: str, width: int) -> Encoding:
        is_apart, is_added = name in self._apart, name in self._added
        is_compared = name in self._compared or (name in self._capped and not is_apart)
        is_compared |= name in self._timed and width > _SHORT_HORIZON
        if width > max(self._widest, _formula.MOST_VALUES):
            return Encoding.DIGITS
        if is_compared and width >= _formula.FEWEST_STEPS:
            return Encoding.THRESHOLDS
        if is_added and width > (_formula.MOST_VALUES if is_apart else _formula.WIDEST_IN_A_SUM):
            return Encoding.THRESHOLDS if is_apart else Encoding.DIGITS
        return Encoding.VALUES

    def _visit(self, item: Any) -> None:
        if (
            isinstance(item, _NumVarImpl)
            or not isinstance(item, Expression)
            or id(item) in self._seen
        ):
            return
        self._seen.add(id(item))
        if (name := name_of(item)) in _RELATIONS:
            left, right = (list(self._sums(side)) for side in item.args)
            is_choice = len(left) + len(right) > 2 and "element" not in map(name_of, item.args)
            for terms in (a + b for a in left for b in right):
                self._note(">=" if is_choice and name == "==" else name, terms)
            return
        if name == "or" and (pair := _kept_apart(item.args)):
            self._apart.update(pair)
            return
        parts = parts_of(item) if name else None
        kind = parts and parts.kind
        used = self._timed if kind in _LOADING else self._apart
        used = self._compared if kind in _COMPARING else used
        for operand in leaves(parts.operands if parts else item.args):
            for terms in self._sums(operand):
                used.update(_names(terms))

    def _note(self, relation: str | None, terms: list[Any]) -> None:
        if len(terms) > _LONGEST_COMPARISON:
            self._added.update(_names(terms))
        elif relation == "!=":
            self._apart.update(_names(terms))
        elif len(terms) > (2 if relation == "==" else 1):
            # A cap by the objective must not put the colours of a graph in an order.
            is_cap = len(terms) == 2 and not self._costly.isdisjoint(_names(terms))
            (self._capped if is_cap else self._compared).update(_names(terms))

    def _sums(self, item: Any) -> Iterator[list[Any]]:
        """The terms of each sum that it may come to."""
        name = name_of(item)
        if name in ("min", "max", "abs"):
            for argument in item.args:
                yield from self._sums(argument)
        elif name == "element":
            self._apart.update(_names(variables_in(item.args[1])))
            yield from (t for entry in leaves(item.args[0]) for t in self._sums(entry) if t)
            yield [item]
        else:
            yield self._terms(item)

    def _terms(self, item: Any) -> list[Any]:
        name = name_of(item)
        is_scaled = name == "mul" and not isinstance(item.args[0], Expression)
        if name in ("sum", "wsum", "sub", "-") or is_scaled:
            return [term for each in leaves(item.args) for term in self._terms(each)]
        if name in ("min", "max", "abs", "element"):
            for terms in self._sums(item):
                self._note(">=", [*terms, item])
        else:
            self._visit(item)
        return [item] if isinstance(item, Expression) else []


def _kept_apart(options: Sequence[Any]) -> set[str]:
    """The two narrow variables, if either must be a little above the other, as with `!=`."""
    bounds = [bound for option in options[:3] for bound in bounds_of(option)]
    if not len(options) == len(bounds) == 2 or bounds[0][1] + bounds[1][1] > _WIDEST_GAP:
        return set()
    terms = [(weight, term) for each, _ in bounds for weight, term in each]
    if all(isinstance(v, _NumVarImpl) and v.ub - v.lb < _formula.MOST_VALUES for _, v in terms):
        names = {variable.name for _, variable in terms}
        if len(names) == 2 and {(w, v.name) for w, v in terms} == set(product((1, -1), names)):
            return names
    return set()


def _names(terms: Sequence[Any]) -> Iterator[str]:
    return (term.name for term in terms if isinstance(term, _NumVarImpl))
