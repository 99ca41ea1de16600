"""Measures `--jobs 2` against one job, and simulates many workers from the recorded tasks."""

from __future__ import annotations

import argparse
import heapq
import os
import shlex
import sys
import time
from pathlib import Path
from typing import Any, NamedTuple

from benchmark_report import markdown_table, save
from timing import SYMSSC, hardware, timed

import symssc
from symssc._api.run import decide
from symssc._backends.supervisor import Supervisor
from symssc._checker.cubes import Cube
from symssc._terms.options import Options

SIMULATED_WORKERS = (2, 64, 1024)
# Assumed, not measured: what the one coordinating process spends on a task.
COORDINATION_SECONDS = 0.001
LIMIT_SECONDS = 120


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
    decide(
        lambda: symssc.read_dimacs(path), Options(jobs=2), result, None, Supervisor(None), listen
    )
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


def seconds(path: Path, limit: float, *options: str) -> float:
    taken, _, status = timed([[SYMSSC, "solve", str(path), *options]], limit, os.devnull)
    return taken if status == 20 else float("inf")


def measured_row(path: Path) -> list[str]:
    auto = seconds(path, LIMIT_SECONDS)
    limit = min(auto, LIMIT_SECONDS)
    others = {e: seconds(path, limit, "--engine", e) for e in ("cubes-cdcl", "branch", "cdcl")}
    engine, best = min([("auto", auto), *others.items()], key=lambda entry: entry[1])
    two = seconds(path, LIMIT_SECONDS, "--jobs", "2")
    return [path.name, f"{auto:.1f}", f"{best:.1f} ({engine})", f"{two:.1f}", f"{best / two:.2f}"]


def simulated_row(path: Path) -> list[str]:
    recording = record(path)
    one = simulate(recording, 1)
    times = (simulate(recording, workers) for workers in SIMULATED_WORKERS)
    cells = (f"{taken:.1f} s, {one / taken:.1f}x" for taken in times)
    return [path.name, str(len(recording.tasks)), f"{recording.serial_seconds:.1f}", *cells]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", type=Path, nargs="+", help="unsatisfiable formulas")
    parser.add_argument("--out", type=Path, help="also write the report here")
    args = parser.parse_args()
    measured = ["file", "one job (s)", "best one-job run (s)", "two jobs (s)", "speed-up"]
    simulated = [
        "file",
        "tasks",
        "serial start (s)",
        *(f"{n:,} workers" for n in SIMULATED_WORKERS),
    ]
    report = f"""# Parallel speed-up

    {shlex.join(["python", "results/speedup.py", *sys.argv[1:]])}

Hardware: {hardware()}.

## Measured

Whole processes, one run each. The speed-up is against the best of `auto`, `cubes-cdcl`, `branch`
and `cdcl` on one job.

{markdown_table([measured, *map(measured_row, args.files)])}
## Simulation

These are not measurements. The tasks of a two-job run are replayed with their recorded times, each
starting once its parent has ended and a worker is free. The coordinator is assumed to spend
{1000 * COORDINATION_SECONDS:g} ms on a task, and the network nothing.
Factors are against the same replay on one worker.

{markdown_table([simulated, *map(simulated_row, args.files)])}"""
    print(report)
    if args.out:
        save(args.out, report)


if __name__ == "__main__":
    main()
