"""A strategy's attempt in a fork, and how its answer comes back."""

from __future__ import annotations

from typing import IO

from symssc._backends.run import Run
from symssc._files.output import scratch_file
from symssc._kernel import Cnf
from symssc._proofs.answer import Attempt
from symssc._proofs.steps import Writer, marks_in, written_in
from symssc._scheduling.apart import apart
from symssc._scheduling.floor import Floor
from symssc._terms.work import Claim


def attempt_apart(
    run: Run, attempt: Attempt, claim: Claim | None, floor: Floor | None = None
) -> Attempt:
    """For one that confirms its answer, and leaves nothing to other strategies."""
    text = run.resources.enter_context(scratch_file()) if run.options.proof else None
    answer = yield from apart(_portable(attempt, run, text), claim, floor)
    if answer is None or text is None or answer.model is not None:
        return answer
    return answer._replace(steps=written_in(text, answer.steps))


def _portable(attempt: Attempt, run: Run, text: IO[bytes] | None) -> Attempt:
    """Steps cannot be pickled, so they go as text."""
    if (answer := (yield from attempt)) is None:
        return None
    if text is not None and answer.model is None:
        writer = Writer(run.numbering, lambda lines: text.write(lines.encode()))
        writer.steps(run.formula, answer.proof)
        text.flush()
    trusted = answer.trusted and answer.trusted._replace(cnf=Cnf(0, b""), lemmas=None, linear=())
    return answer._replace(steps=marks_in(answer.steps), trusted=trusted)
