"""What decides a formula once symmetry has no more to give: one cube for CDCL, or many."""

from __future__ import annotations

import math
from contextlib import closing

from symssc._backends.run import Run
from symssc._engines import cdcl
from symssc._engines.cubes_cdcl import cubes_cdcl
from symssc._engines.estimate import PROBING_BUDGET, tree_estimate
from symssc._proofs.answer import Attempt
from symssc._schedule.duel import cubes_beside_cdcl
from symssc._schedule.race import Race
from symssc._structure.reduction import Reduction
from symssc._terms.work import MILLISECOND

# The estimate cannot see what learning saves, so CDCL on the whole formula keeps this share of the
# work. It gets that part of the estimate in advance, up to a limit.
_CDCL_SHARE = 0.12
_CDCL_FIRST = 400 * MILLISECOND
# Cubes with a smaller estimate than this seldom fail to finish.
_IN_SIGHT = 20_000 * MILLISECOND
# The other searches' turns leave the workers idle, so they end once the cubes have had this much.
_CUBES_IN_A_RACE = 500 * MILLISECOND


def fallback(reduction: Reduction, run: Run, race: Race, *, combinatorial: bool) -> Attempt:
    """On `combinatorial` formulas cubes measured faster than Kissat, even without an estimate."""
    cnf = reduction.cnf
    estimate = tree_estimate(cnf, run.options.seed)
    yield PROBING_BUDGET
    needs_cubes = run.scheduler is not None or run.checkpoint is not None
    if not (combinatorial or estimate < math.inf or needs_cubes):
        # Neither can pause, so the other searches end here.
        if answer := race.dismiss_others():
            return answer
        if run.parallel:
            return reduction.lift(cubes_beside_cdcl(cnf, run))
        return reduction.lift((yield from cdcl.cdcl(cnf, run)))
    race.end_in_sight = estimate < _IN_SIGHT
    whole = reduction.lifting(cdcl.resumable(cnf, run))
    _, answer = yield from race.head_start(whole, min(_CDCL_SHARE * estimate, _CDCL_FIRST))
    if answer:
        return answer
    if not run.parallel:
        race.enter(whole, _CDCL_SHARE)
    with closing(reduction.lifting(cubes_cdcl(cnf, run))) as cubes:
        if run.parallel:
            _, answer = yield from race.head_start(cubes, _CUBES_IN_A_RACE)
            answer = answer or race.dismiss_others()
        return answer or (yield from cubes)
