"""Measures two jobs and two Dask workers against one job, and simulates many workers."""

from __future__ import annotations

import argparse
import csv
import heapq
import os
import shlex
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from benchmark_report import markdown_table, save
from timing import SYMSSC, hardware, timed

import symssc
from symssc._api.run import decide
from symssc._checker.cubes import Cube
from symssc._scheduling.supervisor import Supervisor
from symssc._terms.options import Options

SIMULATED_WORKERS = (2, 64, 1024)
# Assumed, not measured: what the one coordinating process spends on a task.
COORDINATION_SECONDS = 0.001
LIMIT_SECONDS, SLOW_SECONDS = 120, 2
RUNS = 2


class Recording(NamedTuple):
    serial_seconds: float  # before the first task
    tasks: dict[Cube, tuple[float, list[Cube]]]  # its seconds, and the cubes that it left open


def record(path: Path) -> Recording:
    start = time.monotonic()
    tasks: dict[Cube, tuple[float, list[Cube]]] = {}
    serial = 0.0

    def listen(kind: str, value: Any) -> None:
        nonlocal serial
        if kind == "task":
            cube, children, seconds = value
            serial = serial or time.monotonic() - start - seconds
            # A cube that was left open as it came goes on in a second task.
            earlier, others = tasks.get(cube, (0.0, []))
            tasks[cube] = earlier + seconds, [c for c in (*others, *children) if c != cube]

    result = symssc.Result()
    options = Options(engine="cubes-cdcl", jobs=2)
    decide(symssc.read_dimacs(path), options, result, None, Supervisor(None), listen)
    if result.status != "UNSAT" or not tasks:
        sys.exit(f"{path}: expected an unsatisfiable formula that is split into cubes")
    return Recording(serial, tasks)


def simulate(recording: Recording, workers: int) -> float:
    """A task starts once its parent has ended and a worker is free, the newest first."""
    now = recording.serial_seconds
    waiting: list[Cube] = [()]
    running: list[tuple[float, Cube]] = []
    while waiting or running:
        while waiting and len(running) < workers:
            cube = waiting.pop()
            heapq.heappush(running, (now + recording.tasks[cube][0], cube))
        end, cube = heapq.heappop(running)
        now = max(now, end) + COORDINATION_SECONDS
        waiting += recording.tasks[cube][1]
    return now


def least_seconds(path: Path, *ways: list[str]) -> list[float]:
    """The ways take turns, so that a busy spell of the machine hits them alike."""

    def seconds(options: list[str]) -> float:
        command = [SYMSSC, "solve", str(path), *options]
        taken, _, status = timed([command], LIMIT_SECONDS, os.devnull)
        return taken if status in (10, 20) else float("inf")

    return list(map(min, zip(*[list(map(seconds, ways)) for _ in range(RUNS)], strict=True)))


def slow_files(folder: Path) -> Iterator[Path]:
    """By the benchmark's report on this folder."""
    with Path(__file__).with_name(f"{folder.name}.csv").open() as file:
        for row in csv.DictReader(file):
            is_solved = row["solver"] == "symssc" and row["answer"] in ("SAT", "UNSAT")
            if is_solved and float(row["seconds"]) > SLOW_SECONDS:
                yield folder / row["file"]


def portfolio_table(folders: list[Path]) -> str:
    paths = [path for folder in folders for path in slow_files(folder)]
    times = {path.name: least_seconds(path, [], ["--jobs", "2"]) for path in paths}
    times["all"] = list(map(sum, zip(*times.values(), strict=True)))
    rows = [[name, f"{a:.1f}", f"{b:.1f}", f"{a / b:.2f}"] for name, (a, b) in times.items()]
    return markdown_table([["file", "one job (s)", "two jobs (s)", "speed-up"], *rows])


def cubes_table(paths: list[Path]) -> str:
    from distributed import LocalCluster

    headings = ["one job", "two jobs", "two Dask workers", "`auto`", "`auto`, two jobs"]
    rows = [["file", *[f"{heading} (s)" for heading in headings]]]
    cubes, jobs = ["--engine", "cubes-cdcl"], ["--jobs", "2"]
    start: Any = LocalCluster
    with start(n_workers=2, threads_per_worker=1, dashboard_address=None) as workers:
        dask = ["--scheduler", workers.scheduler_address]
        for path in paths:
            times = least_seconds(path, cubes, cubes + jobs, cubes + dask, [], jobs)
            rows.append([path.name, *[f"{taken:.1f}" for taken in times]])
    return markdown_table(rows)


def simulated_row(path: Path) -> list[str]:
    recording = record(path)
    one = simulate(recording, 1)
    times = (simulate(recording, workers) for workers in SIMULATED_WORKERS)
    cells = (f"{taken:.1f} s, {one / taken:.1f}x" for taken in times)
    return [path.name, str(len(recording.tasks)), f"{recording.serial_seconds:.1f}", *cells]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", type=Path, nargs="+", help="those that have a report here")
    parser.add_argument(
        "--split", type=Path, nargs="+", required=True, help="formulas without models"
    )
    parser.add_argument("--out", type=Path, help="also write the report here")
    args = parser.parse_args()
    simulated = [
        "file",
        "tasks",
        "serial start (s)",
        *(f"{n:,} workers" for n in SIMULATED_WORKERS),
    ]
    report = f"""# Parallel speed-up

    {shlex.join(["python", "results/speedup.py", *sys.argv[1:]])}

Hardware: {hardware()}. Times are of whole processes, the least of {RUNS} runs.

## The portfolio

The files that took over {SLOW_SECONDS} s in their folder's report, and were solved there.

{portfolio_table(args.folders)}
## Cube-and-conquer

The first three times are of `--engine cubes-cdcl`. Dask runs on this machine too.

{cubes_table(args.split)}
## Simulation

These are not measurements. The tasks of a two-job run are replayed with their recorded times, each
starting once its parent has ended and a worker is free. The coordinator is assumed to spend
{1000 * COORDINATION_SECONDS:g} ms on a task, and the network nothing.
Factors are against the same replay on one worker.

{markdown_table([simulated, *map(simulated_row, args.split)])}"""
    print(report)
    if args.out:
        save(args.out, report)


if __name__ == "__main__":
    main()
