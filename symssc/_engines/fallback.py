"""What decides a formula once symmetry has no more to give: one cube for CDCL, or many."""

from __future__ import annotations

import math
from contextlib import closing

from symssc._certificate.steps import Writer
from symssc._engines import cdcl
from symssc._engines.cubes_cdcl import cubes_cdcl
from symssc._engines.race import Attempt, Race
from symssc._engines.search import MILLISECOND, Answer, Run, Search, finish, limited
from symssc._kernel import Cnf, Propagator
from symssc._output import scratch_file
from symssc._process import Channel, Child, readable, reply

# Random descents that estimate the tree of splits. If even the fewest take longer than the budget,
# lookahead is too dear for this formula.
_PROBES = range(4, 16)
_PROBING_BUDGET = 20 * MILLISECOND
_STEPS_EXPECTED = 30
# Where lookahead alone would need more than this, CDCL was faster on every family measured.
_FEASIBLE_TREE = 3_000_000 * MILLISECOND
# The estimate cannot see what learning saves, so CDCL first gets a part of it.
_CDCL_SHARE = 0.1
# Meanwhile workers wait and nothing is saved, so runs that have either get at most this.
_CDCL_FIRST = 400 * MILLISECOND
# Lookahead is blind to what lex-leader clauses do, so with many of those CDCL gets longer.
_CDCL_FIRST_IN_A_RACE = 1500 * MILLISECOND


def tree_estimate(cnf: Cnf, seed: int) -> float:
    """The work of a search by lookahead alone, after Knuth. Infinite if out of reach."""
    from random import Random

    if 2 * _STEPS_EXPECTED * cnf.size > _PROBING_BUDGET:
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
            if max(state.work, _STEPS_EXPECTED * (state.work - before)) > _PROBING_BUDGET:
                return total / probes if probes in _PROBES else math.inf
            if not free:
                break
            state.assign([random.choice((literal, -literal))])
            width *= 2
    return total / _PROBES.stop


def fallback(cnf: Cnf, run: Run, race: Race, *, may_block: bool) -> Attempt:
    """`may_block` allows a solver that cannot pause, and so ends the race's other searches."""
    estimate = tree_estimate(cnf, run.options.seed)
    yield _PROBING_BUDGET
    feasible = estimate <= _FEASIBLE_TREE
    wants_cubes = run.parallel or run.checkpoint is not None
    if not (feasible or wants_cubes):
        if may_block and not run.options.proof:
            return race.dismiss_others() or (yield from cdcl.cdcl(cnf, run))
        return (yield from cdcl.resumable(cnf, run))
    work = min(_CDCL_SHARE * estimate, _CDCL_FIRST if wants_cubes else math.inf)
    work = max(work, 0 if may_block else _CDCL_FIRST_IN_A_RACE)
    if answer := (yield from limited(cdcl.resumable(cnf, run), work)):
        return answer
    # The others' turns would leave the workers idle.
    if run.parallel and (answer := race.dismiss_others()):
        return answer
    if run.parallel and not feasible:
        return (yield from _cubes_beside_cdcl(cnf, run))
    return (yield from cubes_cdcl(cnf, run))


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
