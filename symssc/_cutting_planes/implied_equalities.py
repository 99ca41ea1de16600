"""Implied equalities: inequalities that can only hold with equality, as in Hall's tight sets.

A *demand* is a clause, and a *hole* a set of literals of which at most one is true. If some holes
can only just meet some demands, then no hole stays empty and no demand is met twice. Resolution
needs exponentially many steps to see that, and symmetry breaking gains much from it.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from symssc._cutting_planes.facts import Fact, size_of
from symssc._cutting_planes.relaxation import Rows, stated
from symssc._kernel import Propagator
from symssc._proofs.linear import Cut
from symssc._proofs.reduction import Reduction
from symssc._proofs.steps import Writer, negated, uses_linear_rules
from symssc._terms.formula import pack
from symssc._terms.linear import Linear, System
from symssc._terms.work import PYTHON_STEP, Task

# Each consequence adds up all other rows of its balance. This many terms take seconds to check.
_MAX_TERMS = 3_000_000
# A longer demand would get too many exclusions.
_LONGEST_EXCLUSIVE = 64

# Rows with their multipliers. They add up to 0 >= 0, so each holds with equality.
_Balance = list[tuple[int, Fact]]


class _Consequence(NamedTuple):
    rows: _Balance
    row: int


Consequences = dict[Linear, _Consequence]


def implied_equalities(system: System) -> Task[Consequences]:
    """The other halves of the equalities, as far as the system does not state them."""
    cnf, given = yield from stated(system)
    if any(c.slack < 0 for c in system.linear) or not Propagator(cnf).consistent:
        return {}
    rows = Rows(cnf, given, 0)
    yield from rows.add_exactly_ones()
    yield from rows.add_tight(rows.centre)
    yield 4 * PYTHON_STEP * size_of(rows.facts)
    known = {fact.constraint for fact in rows.facts}
    found: Consequences = {}
    terms = 0
    for balance in _balances(rows.facts):
        size = size_of(fact for _, fact in balance)
        if terms + len(balance) * size > _MAX_TERMS:
            continue
        for row, (_, fact) in enumerate(balance):
            new = fact.constraint.opposite()
            is_short = new.is_clause or len(new.literals) <= _LONGEST_EXCLUSIVE
            if is_short and new not in known and new not in found:
                found[new] = _Consequence(balance, row)
                terms += size
    return found


def with_consequences(reduction: Reduction, found: Consequences) -> Reduction:
    """Requires that the reduction holds all of the system in which they were found."""
    clauses = pack(c.literals for c in found if c.is_clause)
    exclusive = [negated(c.literals) for c in found if not c.is_clause]
    stronger = reduction.cnf.extended(reduction.cnf.variables, clauses, exclusive)

    def write(writer: Writer) -> None:
        with writer.linear.scope():
            _derive(found, writer)
            for clause in stronger.clauses(len(reduction.cnf), len(stronger)):
                writer.add(clause)

    return reduction.then(stronger, [uses_linear_rules, write], linear=reduction.linear)


def _balances(facts: list[Fact]) -> Iterator[_Balance]:
    """Holes that serve the very same demands form one balance. All together may form one too."""
    units = [f for f in facts if len(f.constraint.weights) > 2 and max(f.constraint.weights) == 1]
    demands = [fact for fact in units if fact.constraint.bound == 1]
    served: dict[int, list[int]] = {}  # by literal
    for number, demand in enumerate(demands):
        for literal in demand.constraint.literals:
            served.setdefault(literal, []).append(number)
    rivals: dict[frozenset[int], _Balance] = {}
    for hole in (fact for fact in units if fact.constraint.slack == 1):
        lists = [served.get(-literal, []) for literal in hole.constraint.literals]
        if lists[0] and all(len(numbers) == len(lists[0]) for numbers in lists):
            rivals.setdefault(frozenset().union(*lists), []).append((len(lists[0]), hole))
    if len(rivals) > 1:
        rivals.setdefault(
            frozenset().union(*rivals), [h for holes in rivals.values() for h in holes]
        )
    for numbers, holes in rivals.items():
        if sum(capacity for capacity, _ in holes) > len(numbers):
            # A queens graph has two long diagonals beside its columns, and needs only those.
            holders = Counter(x for _, hole in holes for x in hole.constraint.literals)
            holes[:] = [h for h in holes if 1 in map(holders.get, h[1].constraint.literals)]
        if len(holes) < 2 or sum(capacity for capacity, _ in holes) != len(numbers):
            continue
        places = sorted(-x for _, hole in holes for x in hole.constraint.literals)
        if places == sorted({x for number in numbers for x in demands[number].constraint.literals}):
            yield [*holes, *((1, demands[number]) for number in sorted(numbers))]


def _derive(found: Consequences, writer: Writer) -> None:
    named: dict[Fact, Cut] = {}
    for constraint, (balance, row) in found.items():
        for _, fact in balance:
            if fact not in named:
                if fact.step:
                    fact.step(writer)
                if fact.constraint.is_clause:  # by number it is shorter to name
                    writer.linear.derive(fact.cut)
                named[fact] = Cut.known(fact.constraint)
        others = [(factor, named[fact]) for factor, fact in (*balance[:row], *balance[row + 1 :])]
        writer.linear.derive(Cut.total(others).divided(balance[row][0]), constraint)
