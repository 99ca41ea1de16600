"""symssc symmetry FILE"""

from __future__ import annotations

from symssc._api.calls import symmetry
from symssc._cli.parser import Parser
from symssc._cli.terminal import emit_lines, limit_time, read_formula, relay_warning
from symssc._reports.symmetry import symmetry_json, symmetry_text
from symssc._scheduling.child import Notify
from symssc._scheduling.supervisor import Supervisor
from symssc._terms.objective import IGNORED
from symssc._terms.options import require_positive

# What the search gets if reading has used up the time.
_LEAST_SECONDS = 0.001
# A search that is cut short still has a report to write.
_SEARCH_SHARE, _GRACE_SECONDS = 0.9, 1


def main(arguments: list[str]) -> int:
    parser = Parser("symmetry", "Show the group of literal permutations that keep the formula.")
    parser.add_argument("file", metavar="FILE", help="a formula; - is standard input")
    parser.add_argument("--constraints", action="store_true", help="look behind the encodings")
    parser.add_timeout("end with the subgroup found so far")
    parser.add_reading()
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    args = parser.parse_args(arguments)
    timeout = require_positive("timeout", args.timeout)
    supervisor = Supervisor(timeout and timeout + _GRACE_SECONDS)
    limit_time(timeout and timeout + _GRACE_SECONDS)

    def report(notify: Notify) -> list[str]:
        formula = read_formula(args, notify)
        left = timeout and max(_SEARCH_SHARE * (timeout - (supervisor.seconds())), _LEAST_SECONDS)
        group = symmetry(formula, constraints=args.constraints, part=True, timeout=left)
        spelling = formula._spelling
        is_kept = None if formula._objective is None else not args.constraints
        if is_kept is False:
            notify("warning", IGNORED)
        if args.json:
            return [symmetry_json(group, spelling, is_kept)]
        return ["Each symmetry keeps the objective."] * bool(is_kept) + [
            *symmetry_text(group, spelling)
        ]

    emit_lines(supervisor.run(report, relay_warning))
    return 0
