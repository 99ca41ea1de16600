"""symssc simplify FILE -o OUT"""

from __future__ import annotations

from collections.abc import Iterator

from symssc._api.simplify import simplified
from symssc._cli.parser import Parser
from symssc._cli.terminal import limit_time, read_formula, relay_warning, write_output
from symssc._files.output import refuse_overwriting
from symssc._files.text import formula_text
from symssc._scheduling.child import Notify
from symssc._scheduling.supervisor import Supervisor
from symssc._terms.options import Options


def main(arguments: list[str]) -> int:
    parser = Parser("simplify", "Break a formula's symmetry, for any other solver.")
    parser.add_argument("file", metavar="FILE", help="a formula; - is standard input")
    parser.add_argument("--output", "-o", metavar="FILE", help="default: standard output")
    parser.add_timeout("give up after this long")
    parser.add_no_check()
    parser.add_reading()
    args = parser.parse_args(arguments)
    supervisor = Supervisor(args.timeout)
    limit_time(args.timeout)
    refuse_overwriting([args.file], [args.output or "-"])

    def compute(notify: Notify) -> list[str]:
        options = Options(check=not args.no_check)
        formula = simplified(read_formula(args, notify), options, notify)
        text = [*formula_text(formula)]
        if formula._objective is not None:  # OPB's header must come first
            note = "only symmetries of the objective are broken, so the optimum is the same\n"
            text.insert(formula._is_opb, f"{'*' if formula._is_opb else 'c'} {note}")
        return text

    def text() -> Iterator[str]:
        """Lazy, so that a bad output is found before the work."""
        yield from supervisor.run(compute, relay_warning)

    write_output(args.output, text(), supervisor.keep_time)
    return 0
