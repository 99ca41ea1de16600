"""Runs symssc and its peers over a folder of OPB files with an objective, or of MaxSAT files."""

from __future__ import annotations

import argparse
import shlex
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

from benchmark import HELD_OUT
from benchmark_report import markdown_table, save
from timing import SYMSSC, hardware, timed

from symssc._files.source import read_bytes

PEER = str(Path(__file__).with_name("optimum_peer.py"))
PEERS = {".opb": ["scip", "cp-sat"], ".wcnf": ["rc2"]}
# A solver that keeps its own time gets this long on top, to print its best.
GRACE_SECONDS = 1.5


class Outcome(NamedTuple):
    cost: int | None
    seconds: float | None  # if the cost is proved optimal within the limit

    def __str__(self) -> str:
        if self.seconds is not None:
            return f"**{self.cost}** in {self.seconds:.1f}"
        return "none" if self.cost is None else str(self.cost)


def outcome(solver: str, file: Path, args: argparse.Namespace) -> Outcome:
    limit, output = str(args.timeout), file.with_name("output")
    command = [args.python, PEER, solver, str(file), limit]
    if solver == "symssc":
        command = [SYMSSC, str(file), "--timeout", limit]
    seconds, _, status = timed([command], args.timeout + GRACE_SECONDS, str(output))
    costs = [int(line[2:]) for line in output.read_text().splitlines() if line.startswith("o ")]
    is_proved = status == 30 and seconds <= args.timeout
    return Outcome(costs[-1] if costs else None, seconds if is_proved else None)


def row(path: Path, solvers: list[str], args: argparse.Namespace) -> list[Outcome]:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, path.name.removesuffix(".xz"))
        file.write_bytes(b"".join(read_bytes(path, 1 << 32)))
        outcomes = [outcome(solver, file, args) for solver in solvers]
    print(f"{path.name[:50]:50}", *(f"{each!s:>18}" for each in outcomes), flush=True)
    return outcomes


def disagree(outcomes: list[Outcome]) -> bool:
    costs = [each.cost for each in outcomes if each.cost is not None]
    return any(each.seconds is not None and each.cost != min(costs) for each in outcomes)


def report(rows: dict[Path, list[Outcome]], solvers: list[str], limit: float) -> str:
    patterns = HELD_OUT.read_text().split()
    held_out = {path for path in rows if any(map(path.match, patterns))}
    summary = [
        [f"{len(paths)} {part}"]
        + [sum(rows[p][at].seconds is not None for p in paths) for at in range(len(solvers))]
        for part, paths in (("held out", held_out), ("tuned on", rows.keys() - held_out))
    ]
    details = [[p.name + " (held out)" * (p in held_out), *each] for p, each in rows.items()]
    text = [
        "# Optima\n",
        f"    {shlex.join(['python', 'results/optima.py', *sys.argv[1:]])}\n",
        f"Hardware: {hardware()}. Limit: {limit:g} s a file.",
        "A cell has the best cost. In bold it is proved optimal, in so many seconds.\n",
        markdown_table([["optima proved", *solvers], *summary]),
        markdown_table([["file", *solvers], *details]),
    ]
    return "\n".join(text)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--timeout", type=float, default=10, metavar="SECONDS")
    parser.add_argument("--at-once", type=int, default=1, metavar="N", help="files side by side")
    parser.add_argument("--python", default=sys.executable, help="one that has the peers")
    parser.add_argument("--out", type=Path, help="write the tables to this file")
    args = parser.parse_args()
    paths = sorted(path for path in args.folder.glob("*") if PEERS.keys() & path.suffixes)
    if not paths:
        sys.exit(f"no OPB or MaxSAT file in {args.folder}")
    solvers = ["symssc", *PEERS[".wcnf" if ".wcnf" in paths[0].suffixes else ".opb"]]
    with ThreadPoolExecutor(args.at_once) as pool:
        rows = dict(zip(paths, pool.map(lambda path: row(path, solvers, args), paths), strict=True))
    if args.out:
        save(args.out, report(rows, solvers, args.timeout))
    if wrong := [path.name for path, outcomes in rows.items() if disagree(outcomes)]:
        sys.exit(f"an optimum is wrong: {', '.join(wrong)}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
