"""Runs CPMpy's CSPLib examples that have no objective with symssc and with CP-SAT on one worker.

An example runs as a script until its first call of `solve` or `solveAll`, which is timed.
"""

from __future__ import annotations

import argparse
import os
import runpy
import shlex
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import cpmpy
from benchmark_report import markdown_table, save
from timing import hardware

import symssc.cpmpy

SOLVERS = {"symssc": {}, "ortools": {"num_search_workers": 1}}
MARK = "outcome: "


def child(script: Path, solver: str, limit: float) -> None:
    solve = cpmpy.Model.solve

    def first_call(model: Any, *_: object, **__: object) -> None:
        if not model.has_objective():
            cpmpy.SolverLookup.lookup(solver).supported()  # which imports it
            start = time.perf_counter()
            solve(model, solver=solver, time_limit=limit, **SOLVERS[solver])
            seconds, status = time.perf_counter() - start, model.status().exitstatus.name
            answer = "UNSAT" if status == "UNSATISFIABLE" else "SAT"
            is_late = status == "UNKNOWN" or seconds > limit
            print(MARK + ("timeout" if is_late else f"{seconds:.2f} {answer}"), flush=True)
        os._exit(0)

    symssc.cpmpy.register()
    cpmpy.Model.solve = cpmpy.Model.solveAll = first_call
    sys.argv = [str(script)]
    runpy.run_path(str(script), run_name="__main__")


def row(script: Path) -> list[str]:
    cells = [script.stem]
    for solver in SOLVERS:
        command = [sys.executable, __file__, *sys.argv[1:], "--child", str(script), solver]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        cells.append("failed" if done.returncode else done.stdout.partition(MARK)[2].strip())
    print(*cells, sep="\t", flush=True)
    return cells


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("examples", type=Path, help="examples/csplib in CPMpy's repository")
    parser.add_argument("--timeout", type=float, default=10, metavar="SECONDS")
    parser.add_argument("--at-once", type=int, default=1, metavar="N", help="run side by side")
    parser.add_argument("--out", type=Path, help="write the table to this file")
    parser.add_argument("--child", nargs=2, help=argparse.SUPPRESS)
    args = parser.parse_args()
    if args.child:
        child(Path(args.child[0]), args.child[1], args.timeout)
        return
    scripts = [path for path in sorted(args.examples.glob("*.py")) if ".solve" in path.read_text()]
    with ThreadPoolExecutor(args.at_once) as pool:
        rows = [cells for cells in pool.map(row, scripts) if any(cells[1:])]
    if args.out:
        text = [
            "# CSPLib, as CPMpy's examples model it\n",
            f"    {shlex.join(['python', 'results/csplib.py', *sys.argv[1:]])}\n",
            f"Hardware: {hardware()}. Limit: {args.timeout:g} s.",
            "Times are seconds, with the translation.\n",
            markdown_table([["example", "symssc", "CP-SAT, 1 worker"], *rows]),
        ]
        save(args.out, "\n".join(text))


if __name__ == "__main__":
    main()
