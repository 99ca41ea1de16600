"""Solutions from outside the run, such as another solver's, which lack values for our helpers."""

from __future__ import annotations

import os

from symssc._kernel import Propagator
from symssc._optimisation.problem import Problem
from symssc._proofs.answer import Answer
from symssc._recovery.extension import completion
from symssc._terms.formula import with_literals
from symssc._terms.systems import joined
from symssc._terms.work import MILLISECOND, Task, limited

PROPOSAL = "proposal"  # the engine, until the caller names the source
_COMPLETION_WORK, _COMPLETION_PASSES = 200 * MILLISECOND, 100


def from_proposals(problem: Problem, descriptor: int) -> Task[None]:
    """The file gains a line of literals for each. Only the latest matters."""
    system, read = problem.start.system, 0
    state: Propagator | None = None
    while True:
        yield MILLISECOND
        text = os.pread(descriptor, os.fstat(descriptor).st_size - read, read)
        if not (lines := text[: text.rfind(b"\n") + 1].splitlines(keepends=True)):
            continue
        read += sum(map(len, lines))
        state = state or Propagator(joined(system))
        root, literals = state.level, problem.run.numbering.inner(list(map(int, lines[-1].split())))
        if state.assign(list(filter(None, literals))):
            for literal in problem.cost.literals:  # a bound on a maximum is as low as it may be
                level = state.level
                if not state.assign([-literal]):
                    state.undo(level)
            residual, pure = state.residual(True)
            budget = _COMPLETION_WORK + _COMPLETION_PASSES * residual.size
            if model := (yield from limited(completion(residual, problem.run), budget)):
                point = with_literals(model, [*state.trail(), *pure])
                yield from problem.improve(problem.start.lift(Answer(PROPOSAL, point)))
        state.undo(root)
