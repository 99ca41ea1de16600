"""How much work a search by lookahead alone would be, from random descents (Knuth)."""

from __future__ import annotations

import math

from symssc._kernel import Cnf, Propagator
from symssc._terms.work import MILLISECOND

# If even the fewest descents take longer than the budget, lookahead is too dear for this formula.
_PROBES = range(4, 16)
PROBING_BUDGET = 20 * MILLISECOND
_STEPS_EXPECTED = 30
# Where lookahead alone would need more than this, learning did better on every family measured.
_FEASIBLE_TREE = 3_000_000 * MILLISECOND


def tree_estimate(cnf: Cnf, seed: int) -> float:
    """Infinite if out of reach."""
    from random import Random

    if 2 * _STEPS_EXPECTED * cnf.size > PROBING_BUDGET:
        return math.inf
    random, state = Random(seed), Propagator(cnf)
    total = 0.0
    for probes in range(_PROBES.stop):
        state.undo(0)
        width = 1
        while state.consistent:
            before = state.work
            literal, free = state.best_split()
            total += width * (state.work - before)
            if total > _FEASIBLE_TREE * _PROBES.stop:
                return math.inf
            if max(state.work, _STEPS_EXPECTED * (state.work - before)) > PROBING_BUDGET:
                feasible = probes in _PROBES and total <= _FEASIBLE_TREE * probes
                return total / probes if feasible else math.inf
            if not free:
                break
            state.assign([random.choice((literal, -literal))])
            width *= 2
    return total / _PROBES.stop
