"""Writes a refutation in the format that was asked for."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import IO

from symssc._checker.tally import Tally
from symssc._files.output import scratch_file
from symssc._proofs.steps import Step, Writer
from symssc._scheduling.child import Notify
from symssc._terms.formula import Formula
from symssc._terms.options import Options


def write_proof(
    formula: Formula,
    steps: Sequence[Step],
    options: Options,
    write: Callable[[str], object],
    optimum: bytes | None = None,
) -> dict[str, int]:
    """Returns the size of what was written, and the certificate's steps by kind."""
    written = partial(_certificate, formula, steps, options.plain_dsr, optimum)
    if not options.is_exported:
        return written(write)
    with scratch_file() as file:
        statistics = written(lambda text: file.write(text.encode()))
        return statistics | {"bytes": deliver(formula, file, options, write)}


def with_path_beside(formula: Formula, options: Options, notify: Notify) -> Options:
    """Before the work, since VeriPB's proof may be refused."""
    if not options.is_exported:
        return options
    from symssc._export.beside import path_beside

    return options._replace(beside_path=path_beside(formula, options.proof_path, notify))


def deliver(
    formula: Formula, certificate: IO[bytes], options: Options, write: Callable[[str], object]
) -> int:
    """Copies a finished certificate, or converts it. Returns the size of what was written."""
    size = 0

    def measured(text: str) -> None:
        nonlocal size
        size += len(text)
        write(text)

    if options.is_exported:
        from symssc._export.beside import write_beside
        from symssc._export.conversion import FORMATS, convert

        certificate.seek(0)
        refuted = convert(formula, certificate, measured, FORMATS[options.proof_format])
        write_beside(refuted, options.beside_path)
    else:
        Writer(formula._numbering, measured).copy(certificate)
    return size


def _certificate(
    formula: Formula,
    steps: Sequence[Step],
    plain_dsr: bool,
    optimum: bytes | None,
    write: Callable[[str], object],
) -> dict[str, int]:
    tally = Tally()

    def counted(text: str) -> None:
        tally.feed(text)
        write(text)

    writer = Writer(formula._numbering, counted)
    if optimum is None:
        writer.certificate(formula, steps, plain_dsr)
    else:
        writer.optimum(formula, optimum, steps)
    return tally.statistics()
