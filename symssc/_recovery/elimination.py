"""Bucket elimination (Dechter) of the helper variables between a formula's integers.

A constraint over a few variables becomes its table. A variable that a table makes a function of
others is replaced by them, and one that only a few tables hold is projected out of their join.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import product
from math import prod
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from symssc._encodings.tables import Allowed
from symssc._recovery.domains import Domain, Kind
from symssc._terms.linear import Linear
from symssc._terms.work import PYTHON_STEP, Task

# A table has at most so many variables, integers among them, and entries.
_MOST_AXES, MOST_INTEGERS, _MOST_ENTRIES = 6, 4, 250_000
# A proof may try all cases of the variables that a table has lost.
_MOST_HIDDEN = 24
_NUMPY_CALL = 25 * PYTHON_STEP

# The integers are the variables -1, -2, ..., and each other Boolean keeps its number.
Scope = tuple[int, ...]
Vector = NDArray[np.int64]


class Table(NamedTuple):
    scope: Scope  # ascending
    allowed: Allowed
    hidden: tuple[int, ...] = ()  # the variables that were eliminated from it, the last first

    def over(self, scope: Scope) -> Allowed:
        sizes = dict(zip(self.scope, self.allowed.shape, strict=True))
        return self.allowed.reshape([sizes.get(variable, 1) for variable in scope])


class Function(NamedTuple):
    """A variable's value for each value of another."""

    argument: int
    values: Vector
    hidden: tuple[int, ...]


class Removal(NamedTuple):
    """A value that its table does not allow."""

    variable: int
    value: int
    table: Table


