"""A strategy that is lent a core moves to a fork of this process, and goes on there."""

from __future__ import annotations

import os
from collections.abc import Callable
from contextlib import closing
from functools import partial
from typing import IO

from symssc._backends.run import Run
from symssc._files.output import scratch_file
from symssc._portfolio import tuning
from symssc._proofs.answer import Answer, Attempt
from symssc._proofs.steps import Writer, uses_linear_rules, written_in
from symssc._scheduling.child import Channel, Child, readable, reply
from symssc._scheduling.pausable import SLICE, attended
from symssc._terms.work import Claim, Progress, claiming


def movable(attempt: Attempt, run: Run) -> Attempt:
    """For an attempt that confirms its answer, has no process, and leaves nothing to others."""
    claim = Claim(most=1)
    wait = tuning.FORK_WORK + tuning.FORK_PASSES * run.formula._cnf.size
    with closing(attempt):
        while not claim.cores:
            try:
                work = next(attempt)
            except StopIteration as end:
                return end.value  # type: ignore[no-any-return]
            wait -= work
            yield work if wait > 0 else claiming(work, claim)
        text = run.resources.enter_context(scratch_file()) if run.options.proof else None
        try:
            answer = yield from _in_a_fork(partial(_serve, attempt, run, text), claim)
        except (EOFError, ProcessLookupError):  # the fork is lost, but not the attempt as it was
            return (yield from attempt)
    if answer is None or text is None or answer.model is not None:
        return answer
    return answer._replace(steps=written_in(text, answer.steps))


def _in_a_fork(main: Callable[[Channel], None], claim: Claim) -> Attempt:
    child, outcome = Child(main), None

    def next_report(seconds: float) -> int | None:
        nonlocal outcome
        if not readable([child.channel], seconds):
            return 0
        kind, value = child.channel.receive()
        if kind == "error":
            raise value
        work, outcome = (value, None) if kind == "work" else (None, value)
        return work

    try:
        # The system hangs up on a whole group that loses its shell while one member is paused.
        os.setpgid(child.pid, child.pid)
        yield from attended(child.pid, next_report, claim)
    finally:
        child.stop()
    return outcome


def _serve(attempt: Attempt, run: Run, text: IO[bytes] | None, channel: Channel) -> None:
    def finished() -> Answer | None:
        unreported = 0
        while True:
            try:
                work = next(attempt)
            except StopIteration as end:
                return end.value and _portable(end.value, run, text)
            unreported += work
            if (is_progress := isinstance(work, Progress)) or unreported >= SLICE:
                channel.send(("work", Progress(unreported) if is_progress else unreported))
                unreported = 0

    reply(channel, finished)


def _portable(answer: Answer, run: Run, text: IO[bytes] | None) -> Answer:
    """Steps cannot be pickled, so they go as text."""
    if text is not None and answer.model is None:
        writer = Writer(run.numbering, lambda lines: text.write(lines.encode()))
        writer.steps(run.formula, answer.proof)
        text.flush()
    marks = [step for step in answer.steps if step is uses_linear_rules]
    trusted = answer.trusted and answer.trusted._replace(lemmas=None)
    return answer._replace(steps=marks, trusted=trusted)
