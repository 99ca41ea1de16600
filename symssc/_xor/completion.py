"""From values for some variables to a verified model."""

from __future__ import annotations

from collections.abc import Iterable

from symssc._kernel import Propagator, Walk
from symssc._terms.formula import with_literals
from symssc._terms.linear import System
from symssc._terms.systems import joined
from symssc._terms.work import MILLISECOND, PYTHON_STEP, Task

# What the values leave open is mostly auxiliary, and a short walk settles it.
_WALK_WORK = 5 * MILLISECOND
_WALK_PASSES = 50


def completed(system: System, literals: Iterable[int], seed: int) -> Task[bytes | None]:
    """Earlier literals go first: one that propagation has ruled out by its turn is negated."""
    state = Propagator(joined(system))
    counted = (x for constraint in system.linear for x in constraint.literals)
    wishes = [*literals, *counted]
    for literal in wishes:
        level = state.level
        if not state.assign([literal]):
            state.undo(level)
            if not state.assign([-literal]):
                break
    yield state.work + system.size + 10 * PYTHON_STEP * len(wishes)
    if not state.consistent:
        return None
    rest = state.residual(False)[0]
    walk = Walk(rest, rest.majority_point(), seed)
    budget = _WALK_WORK + _WALK_PASSES * rest.size
    walk.run(budget, budget)
    yield walk.work + system.size
    point = with_literals(walk.best(), state.trail())
    return point if system.satisfied_by(point) else None
