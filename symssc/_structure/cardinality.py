"""Cardinality constraints that demand more true literals than other ones allow.

"At least d" is d pigeons, and "at most c" is c holes. A literal that is the i-th true one of the
first constraint and the j-th of the second seats pigeon i in hole j.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from itertools import combinations, pairwise
from math import comb
from typing import NamedTuple

from symssc._kernel import Cnf
from symssc._proofs.steps import Step, Writer, derived, negated
from symssc._structure.definitions import Definitions
from symssc._structure.seating import MAX_PIGEONS, Pigeonhole, overcrowded
from symssc._terms.formula import clauses_of
from symssc._terms.work import PYTHON_STEP, Task

_MAX_LITERALS = 50_000
# Their clauses have three literals or more, so a formula with many binary ones is not searched.
_MIN_MEAN_LENGTH = 2.75
# The search ends once plain clauses outnumber those of cardinality constraints by this many.
_PATIENCE = 20
# A constraint's bound is derived by cases, of which there may be this many.
_MAX_CASES = 20_000


class _AtLeast(NamedTuple):
    """Stated as one clause for every `len(literals) - need + 1` of the literals."""

    need: int
    literals: tuple[int, ...]

    @property
    def slack(self) -> int:
        """At most this many of the complements are true."""
        return len(self.literals) - self.need


def find_overdemand(cnf: Cnf) -> Task[Pigeonhole | None]:
    if not _MIN_MEAN_LENGTH * len(cnf) <= cnf.size <= _MAX_LITERALS:
        return None
    constraints = yield from _constraints(cnf)
    for sides in _opposed_families(constraints):
        demands, limits = sorted(sides, key=lambda side: sum(c.need for c in side))
        yield 10 * PYTHON_STEP * sum(len(c.literals) for c in demands)
        limited = {-literal for limit in limits for literal in limit.literals}
        limits += (_AtLeast(0, (-x,)) for c in demands for x in c.literals if x not in limited)
        if not sum(c.slack for c in limits) < sum(c.need for c in demands) <= MAX_PIGEONS:
            continue
        bounds = [*((c, c.need) for c in demands), *((c, c.slack + 1) for c in limits)]
        if all(_case_count(len(c.literals), bound) <= _MAX_CASES for c, bound in bounds):
            return _as_pigeonhole(cnf.variables, demands, limits)
    return None


def _constraints(cnf: Cnf) -> Task[list[_AtLeast]]:
    """Each clause grows while it can. A set is scrambled, so its first clauses are a sample."""
    clauses = set(map(frozenset, clauses_of(cnf)))
    holding: dict[int, list[frozenset[int]]] = {}
    for clause in clauses:
        for literal in clause:
            holding.setdefault(literal, []).append(clause)
    yield 5 * PYTHON_STEP * cnf.size
    covered: set[frozenset[int]] = set()
    found = []
    lead = _PATIENCE
    for clause in clauses:
        if clause in covered:
            continue
        members = sorted(clause)
        near = holding[members[0]]
        for literal in sorted(frozenset().union(*near) - clause):
            subsets = combinations(members, len(clause) - 1)
            if -literal not in members and all({literal, *s} in clauses for s in subsets):
                members.append(literal)
        covered.update(map(frozenset, combinations(members, len(clause))))
        found.append(_AtLeast(len(members) - len(clause) + 1, tuple(members)))
        stated = comb(len(members), len(clause))
        lead += stated if stated > 1 and len(clause) > 2 else -1
        yield PYTHON_STEP * (20 + 10 * len(near) + 10 * stated)
        if lead < 0:
            return []
    return sorted(found, key=lambda constraint: -min(constraint.need, 2))


def _opposed_families(constraints: list[_AtLeast]) -> Iterator[list[list[_AtLeast]]]:
    """Pairs of families that hold each other's complements. Within one, no variable repeats."""
    holding: dict[int, list[_AtLeast]] = {}
    for constraint in constraints:
        for literal in constraint.literals:
            holding.setdefault(literal, []).append(constraint)
    placed: set[_AtLeast] = set()
    for root in constraints:
        sides: list[list[_AtLeast]] = [[], []]
        used: list[set[int]] = [set(), set()]
        queue = [(root, 0)]
        for constraint, side in queue:
            variables = set(map(abs, constraint.literals))
            if constraint in placed or not variables.isdisjoint(used[side]):
                continue
            placed.add(constraint)
            sides[side].append(constraint)
            used[side] |= variables
            rivals = (rival for x in constraint.literals for rival in holding.get(-x, ()))
            # An equation's other half opposes it too, but cannot be overrun.
            queue += ((r, 1 - side) for r in rivals if set(map(abs, r.literals)) != variables)
        if all(sides):
            yield sides


def _as_pigeonhole(
    variables: int, demands: list[_AtLeast], limits: list[_AtLeast]
) -> Pigeonhole | None:
    counters = _Counters(variables)
    places: dict[int, list[tuple[int, int]]] = {}  # a literal's holes, and that it takes them
    holes = 0
    for limit in limits:
        literals = negated(limit.literals)
        for ranks in counters.ranks(literals, limit.slack, at_least=False):
            holes += 1
            for literal, rank in zip(literals, ranks, strict=True):
                places.setdefault(literal, []).append((holes, rank))
    pigeons: list[list[int]] = []
    hole_of: dict[int, int] = {}
    seated: list[list[int]] = []
    for demand in demands:
        for ranks in counters.ranks(list(demand.literals), demand.need, at_least=True):
            pigeons.append([])
            for literal, rank in zip(demand.literals, ranks, strict=True):
                seats = {counters.all_of(rank, own): h for h, own in places.get(literal, ())}
                hole_of |= seats
                pigeons[-1] += seats
                seated.append([-rank, *seats])
    steps = [derived(*counters.clauses), *counters.lemmas, derived(*seated, *pigeons)]
    return overcrowded(counters.variables, pigeons, hole_of, steps)


class _Counters(Definitions):
    def __init__(self, variables: int) -> None:
        super().__init__(variables)
        self.lemmas: list[Step] = []
        self._false = self.any_of()

    def ranks(self, literals: list[int], count: int, *, at_least: bool) -> list[list[int]]:
        """For i up to `count`, and each literal: that it is the i-th true one."""
        bound = count if at_least else count + 1
        # reached[m][i] says that at least i of the first m literals are true.
        reached = [[-self._false, *[self._false] * bound]]
        for literal in literals:
            steps = pairwise(reached[-1])
            row = [self.any_of(same, self.all_of(fewer, literal)) for fewer, same in steps]
            reached.append([-self._false, *row])
            self.lemmas.append(derived(*([fewer, -more] for fewer, more in pairwise(row))))
        goal = reached[-1][-1] if at_least else -reached[-1][-1]
        self.lemmas.append(partial(_by_cases, goal, literals, bound))
        return [
            [self.all_of(after[i], -before[i]) for before, after in pairwise(reached)]
            for i in range(1, count + 1)
        ]


def _by_cases(goal: int, literals: list[int], bound: int, writer: Writer) -> None:
    """Derive the goal under each start of the literals with fewer than `bound` true ones."""
    for length in reversed(range(len(literals))):
        start = literals[:length]
        for true in (chosen for size in range(bound) for chosen in combinations(start, size)):
            writer.add([goal, *(-literal if literal in true else literal for literal in start)])


def _case_count(length: int, bound: int) -> int:
    return sum(comb(length, size + 1) for size in range(bound))
