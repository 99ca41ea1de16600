"""symssc count FILE"""

from __future__ import annotations

import math
from argparse import Namespace
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from symssc._api.models import ENGINES, Chosen, CountResult, Request, fill_count
from symssc._cli.parser import Parser, words_of
from symssc._cli.progress import Watcher
from symssc._cli.terminal import (
    Terminated,
    emit_lines,
    input_is_redirected,
    limit_time,
)
from symssc._files.formats import read_dimacs
from symssc._reports.objects import group_comments, group_json
from symssc._scheduling.child import LimitReached
from symssc._scheduling.supervisor import Supervisor
from symssc._terms.digits import decimal
from symssc._terms.errors import OptionError
from symssc._terms.formula import Formula
from symssc._terms.naming import GroupStructure
from symssc._terms.spelling import Spelling

STATUS_LINE = {"SAT": "s SATISFIABLE", "UNSAT": "s UNSATISFIABLE", "UNKNOWN": "s UNKNOWN"}
UPPER_BOUND = "the group is not known to be complete, so the number of orbits is an upper bound"
# A longer number is printed under the run's limits.
_SLOW_BITS = 100_000


def parser_for(command: str, description: str, orbits: str, json: str) -> Parser:
    """With the options that `count` and `models` share."""
    parser = Parser(command, description)
    add = parser.add_argument
    add("file", metavar="FILE", nargs="?", help="a formula; default: - for standard input")
    add("--up-to-symmetry", action="store_true", help=orbits)
    what = "only these variables, like '1 2 5-9'; default: the file's `c p show` or `c ind` lines"
    add("--project", type=words_of, action="extend", metavar="VARIABLES", help=what)
    what = "`factors`, or a file of generators as `symmetry` prints them; default: the whole group"
    add("--group", metavar="FILE", help=what)
    add("--optimal", action="store_true", help="only the best solutions of the file's objective")
    parser.add_timeout("give up after this long")
    parser.add_memory_limit()
    parser.add_jobs()
    add("--scheduler", metavar="ADDRESS", help="run the tasks on this Dask scheduler")
    add("--seed", type=int, default=0, metavar="N", help="for the random choices")
    parser.add_no_check()
    parser.add_reading()
    add("--json", action="store_true", help=json)
    add("--quiet", "-q", action="store_true", help="print only the answer")
    return parser


def prepared(
    args: Namespace, engine: str, *, is_named: bool = False
) -> tuple[Callable[[], Formula], Request]:
    if args.file is None and not input_is_redirected():
        raise OptionError("expected a FILE, or a formula on standard input")
    limit_time(args.timeout)
    group: Chosen = args.group
    if group not in (None, "factors"):
        from symssc._files.cycles import read_permutations

        if group == "-" and args.file in (None, "-"):
            raise OptionError("only one of the two files can be standard input")
        group = partial(read_permutations, args.group)
    names = "up_to_symmetry project optimal timeout memory_limit jobs scheduler seed"
    options = {name: getattr(args, name) for name in names.split()}
    load = partial(
        read_dimacs, "-" if args.file is None else args.file, lenient=args.lenient, wcnf=args.wcnf
    )
    return load, Request.of(
        group=group, engine=engine, check=not args.no_check, is_named=is_named, **options
    )


class CountWatcher(Watcher):
    """Also prints the formula's size, its group, and what was checked, after `comment`."""

    def __init__(self, args: Namespace, comment: str | None) -> None:
        super().__init__(quiet=args.quiet)
        self.args, self._comment = args, None if args.quiet else comment
        self.spelling = Spelling()
        self.group: GroupStructure | None = None

    def listen(self, kind: str, value: Any) -> None:
        super().listen(kind, value)
        lines = []
        if kind == "loaded":
            self.place, self.spelling, lines = "searching", value[1], [value[0]]
        elif kind == "group":
            self.group = value
            is_whole = self.args.up_to_symmetry and not self.args.group
            lines = group_comments(value, self.spelling, is_whole)
        elif kind == "optimum":
            lines = [f"optimum: {decimal(value)}"]
        elif kind == "refuted":
            lines = [f"checked: {value[1]}"]
        if lines and self._comment:
            emit_lines(f"{self._comment} {line}" for line in lines)


def _digits(number: int | None) -> str | None:
    return None if number is None else decimal(number)


def _lines(result: CountResult, args: Namespace) -> Iterator[str]:
    """In the Model Counting Competition's format."""
    statistics = {
        "stopped": result.reason,
        "engine": result.engine,
        "classes": result.classes or None,
        "models": _digits(result.models) if args.up_to_symmetry else None,
        "group order": _digits(result.group_order),
        "seconds": f"{result.seconds:.2f}",
    }
    if not args.quiet:
        yield from (f"c o {name}: {text}" for name, text in statistics.items() if text is not None)
    if result.count is not None and not result.exact:
        yield f"c o {UPPER_BOUND}"
    yield STATUS_LINE[result.status]
    if result.count is not None:
        yield f"c s type {'pmc' if result.projected else 'mc'}"
        yield f"c s log10-estimate {math.log10(result.count) if result.count else -math.inf:.15g}"
        yield f"c s {'exact' if result.exact else 'approx'} arb int {decimal(result.count)}"


def _json(result: CountResult, args: Namespace) -> str:
    import json

    fields = {
        "status": result.status,
        "count": _digits(result.count),
        "exact": result.exact,
        "upper_bound": result.count is not None and not result.exact,
        "up_to_symmetry": args.up_to_symmetry,
        "projected": result.projected,
        "models": _digits(result.models),
        "group_order": _digits(result.group_order),
        "structure": group_json(result.structure),
        "objective": result.objective,
        "engine": result.engine,
        "classes": result.classes,
        "seconds": round(result.seconds, 4),
        "reason": result.reason,
        "checked": result.checked,
        "warnings": result.warnings,
    }
    return json.dumps(fields)


def _report(result: CountResult, args: Namespace, _: object = None) -> list[str]:
    return [_json(result, args)] if args.json else [*_lines(result, args)]


def main(arguments: list[str]) -> int:
    description = "Count the models over the declared variables."
    orbits = "count orbits of models under the formula's group"
    parser = parser_for("count", description, orbits, "print one JSON object")
    what = "`classes` never hands over to Ganak; default: auto"
    parser.add_argument("--engine", choices=ENGINES, default="auto", help=what)
    args = parser.parse_args(arguments)
    result, watcher = CountResult(), CountWatcher(args, None if args.json else "c o")
    report = partial(_report, result, args)
    try:
        load, request = prepared(args, args.engine)
        supervisor = Supervisor(args.timeout, args.memory_limit)
        fill_count(load, request, result, watcher.listen)
        bits = max((number or 0).bit_length() for number in (result.models, result.group_order))
        lines = report() if bits < _SLOW_BITS else supervisor.run(report)
    except (Terminated, LimitReached) as ending:
        reason = watcher.reason_for(ending) if isinstance(ending, Terminated) else str(ending)
        result.count = result.models = result.group_order = None
        result.status, result.reason, result.exact = "UNKNOWN", reason, False
        lines = report()
    emit_lines(lines)
    watcher.pass_signal_on()
    return 0
