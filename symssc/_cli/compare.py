"""symssc compare FAMILY A..B, and symssc compare FILE..."""

from __future__ import annotations

import re
from argparse import Namespace
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from typing import NamedTuple

from symssc._cli.parser import Parser
from symssc._cli.terminal import divert, emit, read_formula, relay_warning, show_progress
from symssc._compare.measure import measure_row
from symssc._compare.output import TerminalTable, csv_text, json_text, plot
from symssc._files.output import OutputFile, refuse_overwriting
from symssc._files.source import name_of
from symssc._reports.figure import picture_format, rendered
from symssc._reports.table import table
from symssc._scheduling.child import LimitReached, Notify
from symssc._scheduling.supervisor import Supervisor
from symssc._terms.errors import OptionError
from symssc._terms.formula import Clauses, Formula, as_formula
from symssc._terms.objective import IGNORED
from symssc._terms.options import require_positive, require_seed
from symssc.generators._families import FAMILIES, family

_DEFAULT_SECONDS = 4.0
_MAX_SIZES = 1000


class _Subjects(NamedTuple):
    title: str
    axis: str
    formulas: list[tuple[int | str, Callable[[], Formula | None]]]
    paths: list[str]


def _parser() -> Parser:
    rows = [[f"  {f.name} {f.parameters}", f.size_means] for f in FAMILIES if f.at_size]
    epilog = "\n".join(["families, and their arguments at size n:", *table(rows, ())])
    parser = Parser("compare", "Count clusters against resolution steps.", epilog)
    parser.add_argument("subjects", nargs="+", metavar="FAMILY A..B[:STEP] | FILE")
    parser.add_timeout(f"for each measurement; default: {_DEFAULT_SECONDS:g}", _DEFAULT_SECONDS)
    parser.add_argument("--seed", type=int, default=0, metavar="N")
    parser.add_reading()
    parser.add_argument("--csv", metavar="FILE", help="write the table as CSV")
    parser.add_argument("--plot", metavar="FILE", help="plot it as PNG or SVG")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    return parser


def _loaded(load: Callable[[Notify], Formula], limit: float) -> Formula | None:
    """None if that takes longer than a measurement may."""
    try:
        return Supervisor(limit).run(load, relay_warning)
    except LimitReached:
        return None


def _read(file: Namespace, notify: Notify) -> Formula:
    formula = read_formula(file, notify)
    if formula._objective is not None:
        notify("warning", f"{name_of(file.file)}: {IGNORED}")
    return formula._without_objective()


def _generated(instance: Clauses, _: Notify) -> Formula:
    return as_formula(instance)


def _subjects(args: Namespace) -> _Subjects:
    name, *rest = args.subjects
    sizes = re.fullmatch(r"(\d{1,9})(?:\.\.(\d{1,9})(?::(\d{1,9}))?)?", " ".join(rest), re.ASCII)
    if sizes is None and any(name == known.name for known in FAMILIES):
        raise OptionError(f"{name} needs one range of sizes, like 3..9")
    if sizes is None:
        # All are read first, so that a bad file is found before the work.
        files = [
            Namespace(file=path, lenient=args.lenient, wcnf=args.wcnf) for path in args.subjects
        ]
        read = [_loaded(partial(_read, file), args.timeout) for file in files]
        formulas = [(name_of(f.file), partial(read.__getitem__, i)) for i, f in enumerate(files)]
        return _Subjects("Clusters against resolution", "file", [*formulas], args.subjects)
    chosen = family(name)
    if chosen.at_size is None:
        raise OptionError(f"{name} has no sizes; generate the files and compare those")
    span = range(int(sizes[1]), int(sizes[2] or sizes[1]) + 1, int(sizes[3] or 1) or 1)
    if not 0 < len(span) <= _MAX_SIZES:
        raise OptionError(f"the range {rest[0]} must hold from 1 to {_MAX_SIZES} sizes")
    instances = [(n, chosen.instance(chosen.at_size(n), args.seed)) for n in span]
    loaders = [
        (n, partial(_loaded, partial(_generated, made), args.timeout)) for n, made in instances
    ]
    return _Subjects(f"{name}: {chosen.summary}", f"size n ({chosen.size_means})", [*loaders], [])


def main(arguments: list[str]) -> int:
    args = _parser().parse_intermixed_args(arguments)
    require_positive("timeout", args.timeout)
    require_seed(args.seed)
    subjects = _subjects(args)
    refuse_overwriting(subjects.paths, [args.csv, args.plot])
    divert(args.csv, args.plot)
    plot_format = None if args.plot is None else picture_format(args.plot)
    terminal = TerminalTable([size for size, _ in subjects.formulas])
    with ExitStack() as stack:
        csv_file, plot_file = (
            None if path is None else stack.enter_context(OutputFile(path))
            for path in (args.csv, args.plot)
        )
        if not args.json:
            emit(terminal.heading())
        rows = []
        for size, load in subjects.formulas:
            starting = partial(lambda size, column: show_progress(f"{size}: {column}"), size)
            rows.append(measure_row(size, load(), args.timeout, args.seed, starting))
            if not args.json:
                emit(terminal.row(rows[-1]))
        if csv_file:
            csv_file.write(csv_text(rows))
            csv_file.commit()
        if plot_file and plot_format:
            figure = plot(subjects.title, subjects.axis, args.timeout, rows)
            plot_file.write(rendered(figure, plot_format))
            plot_file.commit()
    if args.json:
        emit(json_text(subjects.title, args.timeout, rows))
    return 0
