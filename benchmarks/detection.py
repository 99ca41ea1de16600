"""Times the search for a formula's symmetry group beside dejavu's on that formula's graph.

The graph is the usual one: a vertex for each literal, variable and clause, and an edge for a binary
clause. Neither time includes reading. Ours includes indexing the clauses and building our graph.
"""

from __future__ import annotations

import argparse
import math
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import geometric_mean

from benchmark_report import markdown_table, save
from timing import hardware

import symssc
from symssc._kernel import Cnf, detect_symmetry
from symssc._terms.formula import clauses_of
from symssc._xor.elimination import sign_symmetries

HEADINGS = ["file", "literals", "symssc, ms", "dejavu, ms", "digits of the order", "dejavu's"]


def graph_text(cnf: Cnf) -> str:
    """In the DIMACS format for graphs, with a colour for each kind of vertex."""
    sets = (frozenset(clause) for clause in clauses_of(cnf))
    clauses = [c for c in dict.fromkeys(sets) if not any(-x in c for x in c)]
    variables = sorted({abs(x) for clause in clauses for x in clause})
    vertex = {x: i for i, x in enumerate((x for v in variables for x in (v, -v)), 1)}
    colours = [1] * len(vertex)
    edges = [tuple(map(vertex.__getitem__, c)) for c in clauses if len(c) == 2]
    links = [(2, (v, -v)) for v in variables]
    for colour, literals in (*links, *((3, c) for c in clauses if len(c) != 2)):
        colours.append(colour)
        edges += ((len(colours), vertex[x]) for x in literals)
    lines = [f"p edge {len(colours)} {len(edges)}"]
    lines += (f"n {i} {colour}" for i, colour in enumerate(colours, 1))
    lines += (f"e {a} {b}" for a, b in edges)
    return "\n".join(lines) + "\n"


def ours(cnf: Cnf, limit: float) -> tuple[float, str]:
    """The milliseconds, and the decimal logarithm of the order."""
    start = time.perf_counter()
    known = sign_symmetries(cnf)
    *_, sizes, exact, _ = detect_symmetry(cnf, 2**63, True, *known, milliseconds=int(1000 * limit))
    taken = 1000 * (time.perf_counter() - start)
    return taken, f"{'' if exact else '≥ '}{sum(map(math.log10, sizes)):.2f}"


def dejavus(cnf: Cnf, limit: float) -> tuple[float, str]:
    with tempfile.NamedTemporaryFile("w", suffix=".graph") as file:
        file.write(graph_text(cnf))
        file.flush()
        try:
            command = ["dejavu", file.name]
            done = subprocess.run(
                command, capture_output=True, text=True, timeout=limit, check=True
            )
        except (subprocess.TimeoutExpired, subprocess.CalledProcessError):
            return 1000 * limit, "-"
    taken = re.search(r"solve_time=([\d.e+-]+)ms", done.stdout)
    order = re.search(r"symmetries=([\d.]+)\*10\^(\d+)", done.stdout)
    if not taken or not order:
        sys.exit("dejavu's output has no time or no order")
    return float(taken[1]), f"{math.log10(float(order[1])) + int(order[2]):.2f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--timeout", type=float, default=10, metavar="SECONDS")
    parser.add_argument("--out", type=Path, help="also write the report here")
    args = parser.parse_args()
    if not shutil.which("dejavu"):
        sys.exit("dejavu is not on PATH")
    rows, ratios = [], []
    for path in args.files:
        cnf = symssc.read_dimacs(path, lenient=True)._cnf
        (mine, order), (theirs, other) = ours(cnf, args.timeout), dejavus(cnf, args.timeout)
        rows.append([path.name, f"{cnf.size:,}", f"{mine:.1f}", f"{theirs:.1f}", order, other])
        ratios.append(mine / theirs)
    text = [
        "# Detection beside dejavu\n",
        f"    {shlex.join(['python', 'results/detection.py', *sys.argv[1:]])}\n",
        f"Hardware: {hardware()}. Limit: {args.timeout:g} s a file.\n",
        markdown_table([HEADINGS, *rows]),
        f"In the geometric mean symssc takes {geometric_mean(ratios):.2f} of dejavu's time.\n",
    ]
    print("\n".join(text))
    if args.out:
        save(args.out, "\n".join(text))


if __name__ == "__main__":
    main()
