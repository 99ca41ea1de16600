"""Pigeonhole sub-formulas. A stable set needs only some clauses, and those may be symmetric.

The pigeons are clauses over different variables. A hole is a set of their literals of which no two
hold together.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

from symssc._kernel import BitGraph, Cnf, Conflicts, Propagator
from symssc._structure.parity import bits
from symssc._structure.seating import Clause, Pigeonhole, overcrowded
from symssc._terms.work import MILLISECOND, PYTHON_STEP, Task

# Sets of literals and of clauses are bit vectors, so memory grows with the squares of these.
_MAX_LITERALS = 20_000
_MAX_DEMANDS = 10_000
_PROBING_BUDGET = 20 * MILLISECOND
# A hole starts at the literal with fewest conflicts among this many, and is the best of a few.
_SEEDS = 8
_COVERS = 4


def find_pigeonhole(cnf: Cnf) -> Task[Pigeonhole | None]:
    """Requires a formula in which unit propagation finds no conflict."""
    for probe in (False, True):
        state = Propagator(cnf)
        conflicts = state.conflicts(probe, _PROBING_BUDGET)
        yield state.work + cnf.size
        if conflicts.demand_size > 10 * _MAX_LITERALS:
            return None
        demands = conflicts.demands()
        clique = yield from _largest_clique(conflicts, demands)
        families = [_disjoint(clique), *_alternating_families(demands)]
        yield 10 * PYTHON_STEP * conflicts.demand_size
        for index, pigeons in enumerate(families):
            if len(pigeons) < 3 or sum(map(len, pigeons)) > _MAX_LITERALS:
                continue
            if not _could_be_crowded(conflicts, pigeons) or sorted(pigeons) in map(
                sorted, families[:index]
            ):
                continue
            cover = yield from _HoleCover.of(conflicts, pigeons)
            for preference in range(_COVERS):
                hole_of = yield from cover.holes(preference)
                if found := overcrowded(cnf.variables, pigeons, hole_of):
                    return found
                if not cover.had_choice:
                    break
    return None


def rival_clique(cnf: Cnf) -> Task[list[Clause]]:
    """Many clauses that compete with each other, like the vertices of a clique for colours."""
    conflicts = Propagator(cnf).conflicts(False, _PROBING_BUDGET)
    yield cnf.size
    if conflicts.demand_size > 10 * _MAX_LITERALS:
        return []
    return (yield from _largest_clique(conflicts, conflicts.demands()))


def _largest_clique(conflicts: Conflicts, demands: list[Clause]) -> Task[list[Clause]]:
    """Grows a clique greedily from each vertex that could beat the best so far."""
    if len(demands) > _MAX_DEMANDS:
        return []
    rivals = [sum(1 << rival for rival in conflicts.rivals(d)) for d in range(len(demands))]
    graph = BitGraph(list(map(_as_bytes, rivals)))
    best: list[int] = []
    for first in sorted(range(len(demands)), key=lambda d: -rivals[d].bit_count()):
        if rivals[first].bit_count() < len(best) or (best and len(best) > len(demands[best[0]])):
            break
        others, work = graph.grow_clique(_as_bytes(rivals[first]), max(0, len(best) - 1))
        best = max(best, [first, *others], key=len)
        yield work + 20 * PYTHON_STEP
    return [demands[d] for d in best]


def _as_bytes(vector: int) -> bytes:
    return vector.to_bytes((vector.bit_length() + 7) // 8, "little")


def _could_be_crowded(conflicts: Conflicts, pigeons: list[Clause]) -> bool:
    """In a crowd, some pigeon's shares of its holes add up to less than one hole."""
    return any(
        sum(1 / (1 + len(conflicts.excluded(literal))) for literal in pigeon) < 1
        for pigeon in pigeons
    )


def _disjoint(clauses: list[Clause]) -> list[Clause]:
    used: set[int] = set()
    kept = []
    for clause in clauses:
        if used.isdisjoint(map(abs, clause)):
            used.update(map(abs, clause))
            kept.append(clause)
    return kept


def _alternating_families(demands: list[Clause]) -> Iterator[list[Clause]]:
    """Clauses that share a literal take opposite sides, like the squares under a domino."""
    owners: dict[int, list[int]] = {}
    for index, demand in enumerate(demands):
        for literal in demand:
            owners.setdefault(literal, []).append(index)
    side: dict[int, bool] = {}
    alone = []
    for root in range(len(demands)):
        if root in side:
            continue
        side[root] = False
        queue = [root]
        for index in queue:
            for literal in demands[index]:
                fresh = [other for other in owners.pop(literal, ()) if other not in side]
                side.update(dict.fromkeys(fresh, not side[index]))
                queue += fresh
        if len(queue) == 1:
            alone.append(root)
    shared = side.keys() - alone
    for wanted in (False, True) if shared else (False,):
        chosen = [*alone, *(index for index in sorted(shared) if side[index] == wanted)]
        yield _disjoint([demands[index] for index in chosen])


class _HoleCover:
    """Covers the pigeons' literals greedily by sets that exclude each other."""

    def __init__(self, literals: list[int], excluded: list[int], own: list[int]) -> None:
        self._literals = literals
        self._foreign = [a & ~b for a, b in zip(excluded, own, strict=True)]
        # A pigeon may have two literals in a hole, whether or not they exclude each other.
        self._fit = [(a | b) ^ 1 << i for i, (a, b) in enumerate(zip(excluded, own, strict=True))]
        self._graph = BitGraph(list(map(_as_bytes, self._fit)))
        self.had_choice = False

    @classmethod
    def of(cls, conflicts: Conflicts, pigeons: list[Clause]) -> Task[_HoleCover]:
        literals = [literal for pigeon in pigeons for literal in pigeon]
        position = {literal: i for i, literal in enumerate(literals)}
        excluded, own = [], []
        for pigeon in pigeons:
            for literal in pigeon:
                others = conflicts.excluded(literal)
                excluded.append(sum(1 << position[x] for x in others if x in position))
                own.append(((1 << len(pigeon)) - 1) << position[pigeon[0]])
                yield PYTHON_STEP * (5 + len(others))
        return cls(literals, excluded, own)

    def holes(self, preference: int) -> Task[dict[int, int]]:
        """`preference` settles ties, as between a queen's row, column and diagonal."""
        hole_of: dict[int, int] = {}
        left = (1 << len(self._literals)) - 1
        while left:
            seeds = islice(bits(left), _SEEDS)
            seed = min(seeds, key=lambda i: (self._foreign[i] & left).bit_count())
            options = [[seed]]
            untried = self._foreign[seed] & left
            while untried and len(options) <= _COVERS:
                second = untried.bit_length() - 1
                both = self._fit[seed] & self._fit[second] & left
                others, work = self._graph.grow_clique(_as_bytes(both), 0)
                hole = [seed, second, *others]
                untried &= ~sum(1 << member for member in hole)
                options.append(hole)
                yield work + PYTHON_STEP * (20 + len(hole))
            largest = [hole for hole in options if len(hole) == max(map(len, options))]
            self.had_choice |= len(largest) > 1
            for member in largest[preference % len(largest)]:
                hole_of[self._literals[member]] = seed
                left ^= 1 << member
            yield 12 * _SEEDS * PYTHON_STEP + 2 * len(self._literals)
        return hole_of
