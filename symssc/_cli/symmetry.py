"""symssc symmetry FILE"""

from __future__ import annotations

from symssc._api.calls import symmetry
from symssc._backends.process import supervise
from symssc._cli.parser import Parser
from symssc._cli.terminal import emit_lines, read_formula, relay_warning
from symssc._reports.symmetry import symmetry_json, symmetry_text


def main(arguments: list[str]) -> int:
    parser = Parser("symmetry", "Show the group of literal permutations that keep the clauses.")
    parser.add_argument("file", metavar="FILE", help="a DIMACS file; - is standard input")
    parser.add_lenient()
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    args = parser.parse_args(arguments)
    group = supervise(lambda notify: symmetry(read_formula(args, notify)), relay_warning)
    emit_lines([symmetry_json(group)] if args.json else symmetry_text(group))
    return 0
