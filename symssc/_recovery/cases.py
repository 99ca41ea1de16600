"""Constraints of a few literals, verified by trying their cases with unit propagation.

Unlike `Writer.add_by_cases`, this is a search that may fail, and it prunes by the weights.
"""

from __future__ import annotations

from collections.abc import Collection

from symssc._kernel import Propagator
from symssc._proofs.linear import Template, unguarded
from symssc._terms.linear import Linear

# Enough for the digits of any sum, where nearly every case ends at once.
_MOST_CASES = 2000


def cases(
    state: Propagator, constraint: Linear, also: Collection[int] = ()
) -> list[list[int]] | None:
    """Clauses that follow in turn from the constraint's negation, and then refute it.

    The cases are those of its variables and of `also`.
    None if propagation allows a case in which the constraint fails, or the cases are too many.
    """
    terms = sorted(constraint.terms, reverse=True)
    terms += [(0, v) for v in sorted(set(also) - set(map(abs, constraint.literals)))]
    clauses: list[list[int]] = []
    # Each case has its literals, what they lack of the bound, and the level before the last one.
    pending: list[tuple[list[int], int, int]] = [([], constraint.bound, 0)]
    while pending and len(clauses) < _MOST_CASES:
        cube, lacking, level = pending.pop()
        state.undo(level)
        if cube and cube[-1] == terms[len(cube) - 1][1]:  # so the false case is finished
            clauses.append([cube[-1], *[-x for x in cube[:-1]]])
        if lacking <= 0 or not state.assign(cube[-1:]):
            continue
        if len(cube) == len(terms):
            state.undo(0)
            return None
        weight, literal = terms[len(cube)]
        pending.append(([*cube, literal], lacking - weight, state.level))
        pending.append(([*cube, -literal], lacking, state.level))
    state.undo(0)
    return None if pending else clauses


def by_cases(template: Template, constraint: Linear, clauses: list[list[int]], guard: int) -> None:
    """Add a constraint for which `cases` gave these clauses."""
    if constraint.bound <= 0:
        template.implied(constraint)
        return
    holds, _ = template.define(guard, constraint)
    for clause in clauses:
        template.clause([guard, *clause])
    template.derive(unguarded(holds, guard, constraint))
