"""How much work a search by lookahead alone would be, from random descents (Knuth)."""

from __future__ import annotations

import math

from symssc._kernel import Cnf, Propagator
from symssc._terms import checkpoint_format as stored


def tree_estimate(cnf: Cnf, seed: int) -> float:
    """Infinite if out of reach."""
    from random import Random

    if 2 * stored.STEPS_EXPECTED * cnf.size > stored.PROBING_BUDGET:
        return math.inf
    random, state = Random(seed), Propagator(cnf)
    total = 0.0
    for probes in range(stored.PROBES.stop):
        state.undo(0)
        width = 1
        while state.consistent:
            before = state.work
            literal, free = state.best_split()
            total += width * (state.work - before)
            if total > stored.FEASIBLE_TREE * stored.PROBES.stop:
                return math.inf
            if (
                max(state.work, stored.STEPS_EXPECTED * (state.work - before))
                > stored.PROBING_BUDGET
            ):
                feasible = probes in stored.PROBES and total <= stored.FEASIBLE_TREE * probes
                return total / probes if feasible else math.inf
            if not free:
                break
            state.assign([random.choice((literal, -literal))])
            width *= 2
    return total / stored.PROBES.stop
