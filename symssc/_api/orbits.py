"""The `orbits` engine on a user's file: on the formula itself, or else behind its encodings."""

from __future__ import annotations

from contextlib import closing

from symssc._backends.run import Run
from symssc._proofs.answer import Attempt, Search
from symssc._proofs.reduction import Reduction
from symssc._stable_sets.points import orbits
from symssc._terms.systems import joined
from symssc._terms.work import MILLISECOND, Task, for_a_while, limited

# Enough for the exact route and then the quick one, wherever the stable set is small.
_DIRECT_WORK = 2000 * MILLISECOND
_RECOVERY_WORK = 10_000 * MILLISECOND


def orbits_behind_encodings(start: Reduction, run: Run) -> Search:
    """A stable set of the formula itself is preferred, since that is the paper's."""

    def direct(run: Run) -> Search:
        return start.lift((yield from orbits(joined(start.system), run)))

    silent = run._replace(options=run.options._replace(trace=False))
    with closing(direct(silent)) as search:
        answer = yield from for_a_while(search, _DIRECT_WORK)
        if not answer and (recovered := (yield from _behind(start, run))):
            return recovered
        if not run.options.trace:
            return answer or (yield from search)
    return (yield from direct(run))


def _behind(start: Reduction, run: Run) -> Attempt:
    from symssc._recovery.extension import lifted_from
    from symssc._recovery.recover import Recovery, recoveries

    found: list[Recovery] = []

    def recover() -> Task[None]:
        for event in recoveries(start.system, run.options.seed):
            if isinstance(event, Recovery):
                found.append(event)
            else:
                yield event

    yield from limited(recover(), _RECOVERY_WORK)
    if not found:
        return None
    if run.options.trace:
        run.notify("trace", "the clusters are those of the recovered constraints")
    answer = yield from orbits(joined(found[-1].reduction.system), run)
    lifted = yield from lifted_from(found[-1], answer, run)
    return lifted and start.lift(lifted)
