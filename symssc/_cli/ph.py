"""symssc ph N M"""

from __future__ import annotations

from symssc._cli.deciding import Arguments, Deciding, add_options, options_from
from symssc._cli.parser import Parser
from symssc._cli.terminal import emit, emit_lines
from symssc._reports.competition import json_text, status_line
from symssc._reports.pigeonhole import pigeonhole_report
from symssc._terms.formula import as_formula
from symssc.generators import generate


class _Arguments(Arguments):
    pigeons: str
    holes: str


def main(arguments: list[str]) -> int:
    parser = Parser("ph", "Decide whether N pigeons fit in M holes, and show the clusters.")
    parser.add_argument("pigeons", metavar="N")
    parser.add_argument("holes", metavar="M")
    add_options(parser, "orbits, or branch for a DSR proof", "zero")
    args = parser.parse_args(arguments, _Arguments())
    instance = generate("ph", args.pigeons, args.holes)
    pigeons, holes = int(args.pigeons), int(args.holes)
    engine = "points" if args.no_symmetry else "orbits"
    options = options_from(args, "branch" if args.proof_format == "dsr" else engine, "zero")
    deciding = Deciding(args, options, comment="")
    deciding.run(lambda: as_formula(instance), f"PH({pigeons},{holes})", grid=(pigeons, holes))
    result = deciding.result
    if args.json:
        emit(json_text(result))
    elif args.quiet:
        emit(status_line(result))
    else:
        emit_lines(pigeonhole_report(pigeons, holes, len(instance), result))
    deciding.pass_signal_on()
    return 0
