"""Solves the models of natural.py through the CPMpy back end, from CPMpy's exports, and by CP-SAT.

Each run is a process of its own. A model's time includes its translation, but not the import of
CPMpy. An export's time is that of the whole command, without the writing of the file.
"""

from __future__ import annotations

import argparse
import shlex
import subprocess
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

from benchmark_report import markdown_table, save
from cpmpy import SolverLookup
from cpmpy.solvers.solver_interface import ExitStatus
from cpmpy.tools.io.dimacs import write_dimacs
from cpmpy.tools.io.opb import write_opb
from natural import DECISIONS
from timing import SYMSSC, hardware

import symssc.cpmpy

MODELS: dict[str, tuple[str, dict[str, int]]] = {
    "back end": ("symssc", {}),
    "CP-SAT": ("ortools", {"num_search_workers": 1}),
    "CP-SAT, 8 workers": ("ortools", {"num_search_workers": 8}),
}
EXPORTS = {"OPB export": "opb", "DIMACS export": "cnf"}
WRITING_SECONDS = 20
STATUS = {ExitStatus.FEASIBLE: 10, ExitStatus.OPTIMAL: 10, ExitStatus.UNSATISFIABLE: 20}


class Problem(NamedTuple):
    name: str
    number: int
    is_twin: bool

    @property
    def is_held_out(self) -> bool:
        return self.number % 3 == 2

    def model(self) -> Any:
        build, *arguments = DECISIONS[self.number]
        return build(*arguments[self.is_twin])[0]


def problems() -> Iterator[Problem]:
    for is_twin in False, True:
        for number, (build, *arguments) in enumerate(DECISIONS):
            words = [*["twin"] * is_twin, build.__name__, *map(str, arguments[is_twin])]
            yield Problem("-".join(words), number, is_twin)


def child(problem: Problem, way: str, args: argparse.Namespace) -> int:
    model = problem.model()
    if way in EXPORTS:
        text = write_opb(model) if way == "OPB export" else write_dimacs(model, p_header=True)
        save(args.exports / f"{problem.name}.{EXPORTS[way]}", text)
        return 0
    symssc.cpmpy.register()
    name, options = MODELS[way]
    SolverLookup.lookup(name).supported()  # which imports it
    start = time.perf_counter()
    model.solve(solver=name, time_limit=args.timeout, **options)
    print(time.perf_counter() - start)
    return STATUS.get(model.status().exitstatus, 0)


def cell(problem: Problem, way: str, args: argparse.Namespace) -> float | str:
    command = [sys.executable, __file__, *sys.argv[1:], "--child", problem.name, way]
    if way in EXPORTS:
        file = args.exports / f"{problem.name}.{EXPORTS[way]}"
        slow = file.with_name(f"{file.name}.slow")
        try:
            if not file.exists() and not slow.exists():
                subprocess.run(command, timeout=WRITING_SECONDS, check=True)
        except subprocess.TimeoutExpired:
            slow.touch()
        if slow.exists():
            return "not written"
        command = [SYMSSC, str(file), "--quiet", "--timeout", str(args.timeout)]
    start = time.perf_counter()
    done = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=False)
    seconds = time.perf_counter() - start
    if done.returncode not in (10, 20):
        return "failed" if done.returncode else "timeout"
    if (done.returncode == 10) != problem.is_twin:
        return "WRONG"
    seconds = seconds if way in EXPORTS else float(done.stdout)
    return round(seconds, 2) if seconds <= args.timeout else "timeout"


def report(rows: dict[Problem, list[float | str]], args: argparse.Namespace) -> str:
    def solved(is_twin: bool, is_held_out: bool) -> Iterator[str]:
        chosen = [
            row for p, row in rows.items() if (p.is_twin, p.is_held_out) == (is_twin, is_held_out)
        ]
        for cells in zip(*chosen, strict=True):
            written = len(cells) - cells.count("not written")
            yield f"{sum(isinstance(each, float) for each in cells)} of {written}"

    summary = [
        [f"{'twins' if is_twin else 'no solution'}, {part}", *solved(is_twin, part == "held out")]
        for is_twin in (False, True)
        for part in ("held out", "tuned on")
    ]
    details = [[p.name + " (held out)" * p.is_held_out, *row] for p, row in rows.items()]
    text = [
        "# Problems over integers\n",
        f"    {shlex.join(['python', 'results/integers.py', *sys.argv[1:]])}\n",
        f"Hardware: {hardware()}. Limit: {args.timeout:g} s a problem. Times are seconds.",
        f"An export that takes CPMpy over {WRITING_SECONDS} s is not written.\n",
        markdown_table([["solved", *args.ways], *summary]),
        markdown_table([["problem", *args.ways], *details]),
    ]
    return "\n".join(text)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("exports", type=Path, help="a folder that keeps the exported files")
    parser.add_argument(
        "--ways", nargs="+", choices=[*MODELS, *EXPORTS], default=[*MODELS, *EXPORTS]
    )
    parser.add_argument("--only", nargs="+", default=[""], metavar="PREFIX", help="of the names")
    parser.add_argument("--timeout", type=float, default=10, metavar="SECONDS")
    parser.add_argument("--at-once", type=int, default=1, metavar="N", help="problems side by side")
    parser.add_argument("--out", type=Path, help="write the tables to this file")
    parser.add_argument("--child", nargs=2, help=argparse.SUPPRESS)
    args = parser.parse_args()
    chosen = [problem for problem in problems() if problem.name.startswith(tuple(args.only))]
    if args.child:
        return child(next(p for p in chosen if p.name == args.child[0]), args.child[1], args)
    args.exports.mkdir(parents=True, exist_ok=True)

    def row(problem: Problem, ways: list[str]) -> list[float | str]:
        cells = [cell(problem, way, args) for way in ways]
        print(f"{problem.name:32}", *(f"{each:>12}" for each in cells), flush=True)
        return cells

    with ThreadPoolExecutor(args.at_once) as pool:
        rows = dict(zip(chosen, pool.map(lambda p: row(p, args.ways), chosen), strict=True))
    if args.out:
        save(args.out, report(rows, args))
    return int(any("WRONG" in cells for cells in rows.values()))


if __name__ == "__main__":
    sys.exit(main())
