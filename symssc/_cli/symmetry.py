"""symssc symmetry FILE"""

from __future__ import annotations

import time

from symssc._api.calls import symmetry
from symssc._backends.process import Notify
from symssc._backends.supervisor import supervise
from symssc._cli.parser import Parser
from symssc._cli.terminal import emit_lines, read_formula, relay_warning
from symssc._reports.symmetry import symmetry_json, symmetry_text
from symssc._terms.options import require_positive
from symssc._terms.results import SymmetryGroup

# What the search gets if reading has used up the time.
_LEAST_SECONDS = 0.001


def main(arguments: list[str]) -> int:
    parser = Parser("symmetry", "Show the group of literal permutations that keep the formula.")
    parser.add_argument("file", metavar="FILE", help="a formula; - is standard input")
    parser.add_argument("--constraints", action="store_true", help="look behind the encodings")
    parser.add_timeout("end with the subgroup found so far")
    parser.add_lenient()
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    args = parser.parse_args(arguments)
    timeout, start = require_positive("timeout", args.timeout), time.monotonic()

    def compute(notify: Notify) -> SymmetryGroup:
        formula = read_formula(args, notify)
        left = timeout and max(timeout - (time.monotonic() - start), _LEAST_SECONDS)
        return symmetry(formula, constraints=args.constraints, timeout=left)

    group = supervise(compute, relay_warning)
    emit_lines([symmetry_json(group)] if args.json else symmetry_text(group))
    return 0
