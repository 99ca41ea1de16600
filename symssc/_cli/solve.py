"""symssc solve FILE [PROOF]"""

from __future__ import annotations

import os

from symssc._cli.deciding import Arguments, Deciding, add_options, options_from
from symssc._cli.terminal import divert, emit, input_is_redirected
from symssc._files.formats import read_dimacs
from symssc._files.source import name_of, suffix_of
from symssc._reports.competition import competition_text, exit_status, json_text
from symssc._terms.errors import InputError, OptionError, SymsscError, printable

_DESCRIPTION = (
    "Decide or optimise. Exits 10 if satisfiable, 20 if not, 30 at an optimum, 0 if unknown."
)
_FILES = (
    "DIMACS, KNF, CNF+, OPB, WBO, WCNF or XCSP3; plain or compressed; default: - for standard input"
)
_USUAL_FLAGS = {"-q": "quiet", "--quiet": "quiet", "--json": "json", "--exit-zero": "exit_zero"}
_USUAL_FLAGS["--no-check"] = "no_check"
_USUAL_VALUES = {"--proof": str, "--timeout": float, "--seed": int}


class _Arguments(Arguments):
    file: str | None = None


def _parsed_quickly(arguments: list[str]) -> _Arguments | None:
    """The usual commands, for which argparse would be an eighth of a small run. None for others."""
    args, files, words = _Arguments(), [], iter(arguments)
    for word in words:
        if word == "-" or not word.startswith("-"):
            files.append(word)
        elif word in _USUAL_FLAGS:
            setattr(args, _USUAL_FLAGS[word], True)
        elif word in _USUAL_VALUES and not (value := next(words, "-")).startswith("-"):
            try:
                setattr(args, word[2:], _USUAL_VALUES[word](value))
            except ValueError:
                return None
        else:
            return None
    args.file, args.second_file = [*files, None, None][:2]
    return args if len(files) <= 2 else None


def _parsed(arguments: list[str]) -> _Arguments:
    from symssc._cli.parser import Parser

    parser = Parser("solve", _DESCRIPTION)
    parser.usage = "%(prog)s [OPTIONS] [FILE [PROOF]]"
    parser.add_argument("file", metavar="FILE", nargs="?", help=_FILES)
    parser.add_argument("second_file", metavar="PROOF", nargs="?", help="the same as --proof")
    add_options(parser, "auto, or orbits with --draw or --trace", "search")
    parser.add_assume()
    parser.add_argument("--core", metavar="FILE", help="write the clauses that a refutation uses")
    parser.add_argument("--target", type=int, metavar="VALUE", help="stop at so good a solution")
    parser.add_argument("--no-cp-sat", action="store_true", help="solve XCSP3 without CP-SAT")
    # Only plain parsing takes a name that starts with a dash after `--`.
    parse = parser.parse_args if "--" in arguments else parser.parse_intermixed_args
    args: _Arguments = parse(arguments, _Arguments())
    return args


def main(arguments: list[str]) -> int:
    args = _parsed_quickly(arguments) or _parsed(arguments)
    if args.file is None and not input_is_redirected():
        raise OptionError("expected a FILE, or a formula on standard input")
    if args.second_file is not None:
        if args.proof is not None:
            raise OptionError("a second file is the proof, so it cannot go with --proof")
        if args.file != "-" and not os.path.exists(args.file or ""):
            raise InputError(f"{printable(args.file)}: no such file or command")
        args.proof = args.second_file
    file = "-" if args.file is None else args.file
    if suffix_of(file) == ".xml":
        from symssc._cli.xcsp3 import solve_xcsp3

        return solve_xcsp3(file, args)
    engine = "orbits" if args.draw is not None or args.trace else "auto"
    deciding = Deciding(args, options_from(args, engine, "search"), comment="c ")
    title = name_of(file).rpartition("/")[2]
    deciding.run(lambda: read_dimacs(file, lenient=args.lenient, wcnf=args.wcnf), title, [file])
    result = deciding.result
    try:
        _report(deciding, args)
    except SymsscError:
        if result.objective is not None:
            divert()  # the solution may still reach standard error
            _report(deciding, args)
        raise
    if deciding.fault is not None:
        raise deciding.fault
    if result.objective is None:  # the competitions end every hard run with a signal
        deciding.pass_signal_on()
    return 0 if args.exit_zero else exit_status(result)


def _report(deciding: Deciding, args: Arguments) -> None:
    result = deciding.result
    deciding.show_objective()
    proof = None if result.optimal else args.proof
    for output, what in ((proof, "certificate"), (args.core, "core")):
        if output is not None and result.status != "UNSAT" and not args.json and not args.quiet:
            emit(f"c no {what} was written, since there is no refutation\n")
    if args.json:
        emit(json_text(result, deciding.spelling.names))
    else:
        emit(competition_text(result, args.quiet, deciding.spelling))
