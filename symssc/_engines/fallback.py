"""What decides a formula once symmetry has no more to give: one cube for CDCL, or many."""

from __future__ import annotations

import math
from contextlib import closing

from symssc._certificate.steps import Writer
from symssc._engines import cdcl
from symssc._engines.cubes_cdcl import cubes_cdcl
from symssc._engines.estimate import PROBING_BUDGET, tree_estimate
from symssc._engines.race import Attempt, Race
from symssc._engines.reduction import Reduction
from symssc._engines.search import MILLISECOND, Answer, Run, Search, finish
from symssc._kernel import Cnf
from symssc._output import scratch_file
from symssc._process import Channel, Child, readable, reply

# The estimate cannot see what learning saves, so CDCL on the whole formula keeps this share of the
# work. It gets that part of the estimate in advance, up to a limit.
_CDCL_SHARE = 0.12
_CDCL_FIRST = 400 * MILLISECOND
# Cubes with a smaller estimate than this seldom fail to finish.
_IN_SIGHT = 20_000 * MILLISECOND


def fallback(reduction: Reduction, run: Run, race: Race, *, combinatorial: bool) -> Attempt:
    """On `combinatorial` formulas cubes measured faster than Kissat, even without an estimate."""
    cnf = reduction.cnf
    estimate = tree_estimate(cnf, run.options.seed)
    yield PROBING_BUDGET
    splitting_pays = combinatorial or estimate < math.inf
    needs_cubes = run.parallel or run.checkpoint is not None
    if not (splitting_pays or needs_cubes):
        # Kissat cannot pause, so the other searches end here.
        return race.dismiss_others() or reduction.lift((yield from cdcl.cdcl(cnf, run)))
    race.end_in_sight = estimate < _IN_SIGHT
    whole = reduction.lifting(cdcl.resumable(cnf, run))
    work = min(_CDCL_SHARE * estimate, _CDCL_FIRST)
    ended, answer = yield from race.head_start(whole, work)
    if ended:
        return answer
    race.enter(whole, _CDCL_SHARE)
    # The others' turns would leave the workers idle.
    if run.parallel and (answer := race.dismiss_others()):
        return answer
    if run.parallel and not splitting_pays:
        return reduction.lift((yield from _cubes_beside_cdcl(cnf, run)))
    return reduction.lift((yield from cubes_cdcl(cnf, run)))


def _cubes_beside_cdcl(cnf: Cnf, run: Run) -> Search:
    """Where splitting may not pay, one process takes the formula whole."""
    proof = run.resources.enter_context(scratch_file())

    def solve_whole() -> Answer:
        run.notify = lambda kind, value: None
        answer = finish(cdcl.cdcl(cnf, run))
        writer = Writer(run.numbering, lambda text: proof.write(text.encode()))
        for step in answer.steps:
            step(writer)
        proof.flush()
        return answer._replace(steps=())

    def main(channel: Channel) -> None:
        reply(channel, solve_whole)

    rival = Child(main)
    watched = [rival.channel]
    try:
        with closing(cubes_cdcl(cnf, run, spare_jobs=1)) as cubes:
            while True:
                try:
                    if readable(watched, 0):
                        watched = []
                        kind, answer = rival.channel.receive()
                        if kind == "result":
                            return Answer(*answer)._replace(steps=[lambda w: w.copy(proof)])
                    yield next(cubes)
                except EOFError:  # the rival was lost, and the cubes go on
                    continue
                except StopIteration as end:
                    return Answer(*end.value)
    finally:
        rival.stop()
