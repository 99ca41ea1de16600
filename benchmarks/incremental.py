"""Times `symssc.Solver` beside PySAT's CaDiCaL and beside `symssc.solve`.

Each time is the least of several runs that alternate. Jupyter needs ipykernel and jupyter_client.
"""

from __future__ import annotations

import argparse
import ast
import statistics
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from random import Random
from typing import Any

from harness import markdown_table, save
from pysat.card import CardEnc
from pysat.formula import IDPool
from pysat.solvers import Solver
from timing import hardware

import symssc
from symssc.generators import generate

RUNS, CALLS = 7, 3000
Clauses = list[list[int]]


def random_clauses(random: Random, variables: int, count: int) -> Clauses:
    chosen = (random.sample(range(1, variables + 1), 3) for _ in range(count))
    return [[random.choice((v, -v)) for v in clause] for clause in chosen]


def least_seconds(*rivals: Callable[[], object]) -> list[float]:
    def seconds(run: Callable[[], object]) -> float:
        start = time.perf_counter()
        run()
        return time.perf_counter() - start

    return list(map(min, zip(*[list(map(seconds, rivals)) for _ in range(RUNS)], strict=True)))


def easy_calls() -> list[float]:
    """On 50 variables, and each with its model or its core."""
    random = Random(0)
    clauses, cubes = random_clauses(random, 50, 160), random_clauses(random, 50, CALLS)

    def calls(kind: Any) -> None:
        with kind(name="cadical195", bootstrap_with=clauses) as solver:
            for cube in cubes:
                _ = solver.get_model() if solver.solve(assumptions=cube) else solver.get_core()

    return least_seconds(lambda: calls(symssc.Solver), lambda: calls(Solver))


def refutation(clauses: Clauses) -> list[float]:
    def by_solver() -> None:
        with symssc.Solver(bootstrap_with=clauses) as solver:
            assert not solver.solve()

    return least_seconds(by_solver, lambda: symssc.solve(clauses))


def jobs_on_workers() -> Clauses:
    pool = IDPool()
    clauses = [[pool.id((job, worker)) for worker in range(8)] for job in range(25)]
    for jobs in [*zip(*clauses, strict=True)]:
        clauses += CardEnc.atmost(jobs, 3, vpool=pool).clauses
    return clauses


def tiny_calls() -> list[float]:
    """From the second call on: the median, and the most."""
    random = Random(0)
    seconds = [symssc.solve(random_clauses(random, 10, 43)).seconds for _ in range(21)][1:]
    return [statistics.median(seconds), max(seconds)]


def with_thread(call: str) -> Any:
    command = [sys.executable, __file__, "--with-thread", call]
    return ast.literal_eval(subprocess.check_output(command, text=True))


def in_jupyter(call: str) -> Any:
    manager, client = import_module("jupyter_client.manager").start_new_kernel(
        stderr=subprocess.DEVNULL
    )
    code = f"import sys; sys.path.append({str(Path(__file__).parent)!r}); import incremental"
    try:
        reply = client.execute_interactive(code, user_expressions={"": f"incremental.{call}()"})
    finally:
        client.stop_channels()
        manager.shutdown_kernel()
    return ast.literal_eval(reply["content"]["user_expressions"][""]["data"]["text/plain"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, help="write the tables to this file")
    parser.add_argument("--with-thread", help=argparse.SUPPRESS)
    args = parser.parse_args()
    if args.with_thread:
        threading.Thread(target=threading.Event().wait, daemon=True).start()
        print(globals()[args.with_thread]())
        return
    easy = f"{CALLS:,} easy calls"
    rows = {
        (easy, "PySAT's CaDiCaL"): easy_calls(),
        (f"{easy}, with another thread", "PySAT's CaDiCaL"): with_thread("easy_calls"),
        (f"{easy}, in Jupyter", "PySAT's CaDiCaL"): in_jupyter("easy_calls"),
        ("PH(30,29)", "`symssc.solve`"): refutation(list(map(list, generate("ph", 30, 29)))),
        ("25 jobs on 8 workers, encoded", "`symssc.solve`"): refutation(jobs_on_workers()),
    }
    ratios = [
        [*names, f"{1000 * ours:.0f}", f"{1000 * theirs:.0f}", f"{ours / theirs:.2f}"]
        for names, (ours, theirs) in rows.items()
    ]
    tiny = {
        "with another thread": with_thread("tiny_calls"),
        "in Jupyter": in_jupyter("tiny_calls"),
    }
    text = [
        "# The Solver object\n",
        f"Hardware: {hardware()}. Times are milliseconds, the least of {RUNS} runs.\n",
        markdown_table([["task", "peer", "Solver", "the peer", "ratio"], *ratios]),
        "`symssc.solve` on 20 formulas of 10 variables, after a first call:\n",
        markdown_table(
            [
                ["where", "median", "most"],
                *[[k, *[f"{1000 * s:.0f}" for s in v]] for k, v in tiny.items()],
            ]
        ),
    ]
    print("\n".join(text))
    if args.out:
        save(args.out, "\n".join(text))


if __name__ == "__main__":
    main()
