"""Searches for a model by weighting the constraints that stay violated."""

from __future__ import annotations

from itertools import cycle

from symssc._backends.run import Run
from symssc._kernel import MAX_TERM_WEIGHT, Weighting
from symssc._proofs.answer import Answer, Attempt
from symssc._terms.linear import System
from symssc._terms.work import MILLISECOND, Progress

_SLICE = 10 * MILLISECOND
# Partition problems need weights that fade soon, and colourings weights that last. Tries take
# these in turn, and grow.
_MEMORIES = (200, 12, 200, 12, 3)
_FIRST_TRY, _GROWTH = 40 * MILLISECOND, 1.4
_TRY_PASSES = 100


def weighting(system: System, run: Run) -> Attempt:
    """Never ends on an unsatisfiable formula, unless its weights are too large to try."""
    if any(max(c.weights, default=0) > MAX_TERM_WEIGHT or c.slack < 0 for c in system.linear):
        return None
    budget, fewest = _FIRST_TRY + _TRY_PASSES * system.size, system.size
    for seed, memory in enumerate(cycle(_MEMORIES), run.options.seed):
        search, charged = Weighting(system.cnf, system.linear, seed), 0
        while search.work < budget:
            run.progress("local-search")
            search.run(_SLICE, memory)
            if not search.fewest_violated:
                return Answer("local-search", search.point())
            work, charged = search.work - charged, search.work
            yield Progress(work) if 2 * search.fewest_violated <= fewest else work
            if 2 * search.fewest_violated <= fewest:
                fewest = search.fewest_violated
        budget = int(_GROWTH * budget)
    raise AssertionError
