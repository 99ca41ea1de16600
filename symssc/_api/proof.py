"""Writes a refutation in the format that was asked for."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import IO

from symssc._checker.tally import Tally
from symssc._files.output import scratch_file
from symssc._proofs.steps import Step, Writer
from symssc._terms.formula import Formula


def write_proof(
    formula: Formula, steps: Sequence[Step], proof_format: str, write: Callable[[str], object]
) -> dict[str, int]:
    """Returns the size of what was written, and the certificate's steps by kind."""
    if not proof_format.startswith("veripb"):
        return _certificate(formula, steps, proof_format == "dsr", write)
    with scratch_file() as file:
        statistics = _certificate(formula, steps, False, lambda text: file.write(text.encode()))
        return statistics | {"bytes": deliver(formula, file, proof_format, write)}


def deliver(
    formula: Formula, certificate: IO[bytes], proof_format: str, write: Callable[[str], object]
) -> int:
    """Copies a finished certificate, or converts it. Returns the size of what was written."""
    size = 0

    def measured(text: str) -> None:
        nonlocal size
        size += len(text)
        write(text)

    if proof_format.startswith("veripb"):
        from symssc._export.conversion import FORMATS, convert

        certificate.seek(0)
        convert(formula, certificate, measured, FORMATS[proof_format])
    else:
        Writer(formula._numbering, measured).copy(certificate)
    return size


def _certificate(
    formula: Formula, steps: Sequence[Step], plain_dsr: bool, write: Callable[[str], object]
) -> dict[str, int]:
    tally = Tally()

    def counted(text: str) -> None:
        tally.feed(text)
        write(text)

    Writer(formula._numbering, counted).certificate(formula, steps, plain_dsr)
    return tally.statistics()
