"""Clause-weighting local search (Morris's breakout method), on constraints too."""

from __future__ import annotations

from itertools import count

from symssc._backends.run import Run
from symssc._kernel import MAX_TERM_WEIGHT, Weighting
from symssc._proofs.answer import Answer, Attempt
from symssc._terms.linear import System
from symssc._terms.work import MILLISECOND

_SLICE = 10 * MILLISECOND
# Partition problems need weights that fade soon, and colourings weights that last. A round tries
# each memory, and the search that came nearest to a model then goes on for several times as long.
_MEMORIES = (600, 12, 3)
_ENCORE = 6
_FIRST_TRY, _TRY_PASSES, _GROWTH = 40 * MILLISECOND, 60, 2


def clause_weighting(system: System, run: Run) -> Attempt:
    """Never ends on an unsatisfiable formula, unless its weights are too large to try."""
    if any(max(c.weights, default=0) > MAX_TERM_WEIGHT or c.slack < 0 for c in system.linear):
        return None
    budget, seeds = _FIRST_TRY + _TRY_PASSES * system.size, count(run.options.seed)
    while True:
        tried = []
        for memory in _MEMORIES:
            search = Weighting(system.cnf, system.linear, next(seeds))
            yield search.work
            if answer := (yield from _improve(search, memory, budget, run)):
                return answer
            tried.append((search, memory))
            tried = [min(tried, key=lambda pair: pair[0].fewest_violated)]
        if answer := (yield from _improve(*tried[0], _ENCORE * budget, run)):
            return answer
        budget *= _GROWTH


def _improve(search: Weighting, memory: int, budget: int, run: Run) -> Attempt:
    end = search.work + budget
    while (before := search.work) < end:
        run.progress("local-search")
        search.run(_SLICE, memory)
        if not search.fewest_violated:
            return Answer("local-search", search.point())
        yield search.work - before
    return None