class Tables:
    def __init__(self, domains: Sequence[Domain]) -> None:
        self.tables: dict[Scope, Table] = {}
        self.long: list[Linear] = []
        self.removals: list[Removal] = []
        self.empty: Table | None = None  # one that allows nothing
        self.eliminated = 0
        self.functions: dict[int, Function] = {}
        self._scopes: dict[int, dict[Scope, None]] = {}  # of each variable's tables
        self._in_long: set[int] = set()
        self._live: dict[int, Allowed] = {}
        self._patterns: dict[object, Allowed] = {}
        self._work = 0
        # For each Boolean of an integer: that integer, and which of the vectors is its truth.
        self._members: dict[int, tuple[int, int]] = {}
        self._vectors: list[Vector] = [np.array([0, 1])]
        truths: dict[tuple[Kind, int, int, bool], int] = {}
        for number, domain in enumerate(domains):
            self._live[~number] = np.ones(domain.size, bool)
            for at, literal in enumerate(domain.literals):
                if (key := (domain.kind, domain.size, at, literal > 0)) not in truths:
                    truths[key] = len(self._vectors)
                    holds = np.array([domain.holds(at, value) for value in range(domain.size)])
                    self._vectors.append((holds == (literal > 0)).astype(np.int64))
                self._members[abs(literal)] = ~number, truths[key]

    def live(self, variable: int) -> Allowed:
        """Which of its values are still possible."""
        return self._live[variable] if variable in self._live else np.ones(2, bool)

    def _size(self, variable: int) -> int:
        return len(self._live[variable]) if variable < 0 else 2

    def _fits(self, scope: Iterable[int], width: int = _MOST_AXES) -> bool:
        sizes = list(map(self._size, scope))
        is_narrow = len(sizes) <= width and len(sizes) - sizes.count(2) <= MOST_INTEGERS
        return is_narrow and prod(sizes) <= _MOST_ENTRIES

    def _spent(self) -> int:
        work, self._work = self._work, 0
        return work

    def read(self, constraints: Iterable[Linear]) -> Task[None]:
        gathered: dict[Scope, Allowed] = {}
        for constraint in (each for each in constraints if each.bound > 0):
            terms: dict[int, list[tuple[int, int]]] = {}
            bound = constraint.bound
            for weight, literal in constraint.terms:
                variable, truth = self._members.get(abs(literal)) or (abs(literal), 0)
                terms.setdefault(variable, []).append((truth, weight if literal > 0 else -weight))
                bound -= weight * (literal < 0)
            scope = tuple(sorted(terms))
            self._work += PYTHON_STEP * (30 + 3 * len(constraint.literals))
            if self._is_short(constraint, scope):
                allowed = self._allowed(tuple([tuple(terms[v]) for v in scope]), bound)
                gathered[scope] = gathered[scope] & allowed if scope in gathered else allowed
            else:
                self.long.append(constraint)
                self._in_long.update(scope)
            if self._work > 200 * _NUMPY_CALL:
                yield self._spent()
        for scope, allowed in gathered.items():
            self.add(Table(scope, allowed))
            yield self._spent()

    def _is_short(self, constraint: Linear, scope: Scope) -> bool:
        """A sum over more than two Booleans is a count, which a table would hide."""
        booleans = sum([variable > 0 for variable in scope])
        is_few = booleans <= 2 or (constraint.is_clause and len(scope) <= MOST_INTEGERS)
        return (
            is_few and self._fits(scope) and sum(constraint.weights) + abs(constraint.bound) < 2**62
        )

    def _allowed(self, terms: tuple[tuple[tuple[int, int], ...], ...], bound: int) -> Allowed:
        if (terms, bound) not in self._patterns:
            total = np.zeros((), np.int64)
            for axis in terms:
                total = np.add.outer(total, sum([w * self._vectors[truth] for truth, w in axis]))
                self._work += _NUMPY_CALL * (1 + len(axis) // 2) + total.size
            self._patterns[terms, bound] = np.asarray(total >= bound)
        return self._patterns[terms, bound]

    def add(self, table: Table) -> None:
        """And remove the values that this leaves without support."""
        waiting = [table]
        while waiting and self.empty is None:
            table = waiting.pop()
            if table.scope in self.tables:
                table = self._join([self._take(table.scope), table])
            table = table._replace(allowed=self._among_live(table))
            self._work += _NUMPY_CALL * (3 + 3 * len(table.scope)) + table.allowed.size // 2
            rest = table.allowed  # one axis after another, since numpy is slow at several
            for variable in table.scope:
                supported, rest = (
                    np.asarray(rest.reshape(len(rest), -1).any(1)),
                    np.asarray(rest.any(0)),
                )
                if (lost := np.flatnonzero(self.live(variable) & ~supported)).size:
                    self.removals += [Removal(variable, value, table) for value in lost.tolist()]
                    self._live[variable] = supported
                    waiting += [self._take(scope) for scope in list(self._scopes.get(variable, ()))]
            count = np.count_nonzero(table.allowed)
            if not count:
                self.empty = table
            elif count < prod([int(self.live(variable).sum()) for variable in table.scope]):
                self.tables[table.scope] = table
                for variable in table.scope:
                    self._scopes.setdefault(variable, {})[table.scope] = None

    def _among_live(self, table: Table) -> Allowed:
        allowed = table.allowed
        for variable in table.scope:
            if not (live := self.live(variable)).all():
                allowed = allowed & Table((variable,), live).over(table.scope)
        return allowed

    def _take(self, scope: Scope) -> Table:
        for variable in scope:
            del self._scopes[variable][scope]
        return self.tables.pop(scope)

    def _join(self, tables: Sequence[Table], without: int = 0) -> Table:
        scope = tuple(sorted({variable for table in tables for variable in table.scope}))
        allowed = tables[0].over(scope)
        for table in tables[1:]:
            allowed = allowed & table.over(scope)
        self._work += len(tables) * (2 * _NUMPY_CALL + allowed.size // 4)
        hidden = tuple(dict.fromkeys([v for table in tables for v in table.hidden]))
        if not without:
            return Table(scope, allowed, hidden)
        rest = tuple([variable for variable in scope if variable != without])
        return Table(rest, np.asarray(allowed.any(scope.index(without))), (without, *hidden))

    def eliminate(self) -> Task[None]:
        """Narrow steps come first, and Booleans before integers, which are seldom helpers."""
        for of_integers, width in product((False, True), range(1, _MOST_AXES + 1)):
            waiting = dict.fromkeys(self._scopes)
            while waiting and self.empty is None:
                variable, _ = waiting.popitem()
                scopes = self._scopes[variable]
                around = {other for scope in scopes for other in scope}
                self._work += PYTHON_STEP * (10 + 2 * len(scopes))
                if min(around, default=0) >= 0:
                    continue
                reach = width if of_integers else 1
                if self._substitute(variable, reach) or (
                    (variable > 0 or of_integers) and self._project(variable, around, width)
                ):
                    self.eliminated += 1
                    waiting |= dict.fromkeys(sorted(around - {variable}))
                    yield self._spent()
            yield self._spent()

    def _project(self, variable: int, around: set[int], width: int) -> bool:
        scopes = list(self._scopes[variable])
        if variable in self._in_long or not self._fits(around - {variable}, width):
            return False
        if prod(map(self._size, around)) > 2 * _MOST_ENTRIES:
            return False
        if len({v for scope in scopes for v in self.tables[scope].hidden}) >= _MOST_HIDDEN:
            return False
        self.add(self._join(list(map(self._take, scopes)), variable))
        return True

    def _substitute(self, variable: int, reach: int) -> bool:
        """If it is a function of so many others. In a long constraint that must be a single one."""
        scopes = self._scopes[variable]
        most = 1 if variable in self._in_long or variable < 0 else reach
        for scope in sorted((scope for scope in scopes if len(scope) <= most + 1), key=len):
            definition, axis = self.tables[scope], scope.index(variable)
            self._work += _NUMPY_CALL + definition.allowed.size
            if min(scope) >= 0 or definition.allowed.sum(axis).max() > 1:
                continue
            if all(self._fits({*scope, *other} - {variable}) for other in scopes):
                break
        else:
            return False
        if variable in self._in_long:
            argument = scope[1 - axis]
            values = definition.allowed.argmax(axis)
            self.functions[variable] = Function(argument, values, (variable, *definition.hidden))
            self._in_long.add(argument)
        for table in list(map(self._take, list(scopes))):
            self.add(self._join([table, definition], variable))
        return True

    def meaning(self, literal: int) -> Function:
        """For a literal of a long constraint: its truth as a function of a remaining variable."""
        variable, truth = self._members.get(abs(literal)) or (abs(literal), 0)
        values = self._vectors[truth] if literal > 0 else 1 - self._vectors[truth]
        hidden: tuple[int, ...] = ()
        while variable in self.functions:
            variable, inner, more = self.functions[variable]
            values, hidden = values[inner], more + hidden
        return Function(variable, values, hidden)
