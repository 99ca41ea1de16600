"""symssc solve FILE"""

from __future__ import annotations

from symssc._cli.deciding import Deciding, add_options, options_from
from symssc._cli.parser import Parser
from symssc._cli.terminal import Terminated, emit
from symssc._files.formats import read_dimacs
from symssc._files.source import name_of
from symssc._reports.competition import EXIT_STATUS, competition_text, json_text


def main(arguments: list[str]) -> int:
    parser = Parser(
        "solve", "Decide a DIMACS file. Exits 10 if satisfiable, 20 if not, 0 if unknown."
    )
    parser.add_argument(
        "file", metavar="FILE", help="plain, gzip, bzip2 or xz; - is standard input"
    )
    add_options(parser, "auto, or orbits with --draw or --trace", "search")
    args = parser.parse_args(arguments)
    engine = "orbits" if args.draw is not None or args.trace else "auto"
    deciding = Deciding(args, options_from(args, engine, "search"), comment="c ")
    title = name_of(args.file).rpartition("/")[2]
    deciding.run(lambda: read_dimacs(args.file, lenient=args.lenient), title, [args.file])
    result = deciding.result
    if args.proof is not None and result.status != "UNSAT" and not args.json and not args.quiet:
        emit("c no certificate was written, since there is no refutation\n")
    emit(json_text(result) if args.json else competition_text(result, args.quiet))
    if deciding.signal is not None:
        raise Terminated(deciding.signal)
    return EXIT_STATUS[result.status]
