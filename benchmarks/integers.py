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
from natural import DECISIONS, OPTIMA
from timing import SYMSSC, hardware

import symssc.cpmpy

MODELS: dict[str, tuple[str, dict[str, int]]] = {
    "back end": ("symssc", {}),
    "CP-SAT": ("ortools", {"num_search_workers": 1}),
    "CP-SAT, 8 workers": ("ortools", {"num_search_workers": 8}),
}
EXPORTS = {"OPB export": "opb", "DIMACS export": "cnf"}
WRITING_SECONDS = 20
STATUS = {ExitStatus.FEASIBLE: 10, ExitStatus.UNSATISFIABLE: 20, ExitStatus.OPTIMAL: 30}
# Each kind of problem: how its names start, and the exit status of a right answer.
KINDS = {"no solution": ("", 20), "twins": ("twin-", 10), "optima": ("min-", 30)}


class Problem(NamedTuple):
    name: str
    number: int
    kind: str

    @property
    def is_held_out(self) -> bool:
        return self.number % 3 == 2

    def model(self) -> Any:
        build, arguments = _recipe(self.kind, self.number)
        model, objective = build(*arguments)
        if self.kind == "optima":
            model.minimize(objective)
        return model


def _recipe(kind: str, number: int) -> tuple[Any, Any]:
    row: Any = (OPTIMA if kind == "optima" else DECISIONS)[number]
    return row[0], row[2 if kind == "twins" else 1]


def problems() -> Iterator[Problem]:
    for kind, (prefix, _) in KINDS.items():
        for number in range(len(OPTIMA if kind == "optima" else DECISIONS)):
            build, arguments = _recipe(kind, number)
            yield Problem(prefix + "-".join([build.__name__, *map(str, arguments)]), number, kind)


def _opb(model: Any) -> str:
    """CPMpy leaves the objective's constant out, so a comment states it."""
    text: str = write_opb(model)
    if not model.has_objective():
        return text
    line = next(line for line in text.splitlines() if line.startswith("min:"))
    least = sum(min(int(weight), 0) for weight in line.rstrip(";").split()[1::2])
    return f"{text}\n* constant {model.objective_.get_bounds()[0] - least}\n"


def child(problem: Problem, way: str, args: argparse.Namespace) -> int:
    model = problem.model()
    if way in EXPORTS:
        text = _opb(model) if way == "OPB export" else write_dimacs(model, p_header=True)
        save(args.exports / f"{problem.name}.{EXPORTS[way]}", text)
        return 0
    symssc.cpmpy.register()
    name, options = MODELS[way]
    SolverLookup.lookup(name).supported()  # which imports it
    start = time.perf_counter()
    model.solve(solver=name, time_limit=args.timeout, **options)
    print(f"seconds {time.perf_counter() - start}")
    status = STATUS.get(model.status().exitstatus, 0)
    if model.has_objective() and status in (10, 30):
        print(f"o {model.objective_value()}")
    return 10 if status == 30 and not model.has_objective() else status


def cell(problem: Problem, way: str, args: argparse.Namespace) -> float | str:
    command = [sys.executable, __file__, *sys.argv[1:], "--child", problem.name, way]
    if way == "DIMACS export" and problem.kind == "optima":
        return "not written"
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
    last = dict(line.split()[:2] for line in done.stdout.splitlines() if " " in line)
    if done.returncode not in (10, 20, 30):
        return "failed" if done.returncode else "timeout"
    if "o" in last:
        value = int(last["o"]) + (int(file.read_text().split()[-1]) if way in EXPORTS else 0)
        if value < OPTIMA[problem.number][2] or (
            value > OPTIMA[problem.number][2] and done.returncode == 30
        ):
            return "WRONG"
        if done.returncode == 10:
            return f"best {value}"
    if done.returncode != KINDS[problem.kind][1]:
        return "WRONG"
    seconds = float(last.get("seconds", seconds))
    return round(seconds, 2) if seconds <= args.timeout else "timeout"


def report(rows: dict[Problem, list[float | str]], args: argparse.Namespace) -> str:
    def solved(kind: str, is_held_out: bool) -> Iterator[str]:
        chosen = [row for p, row in rows.items() if (p.kind, p.is_held_out) == (kind, is_held_out)]
        for cells in zip(*chosen, strict=True):
            written = len(cells) - cells.count("not written")
            yield f"{sum(isinstance(each, float) for each in cells)} of {written}"

    summary = [
        [f"{kind}, {part}", *solved(kind, part == "held out")]
        for kind in KINDS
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
