"""What a model's expressions mean, before any clause is written for them.

An expression over a few small variables is kept as its table of values, whatever its syntax. So no
order or helper variable comes in that the problem does not have.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Collection, Iterable, Sequence
from functools import cached_property
from itertools import groupby
from math import prod
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

# A table has at most this many variables and, unless it has only one, this many entries.
_MOST_AXES, _MOST_ENTRIES = 4, 20_000
# Its entries times its different values, if it is to get a variable of its own.
_MOST_TIES = 500_000
# An equality of two variables is a table up to this many entries, so that it can join others.
_MOST_PAIRS = 1000

# The literals of one variable's values. Just one of them is true.
Domain: TypeAlias = tuple[int, ...]


class Table:
    """A function of a few variables. Its values are Python's, since numpy's can overflow."""

    def __init__(self, scope: Sequence[Domain], values: Any) -> None:
        self.scope = scope  # sorted
        self.values: NDArray[Any] = np.asarray(values, dtype=object)

    @cached_property
    def image(self) -> list[int]:
        return sorted(map(int, set(self.values.flat)))

    @property
    def can_be_tied(self) -> bool:
        return len(self.scope) < 2 or self.values.size * len(self.image) <= _MOST_TIES


class Ordered(Table):
    """A variable that also has thresholds. One that only bounds others has no values."""

    def __init__(
        self, scope: Sequence[Domain], values: Sequence[int], steps: Sequence[int]
    ) -> None:
        super().__init__(scope, values)
        self.image = list(values)
        self.steps = steps  # for each value but the least, the literal for at least that


def table_of(function: Callable[..., int], *tables: Table | None) -> Table | None:
    """None if an argument has no table, or the result would be too large."""
    given = [table for table in tables if table is not None]
    scope = sorted({domain for table in given for domain in table.scope})
    if len(given) < len(tables) or len(scope) > _MOST_AXES:
        return None
    if len(scope) > 1 and prod(map(len, scope)) > _MOST_ENTRIES:
        return None
    arrays = [t.values.reshape([len(d) if d in t.scope else 1 for d in scope]) for t in given]
    return Table(scope, np.frompyfunc(function, len(arrays), 1)(*arrays))


def folded(function: Callable[[int, int], int], tables: Iterable[Table | None]) -> Table | None:
    """Of one table or more."""
    rest = iter(tables)
    result = next(rest)
    for table in rest:
        if (result := table_of(function, result, table)) is None:
            break
    return result


class Sum:
    """An integer: a constant, plus multiples of tables and of literals."""

    def __init__(self, parts: Sequence[tuple[int, Table | int]] = (), constant: int = 0) -> None:
        self.parts, self.constant = parts, constant

    @classmethod
    def of(cls, part: Table | int) -> Sum:
        return cls([(1, part)])

    @classmethod
    def total(cls, multiples: Iterable[tuple[int, Sum]], constant: int = 0) -> Sum:
        parts: list[tuple[int, Table | int]] = []
        for factor, term in multiples:
            parts += [(factor * weight, part) for weight, part in term.parts if factor]
            constant += factor * term.constant
        return cls(parts, constant)

    def minus(self, other: Sum, constant: int = 0) -> Sum:
        return Sum.total([(1, self), (-1, other)], -constant)

    @cached_property
    def bounds(self) -> tuple[int, int]:
        least = most = self.constant
        for weight, part in self.parts:
            image = part.image if isinstance(part, Table) else (0, 1)
            ends = weight * image[0], weight * image[-1]
            least, most = least + min(ends), most + max(ends)
        return least, most

    @cached_property
    def table(self) -> Table | None:
        if not all(isinstance(part, Table) for _, part in self.parts):
            return None
        result: Table | None = Table((), self.constant)
        for weight, part in self.parts:
            assert isinstance(part, Table)
            if (result := table_of(_adding(weight), result, part)) is None:
                break
        return result

    @property
    def width(self) -> int:
        """The number of its literals."""
        return sum(1 if isinstance(p, int) else sum(map(len, p.scope)) for _, p in self.parts)

    @property
    def is_ordered(self) -> bool:
        return any(isinstance(part, Ordered) for _, part in self.parts)

    @property
    def is_count(self) -> bool:
        """A table would hide such a sum from cutting planes."""
        tables = (part for _, part in self.parts if isinstance(part, Table))
        return len(self.parts) > 2 and all(len(t.scope) < 2 and len(t.image) <= 2 for t in tables)


ZERO, ONE = Sum(), Sum((), 1)


def _adding(weight: int) -> Callable[[int, int], int]:
    return {1: operator.add, -1: operator.sub}.get(weight) or (lambda a, b: a + weight * b)


class Nonnegative(NamedTuple):
    term: Sum


class Vanishes(NamedTuple):
    """A sum of two functions, each of one variable. Their table would be nearly empty, or full."""

    term: Sum
    holds: bool = True


class All(NamedTuple):
    members: Sequence[Condition]


class Some(NamedTuple):
    members: Sequence[Condition]


# The first is a literal, and the second has the values 0 and 1.
Condition: TypeAlias = int | Table | Nonnegative | Vanishes | All | Some


def negation(condition: Condition) -> Condition:
    match condition:
        case Table():
            return Table(condition.scope, 1 - condition.values)
        case Nonnegative(term):
            return Nonnegative(Sum().minus(term, 1))
        case Vanishes(term, holds):
            return Vanishes(term, not holds)
        case All(members):
            return Some(list(map(negation, members)))
        case Some(members):
            return All(list(map(negation, members)))
    return -condition


def truth_table(condition: Condition) -> Table | None:
    match condition:
        case All([]) | Some([]):
            return Table((), isinstance(condition, All))
        case All(members):
            return folded(operator.and_, map(truth_table, members))
        case Some(members):
            return folded(operator.or_, map(truth_table, members))
    return condition if isinstance(condition, Table) else None


def at_least(left: Sum, right: Sum, gap: int = 0) -> Condition:
    term = left.minus(right, gap)
    is_long = term.is_count or term.is_ordered
    table = None if is_long else table_of(lambda value: value >= 0, term.table)
    return table or Nonnegative(term)


def equal(left: Sum, right: Sum) -> Condition:
    term = left.minus(right)
    sizes = [
        p.values.size if isinstance(p, Table) and len(p.scope) == 1 else 0 for _, p in term.parts
    ]
    if len(sizes) == 2 and prod(sizes) > _MOST_PAIRS:
        return Vanishes(term)
    is_long = term.is_count or (term.is_ordered and len(sizes) > 1)
    table = None if is_long else table_of(operator.not_, term.table)
    return table or All([Nonnegative(term), Nonnegative(Sum().minus(term))])


def differs(left: Sum, right: Sum) -> Condition:
    return negation(equal(left, right))


def between(term: Sum, least: int, most: int) -> Condition:
    return All([at_least(term, ZERO, least), at_least(Sum((), most), term)])


def within(term: Sum, values: Collection[int]) -> Condition:
    if table := table_of(values.__contains__, term.table):
        return table
    runs = groupby(enumerate(sorted(values)), lambda pair: pair[1] - pair[0])
    return Some([between(term, run[0][1], run[-1][1]) for run in (list(r) for _, r in runs)])
