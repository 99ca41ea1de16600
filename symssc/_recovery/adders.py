"""Finds the adders among some clauses.

An adder is a parity of a few variables, whose signed sum is a constant plus twice a carry.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import product
from typing import NamedTuple

from symssc._kernel import Cnf, Propagator
from symssc._terms.formula import clauses_of
from symssc._terms.linear import Linear
from symssc._terms.work import PYTHON_STEP, Task

_ADDER_WORK = 400 * PYTHON_STEP
_LONGEST_PARITY = 4

_Members = frozenset[int]
# For each case of an adder's variables that may occur, the literals that are then known.
_Table = list[set[int]]


class Equation(NamedTuple):
    factors: dict[int, int]  # by variable
    constant: int
    members: _Members  # of its adder, whose cases show it

    def at_least(self, sign: int) -> Linear:
        terms = [(sign * factor, variable) for variable, factor in self.factors.items()]
        return Linear.at_least(terms, sign * self.constant)


def adder_equations(cnf: Cnf) -> Task[tuple[list[Equation], list[int]]]:
    """And the variables that pass from one adder to another."""
    clauses = [clause for clause in clauses_of(cnf) if len(clause) <= _LONGEST_PARITY]
    parities = _parities(clauses)
    yield 4 * PYTHON_STEP * cnf.size
    holding: dict[int, list[list[int]]] = defaultdict(list)
    for clause in clauses if parities else ():
        for literal in clause:
            holding[abs(literal)].append(clause)
    state = Propagator(cnf)
    added = Counter([variable for members in parities for variable in members])
    carries: set[int] = set()
    adders: list[Equation] = []
    doubtful: dict[_Members, list[Equation]] = {}

    def accept(found: list[Equation]) -> None:
        adders.extend(found)
        carries.update(*[adder.factors.keys() - adder.members for adder in found])

    for members, odd in parities.items():
        # Its own gates come first, since other clauses can hide cases and so mislead.
        found = _equations(members, _by_gates(members, odd, holding))
        if any(added.keys() >= adder.factors.keys() for adder in found):
            accept(found)
        else:
            doubtful[members] = found or _equations(members, _by_propagation(members, state))
        yield 2 * _ADDER_WORK
    # A full adder may compute its parity by two gates, which are then no half adders.
    gates: dict[int, list[_Members]] = defaultdict(list)
    for members in parities:
        for variable in members if len(members) == 3 else ():
            gates[variable].append(members)
    for one, other in [both for both in gates.values() if len(both) == 2]:
        if (one in doubtful or other in doubtful) and len(members := one ^ other) == 4:
            found = _equations(members, _by_propagation(members, state))
            if any(adder.factors.keys() - members for adder in found):
                accept(found)
                doubtful[one] = doubtful[other] = []
            yield _ADDER_WORK
    for found in doubtful.values():
        accept(found)
    return adders, [v for v, count in added.items() if count > 1 or v in carries]


def _parities(clauses: Iterable[list[int]]) -> dict[_Members, bool]:
    """Each with whether an odd number of its variables is true."""
    cases: dict[tuple[_Members, bool], set[frozenset[int]]] = defaultdict(set)
    for clause in clauses:
        odd = sum([x < 0 for x in clause]) % 2 == 0
        cases[frozenset(map(abs, clause)), odd].add(frozenset(clause))
    return dict(key for key, found in cases.items() if 2 * len(found) == 1 << len(key[0]))


def _by_gates(members: _Members, odd: bool, holding: dict[int, list[list[int]]]) -> _Table:
    """What follows from the clauses that tie these variables to one more."""
    ties = [
        (outside[0], {-x for x in clause if abs(x) in members})
        for variable in members
        for clause in holding[variable]
        if len(outside := [x for x in clause if abs(x) not in members]) == 1
    ]
    table = []
    for cube in map(set, product(*[(v, -v) for v in members])):
        if sum([x > 0 for x in cube]) % 2 == odd:
            forced = {literal for literal, cause in ties if cause <= cube}
            table.append(cube | {x for x in forced if -x not in forced})
    return table


def _by_propagation(members: _Members, state: Propagator) -> _Table:
    table = []
    for cube in product(*[(v, -v) for v in members]):
        if state.assign(cube):
            table.append(set(state.trail()))
        state.undo(0)
    return table


def _equations(members: _Members, table: _Table) -> list[Equation]:
    """The signed sums that are constant, or tell a carry."""
    if not table:
        return []
    carries: dict[tuple[bool, ...], list[int]] = defaultdict(list)
    for variable in sorted(set(map(abs, table[0])) - members):
        if all(variable in row or -variable in row for row in table):
            carries[tuple([variable in row for row in table])].append(variable)
    found = []
    # With cases missing, several sums may fit. The adder's own is then among their combinations.
    is_full = 2 * len(table) == 1 << len(members)
    for signs in product((1, -1) if is_full else (1, -1, 0), repeat=len(members)):
        factors = {v: sign for v, sign in zip(sorted(members), signs, strict=True) if sign}
        if next(iter(factors.values()), 0) != 1:
            continue
        sums = [sum([sign for v, sign in factors.items() if v in row]) for row in table]
        low, high = min(sums), max(sums)
        if low == high:
            found.append(Equation(factors, low, members))
        elif len(set(sums)) == 2 and len(factors) == len(members):
            for on, off in (high, low), (low, high):
                copies = carries[tuple([total == on for total in sums])]
                found += [Equation(factors | {carry: off - on}, off, members) for carry in copies]
    return found
