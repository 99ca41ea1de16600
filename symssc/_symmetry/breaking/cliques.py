"""Clique fixing, as in graph colouring (Van Gelder): clauses that compete for the same values."""

from __future__ import annotations

from symssc._kernel import BitGraph, Cnf, ConflictGraph, Propagator
from symssc._terms.work import MILLISECOND, PYTHON_STEP, Task

Clause = list[int]

# Sets of clauses are bit vectors, so memory grows with the square of their number.
_CLIQUE_CLAUSES = 10_000
_CLIQUE_LITERALS = 200_000
# The search for a clique stops after about twice this.
_CLIQUE_BUDGET = 20 * MILLISECOND


def rival_clique(cnf: Cnf) -> Task[list[Clause]]:
    """Many clauses that compete with each other, like the vertices of a clique for colours."""
    conflicts = Propagator(cnf).conflicts(_CLIQUE_BUDGET)
    yield cnf.size
    if conflicts.demand_size > _CLIQUE_LITERALS:
        return []
    return (yield from _largest_clique(conflicts, conflicts.demands()))


def _largest_clique(conflicts: ConflictGraph, demands: list[Clause]) -> Task[list[Clause]]:
    """Grows a clique greedily from each vertex that could beat the best so far."""
    if len(demands) > _CLIQUE_CLAUSES:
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
