"""Which files `auto` loses without each strategy and each special case."""

from __future__ import annotations

import argparse
import shlex
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

from harness import markdown_table, save
from timing import SYMSSC, hardware, timed

# A part that loses this many files has earned its place, so its other files are not tried.
ENOUGH = 3


class Outcome(NamedTuple):
    seconds: float | None  # None if unsolved
    used: set[str]


def solve(path: Path, left_out: str, limit: float) -> Outcome:
    with tempfile.NamedTemporaryFile("r") as output:
        command = ["env", f"SYMSSC_WITHOUT={left_out}", SYMSSC, str(path), "--quiet"]
        seconds, _, status = timed([command], limit, output.name)
        used = {line[13:].strip() for line in output if line.startswith("c technique: ")}
    return Outcome(seconds if status in (10, 20, 30) else None, used)


def losses(name: str, whole: dict[Path, Outcome], limit: float) -> list[object]:
    """A row of the table. A file is lost if it takes twice as long and a second more."""
    tried = {path: t for path, (t, used) in whole.items() if t is not None and name in used}
    lost: list[str] = []
    for path, before in sorted(tried.items(), key=lambda pair: pair[1]):
        after = solve(path, name, limit).seconds
        if after is None or after > 2 * before + 1:
            outcome = f"over {limit:g}" if after is None else f"{after:.1f}"
            label = f"{path.parent.name}/{path.name.partition('.cnf')[0]}"
            lost.append(f"{label} ({before:.1f} to {outcome})")
        if len(lost) == ENOUGH:
            break
    row: list[object] = [name, len(tried), ", ".join(lost) or "none"]
    print(*row, sep="\t", flush=True)
    return row


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", type=Path, nargs="+")
    parser.add_argument("--without", nargs="+", metavar="NAME", help="default: each in turn")
    parser.add_argument("--timeout", type=float, default=10, metavar="SECONDS")
    parser.add_argument("--at-once", type=int, default=1, metavar="N", help="runs side by side")
    parser.add_argument("--out", type=Path, help="write the table to this file")
    args = parser.parse_args()
    files = (path for folder in args.folders for path in sorted(folder.iterdir()))
    paths = [path for path in files if {".cnf", ".dimacs", ".opb", ".wcnf"} & {*path.suffixes}]
    with ThreadPoolExecutor(args.at_once) as pool:
        outcomes = pool.map(lambda path: solve(path, "", args.timeout), paths)
        whole = dict(zip(paths, outcomes, strict=True))
        names = args.without or sorted({name for each in whole.values() for name in each.used})
        rows = list(pool.map(lambda name: losses(name, whole, args.timeout), names))
    if args.out:
        solved = sum(outcome.seconds is not None for outcome in whole.values())
        heading = [
            "left out",
            "files where it acts",
            f"the first {ENOUGH} lost, with their seconds",
        ]
        text = [
            "# What each part wins\n",
            f"    {shlex.join(['python', 'benchmarks/ablation.py', *sys.argv[1:]])}\n",
            f"Hardware: {hardware()}. Limit: {args.timeout:g} s a file.",
            f"The whole portfolio solves {solved} of {len(paths)} files. A file is *lost* if it",
            "then goes unsolved, or takes twice as long and a second more.",
            "One that takes nearly the limit can be lost by chance. A strategy acts where it gives",
            "the answer or a derived formula. A part that acts nowhere is not listed.\n",
            markdown_table([heading, *rows]),
        ]
        save(args.out, "\n".join(text))


if __name__ == "__main__":
    main()
