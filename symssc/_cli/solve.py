"""symssc solve FILE [PROOF]"""

from __future__ import annotations

import os

from symssc._cli.deciding import Arguments, Deciding, add_options, options_from
from symssc._cli.terminal import Terminated, emit, input_is_redirected
from symssc._files.formats import read_dimacs
from symssc._files.source import name_of
from symssc._reports.competition import EXIT_STATUS, competition_text, json_text
from symssc._terms.errors import InputError, OptionError, printable

_DESCRIPTION = "Decide a formula. Exits 10 if satisfiable, 20 if not, 0 if unknown."
_FILES = "DIMACS, KNF, CNF+ or OPB; plain, gzip, bzip2 or xz; default: - for standard input"


class _Arguments(Arguments):
    file: str | None = None
    second_file: str | None = None


def _parsed(arguments: list[str]) -> _Arguments:
    args = _Arguments()
    if len(arguments) <= 2 and not any(word.startswith("-") for word in arguments):
        args.file, args.second_file = [*arguments, None, None][:2]
        return args
    from symssc._cli.parser import Parser

    parser = Parser("solve", _DESCRIPTION)
    parser.usage = "%(prog)s [OPTIONS] [FILE [PROOF]]"
    parser.add_argument("file", metavar="FILE", nargs="?", help=_FILES)
    parser.add_argument("second_file", metavar="PROOF", nargs="?", help="the same as --proof")
    add_options(parser, "auto, or orbits with --draw or --trace", "search")
    # Only plain parsing takes a name that starts with a dash after `--`.
    parse = parser.parse_args if "--" in arguments else parser.parse_intermixed_args
    parse(arguments, args)
    return args


def main(arguments: list[str]) -> int:
    args = _parsed(arguments)
    if args.file is None and not input_is_redirected():
        raise OptionError("expected a FILE, or a formula on standard input")
    if args.second_file is not None:
        if args.proof is not None:
            raise OptionError("a second file is the proof, so it cannot go with --proof")
        if args.file != "-" and not os.path.exists(args.file or ""):
            raise InputError(f"{printable(args.file)}: no such file or command")
        args.proof = args.second_file
    file = "-" if args.file is None else args.file
    engine = "orbits" if args.draw is not None or args.trace else "auto"
    deciding = Deciding(args, options_from(args, engine, "search"), comment="c ")
    title = name_of(file).rpartition("/")[2]
    deciding.run(lambda: read_dimacs(file, lenient=args.lenient), title, [file])
    result = deciding.result
    if args.proof is not None and result.status != "UNSAT" and not args.json and not args.quiet:
        emit("c no certificate was written, since there is no refutation\n")
    emit(json_text(result) if args.json else competition_text(result, args.quiet, deciding.is_opb))
    if deciding.signal is not None:
        raise Terminated(deciding.signal)
    return 0 if args.exit_zero else EXIT_STATUS[result.status]
