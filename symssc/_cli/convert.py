"""symssc convert FILE PROOF"""

from __future__ import annotations

import os
from argparse import Namespace
from contextlib import ExitStack
from functools import partial

from symssc._api.replacing import refuse_replacing
from symssc._checker.certificate import check_certificate
from symssc._cli.parser import Parser
from symssc._cli.progress import Reporter, Watcher
from symssc._cli.terminal import limit_time, read_formula, show_progress
from symssc._export.beside import path_beside, write_beside
from symssc._export.conversion import FORMATS, convert
from symssc._files.output import (
    SCRATCH_FOLDER,
    OutputFile,
    refuse_overwriting,
    scratch_file,
    writing,
)
from symssc._files.source import Source, name_of, read_bytes
from symssc._scheduling.child import LimitReached, Notify
from symssc._scheduling.supervisor import Supervisor
from symssc._terms.errors import InputError, OptionError, SymsscError
from symssc._terms.limits import MAX_CERTIFICATE_BYTES


def main(arguments: list[str]) -> int:
    parser = Parser("convert", "Check a certificate, and write it as a proof for VeriPB.")
    parser.add_argument("file", metavar="FILE", help="the formula, in CNF, OPB or WCNF")
    parser.add_argument("proof", metavar="PROOF", help="a certificate, or a DSR or DRAT proof")
    parser.add_argument(
        "--proof-format",
        "--format",
        choices=list(FORMATS),
        default="veripb",
        help="VeriPB's format 3.0 (veripb, the default) or 1.2 (veripb1)",
    )
    parser.add_argument(
        "--output", "-o", default="-", metavar="FILE", help="default: standard output"
    )
    parser.add_argument("--no-check", action="store_true", help="trust the certificate's steps")
    parser.add_assume()
    parser.add_reading()
    parser.add_timeout("give up after this long")
    args = parser.parse_args(arguments)
    supervisor = Supervisor(args.timeout)
    limit_time(args.timeout)
    if args.file == args.proof == "-":
        raise OptionError("only one of the two files can be standard input")
    refuse_overwriting([args.file, args.proof], [args.output])
    refuse_replacing(args.output)

    with OutputFile(args.output, supervisor.keep_time) as output:
        try:
            supervisor.run(partial(_convert, args, output), Watcher(quiet=False).listen)
            show_progress("")
            output.commit()
        except LimitReached as limit:
            raise SymsscError(f"the {limit} was reached before the conversion ended") from None
    return 0


def _convert(args: Namespace, output: OutputFile, notify: Notify) -> None:
    formula = read_formula(args, notify)
    beside = path_beside(formula, args.output, notify)
    source: Source = args.proof
    reporter, size = Reporter(notify), 0

    def write(text: str) -> None:
        nonlocal size
        size += len(text)
        output.write(text)
        reporter.converted(size)

    with ExitStack() as stack:
        if not args.no_check:
            copy = None
            if args.proof == "-" or not os.path.isfile(args.proof):  # a pipe cannot be read twice
                source = copy = stack.enter_context(scratch_file())
                with writing(SCRATCH_FOLDER):
                    copy.writelines(read_bytes(args.proof, MAX_CERTIFICATE_BYTES))
                    copy.seek(0)
            if not (verdict := check_certificate(formula, source, 1, progress=reporter.checked)):
                raise InputError(f"{name_of(args.proof)}: {verdict.reason}")
            if copy is not None:
                copy.seek(0)
        write_beside(convert(formula, source, write, FORMATS[args.proof_format]), beside)
    output.flush()
