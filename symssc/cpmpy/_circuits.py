"""Tours: each node has a successor, and one that is left out is its own."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

from symssc.cpmpy._formula import TRUE, Builder
from symssc.cpmpy._globals import permutation
from symssc.cpmpy._terms import All, Condition, Some, Sum, negation

# Up to here a place has a literal for each value, which propagates better.
MOST_PLACES = 24


def circuit(formula: Builder, successors: Sequence[Sum]) -> Condition:
    loops = [formula.literal(formula.selector(term)(i)) for i, term in enumerate(successors)]
    return All([subcircuit(formula, successors, 0), *[-loop for loop in loops]])


def subcircuit(formula: Builder, successors: Sequence[Sum], start: int | None) -> Condition:
    """A walk from the start, or from the first node that is not left out, must reach the others.

    The walk is free only where that cannot matter: after a loop, or a successor out of range.
    """
    arcs = _arcs(formula, successors, len(successors))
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
    if (size := len(successors)) > MOST_PLACES:
        post_subcircuit(formula, successors, 0)
        for i, term in enumerate(successors):
            formula.post(negation(formula.selector(term)(i)))
        return
    arcs = _arcs(formula, successors, size)
    formula.post(permutation(formula, successors))
    places = [
        (TRUE, *[-TRUE] * (size - 1)),
        *[(-TRUE, *formula.domain(size - 1)) for _ in arcs[1:]],
    ]
    for i, leaving in enumerate(arcs):
        for j, arc in leaving.items():
            for at in range(size):
                formula.clause([-arc, -places[i][at], places[j][(at + 1) % size]])


def post_subcircuit(formula: Builder, successors: Sequence[Sum], start: int | None) -> None:
    """Places are in binary (Zhou), so an arc takes a logarithmic number of clauses.

    They go up by one along each arc but that into the start, and no cycle is long enough to wrap.
    """
    width = len(successors).bit_length()
    arcs = _arcs(formula, successors, 2 * width)
    formula.post(permutation(formula, successors))
    loops = [leaving.pop(i, -TRUE) for i, leaving in enumerate(arcs)]
    if start is None:
        first = [formula.literal(All([-loop, *loops[:i]])) for i, loop in enumerate(loops)]
    else:
        first = [TRUE if i == start else -TRUE for i in range(len(arcs))]
        formula.clause([-loops[start]])
    places = [[formula.domain(2)[1] for _ in range(width)] for _ in arcs]
    for is_first, bits, leaving in zip(first, places, arcs, strict=True):
        carry = TRUE
        for place, bit in enumerate(bits):
            formula.clause([-is_first, -bit])
            both, carry_in = formula.literal(All([bit, carry])), carry
            following, carry = formula.literal(All([Some([bit, carry_in]), -both])), both
            for j, arc in leaving.items():
                formula.clause([-arc, first[j], -following, places[j][place]])
                formula.clause([-arc, first[j], following, -places[j][place]])


def _arcs(formula: Builder, successors: Sequence[Sum], clauses: int) -> list[dict[int, int]]:
    """Each will have so many clauses."""
    size = len(successors)
    spans = [range(max(t.bounds[0], 0), min(t.bounds[1] + 1, size)) for t in successors]
    formula.expect(3 * clauses * sum(map(len, spans)))
    selectors = zip(map(formula.selector, successors), spans, strict=True)
    return [{j: formula.literal(goes(j)) for j in span} for goes, span in selectors]
