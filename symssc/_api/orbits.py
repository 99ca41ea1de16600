"""The `orbits` engine on a user's file: on the formula itself, or else behind its encodings."""

from __future__ import annotations

from copy import copy

from symssc._backends.run import Run
from symssc._proofs.answer import Search
from symssc._proofs.reduction import Reduction
from symssc._recovery.extension import lifted_from
from symssc._recovery.recover import Recovery, recoveries
from symssc._stable_sets.points import orbits
from symssc._terms.systems import joined
from symssc._terms.work import MILLISECOND, Task, limited

# Enough for the exact route and then the quick one, wherever the stable set is small.
_DIRECT_WORK = 2000 * MILLISECOND
_RECOVERY_WORK = 10_000 * MILLISECOND


def orbits_behind_encodings(start: Reduction, run: Run) -> Search:
    """A stable set of the formula itself is preferred, since that is the paper's."""
    found: list[Recovery] = []

    def recover() -> Task[None]:
        for event in recoveries(start.system, run.options.seed):
            if isinstance(event, Recovery):
                found.append(event)
            else:
                yield event

    def direct(run: Run) -> Search:
        return start.lift((yield from orbits(joined(start.system), run)))

    silent = copy(run)
    silent.options = run.options._replace(trace=False)
    answer = yield from limited(direct(silent), _DIRECT_WORK)
    if answer and not run.options.trace:
        return answer
    if not answer:
        yield from limited(recover(), _RECOVERY_WORK)
    if found:
        if run.options.trace:
            run.notify("trace", "the clusters are those of the recovered constraints")
        behind = yield from orbits(joined(found[-1].reduction.system), run)
        if answer := (yield from lifted_from(found[-1], behind, run)):
            return start.lift(answer)
    return (yield from direct(run))
