"""Tours: each node has a successor, and one that is left out is its own."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

from symssc.cpmpy._formula import TRUE, Builder
from symssc.cpmpy._globals import permutation
from symssc.cpmpy._terms import All, Condition, Some, Sum


def circuit(formula: Builder, successors: Sequence[Sum]) -> Condition:
    loops = [formula.literal(formula.selector(term)(i)) for i, term in enumerate(successors)]
    return All([subcircuit(formula, successors, 0), *[-loop for loop in loops]])


def subcircuit(formula: Builder, successors: Sequence[Sum], start: int | None) -> Condition:
    """A walk from the start, or from the first node that is not left out, must reach the others.

    The walk is free only where that cannot matter: after a loop, or a successor out of range.
    """
    arcs = _arcs(formula, successors)
    loops = [leaving.pop(i, -TRUE) for i, leaving in enumerate(arcs)]
    if start is None:
        first = [formula.literal(All([-loop, *loops[:i]])) for i, loop in enumerate(loops)]
    else:
        first = [TRUE if i == start else -TRUE for i in range(len(arcs))]
    walk = [first, *[formula.domain(len(arcs)) for _ in arcs[1:]]]
    for here, there in pairwise(walk):
        for at, leaving in zip(here, arcs, strict=True):
            for j, arc in leaving.items():
                formula.clause([-at, -arc, there[j]])
    reached = (Some([loop, *steps]) for loop, *steps in zip(loops, *walk, strict=True))
    return All(
        [permutation(formula, successors), *reached, TRUE if start is None else -loops[start]]
    )


def post_circuit(formula: Builder, successors: Sequence[Sum]) -> None:
    """Each node has a place in the tour from node 0, which is the only one singled out."""
    arcs, size = _arcs(formula, successors), len(successors)
    formula.post(permutation(formula, successors))
    places = [
        (TRUE, *[-TRUE] * (size - 1)),
        *[(-TRUE, *formula.domain(size - 1)) for _ in arcs[1:]],
    ]
    for i, leaving in enumerate(arcs):
        for j, arc in leaving.items():
            for at in range(size):
                formula.clause([-arc, -places[i][at], places[j][(at + 1) % size]])


def _arcs(formula: Builder, successors: Sequence[Sum]) -> list[dict[int, int]]:
    """Each will have a clause for each step of the tour."""
    size = len(successors)
    spans = [range(max(t.bounds[0], 0), min(t.bounds[1] + 1, size)) for t in successors]
    formula.expect(3 * size * sum(map(len, spans)))
    selectors = zip(map(formula.selector, successors), spans, strict=True)
    return [{j: formula.literal(goes(j)) for j in span} for goes, span in selectors]
