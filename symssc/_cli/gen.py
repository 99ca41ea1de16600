"""symssc gen FAMILY ARGS"""

from __future__ import annotations

from symssc._cli.parser import Parser
from symssc._cli.terminal import write_output
from symssc._files.output import refuse_overwriting
from symssc._files.text import dimacs_text
from symssc._reports.table import table
from symssc._terms.options import require_seed
from symssc.generators import generate
from symssc.generators._families import FAMILIES


def main(arguments: list[str]) -> int:
    rows = [[f"  {family.name} {family.parameters}", family.summary] for family in FAMILIES]
    parser = Parser("gen", "Write a formula as DIMACS.", "\n".join(["families:", *table(rows, ())]))
    parser.add_argument("family", metavar="FAMILY")
    parser.add_argument("arguments", metavar="ARGS", nargs="*")
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="for the random families")
    parser.add_argument(
        "--shuffle", type=int, metavar="SEED", help="scramble variables, clauses, signs"
    )
    parser.add_argument("--output", "-o", metavar="FILE", help="default: standard output")
    args = parser.parse_intermixed_args(arguments)
    require_seed(args.seed)
    require_seed(args.shuffle or 0)
    refuse_overwriting(args.arguments[:1] if args.family == "color" else [], [args.output])
    instance = generate(args.family, *args.arguments, seed=args.seed)
    write_output(
        args.output, dimacs_text(instance, instance.variables, len(instance), args.shuffle)
    )
    return 0
