"""No answer leaves a run before it is confirmed: a model by the input, all else by the checker.

A CDCL solver's search is trusted, so its lemmas are neither written nor checked. It is enough that
our steps hold, and that the clauses which the solver was given follow from them.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import IO

from symssc._backends.run import Run
from symssc._files.output import scratch_file
from symssc._kernel import Cnf
from symssc._proofs.answer import Answer
from symssc._proofs.steps import Step, Writer, header, written_in
from symssc._terms.errors import InternalError, SymsscError, printable
from symssc._terms.formula import Formula
from symssc._terms.linear import System
from symssc._terms.options import Options

# Steps go to the checker in batches of about this many bytes.
_BATCH = 1 << 18


def confirmed(answer: Answer, run: Run) -> Answer:
    """Raises InternalError for an answer that does not hold up."""
    formula, options, trusted = run.formula, run.options, answer.trusted
    if answer.model is not None:
        if not formula._satisfied_by(answer.model):
            raise InternalError(f"the model from {answer.engine} fails the input")
        return answer._replace(is_confirmed=options.check)
    if not options.check:
        return answer
    if trusted and options.proof and not (options.trust and trusted.is_audited):
        answer, trusted = answer._replace(steps=answer.proof, trusted=None), None
    if trusted and trusted.cnf is formula._cnf and not answer.steps and not trusted.linear:
        return answer._replace(is_confirmed=True)
    run.progress(answer.engine, clusters=answer.clusters, conflicts=answer.conflicts)
    # Writing the steps takes about as long as checking them, so a certificate reuses the text.
    text = run.resources.enter_context(scratch_file()) if options.proof else None
    check_steps(
        formula, answer.steps, trusted and System(trusted.cnf, trusted.linear), options, text
    )
    if text is not None:
        answer = answer._replace(steps=written_in(text, answer.steps))
    return answer._replace(is_confirmed=True)


def check_steps(
    formula: Formula,
    steps: Sequence[Step],
    goal: System | None,
    options: Options,
    copy: IO[bytes] | None = None,
) -> None:
    """Require that the goal follows after the steps, or else a conflict."""
    from symssc._checker.checker import Checker
    from symssc._checker.lines import Rejected
    from symssc._checker_kernel import Rules

    checker = Checker(formula, options.jobs, Rules())

    def take(lines: bytes) -> None:
        checker.feed(lines)
        if copy is not None:
            copy.write(lines)

    batches = _Batches(take)

    def trust(cnf: Cnf) -> None:
        batches.flush()
        checker.trust(System(cnf))

    try:
        checker.feed(header(formula, steps, options.plain_dsr).encode())
        writer = Writer(formula._numbering, batches.write)
        writer.trust = trust
        writer.steps(formula, steps)
        batches.flush()
        checker.require_refuted() if goal is None else checker.require_implied(goal)
    except Rejected as fault:
        raise InternalError(f"the checker rejects a step: {fault}") from None
    except (SymsscError, MemoryError, OSError):
        raise
    except Exception as fault:  # as when a step names a constraint that none has derived
        raise InternalError(f"a step cannot be written: {printable(repr(fault))}") from None


class _Batches:
    """Gathers text, and hands it on in whole lines."""

    def __init__(self, take: Callable[[bytes], None]) -> None:
        self._take = take
        self._pieces: list[str] = []
        self._size = 0

    def write(self, text: str) -> None:
        self._pieces.append(text)
        self._size += len(text)
        if self._size >= _BATCH and "\n" in text:
            self.flush()

    def flush(self) -> None:
        lines, newline, rest = "".join(self._pieces).rpartition("\n")
        self._pieces, self._size = [rest], len(rest)
        self._take((lines + newline).encode())
