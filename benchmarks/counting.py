"""Times `symssc count` on shuffled formulas with one job, beside Ganak. Writes counting.md."""

from __future__ import annotations

import argparse
import json
import sys
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, product
from pathlib import Path
from random import Random
from typing import Any, NamedTuple

from timing import SYMSSC, hardware, timed

from symssc._terms.formula import as_formula
from symssc.generators import generate

Clauses = Iterable[Iterable[int]]

_GANAK = """
import json, sys, pyganak
header, *lines = open(sys.argv[1])
counter = pyganak.Counter()
counter.new_vars(int(header.split()[2]))
counter.add_clauses([int(word) for word in line.split()[:-1]] for line in lines)
print(json.dumps({"count": str(counter.count())}))
"""


class Case(NamedTuple):
    name: str
    clauses: Clauses
    models: int | None = None  # as published
    orbits: int | None = None


def at_most_one(literals: Sequence[int]) -> list[list[int]]:
    return [[-a, -b] for a, b in combinations(literals, 2)]


def exact_cover(sets: Sequence[Iterable[object]], optional: Iterable[object] = ()) -> Clauses:
    """A variable for each set. Each item is in one chosen set, or at most one if optional."""
    holders: dict[object, list[int]] = {}
    for variable, items in enumerate(sets, 1):
        for item in items:
            holders.setdefault(item, []).append(variable)
    spared = set(optional)
    for item, literals in holders.items():
        yield from at_most_one(literals) + [literals] * (item not in spared)


def queens(n: int) -> Clauses:
    cells = product(range(n), repeat=2)
    sets = [[("row", r), ("column", c), ("up", r + c), ("down", r - c)] for r, c in cells]
    return exact_cover(sets, product(("up", "down"), range(-n, 2 * n)))


def one_factorisations(n: int) -> Clauses:
    colours = [("colour", k) for k in range(n - 1)]
    edges = combinations(range(n), 2)
    return exact_cover([[(a, b), (a, k), (b, k)] for (a, b), k in product(edges, colours)])


def sudoku(height: int, width: int) -> Clauses:
    return exact_cover(
        [
            [("cell", r, c), ("row", r, s), ("column", c, s), (r // height, c // width, s)]
            for r, c, s in product(range(height * width), repeat=3)
        ]
    )


def partial_orders(n: int) -> Iterator[list[int]]:
    below = {p: v for v, p in enumerate([(a, b) for a in range(n) for b in range(n) if a != b], 1)}
    for (a, b), v in below.items():
        yield [-v, -below[b, a]]
        yield from ([-v, -below[b, c], below[a, c]] for c in range(n) if c not in (a, b))


def monotone_functions(n: int) -> Clauses:
    return [[-1 - a, 1 + (a | 1 << i)] for a in range(2**n) for i in range(n) if not a >> i & 1]


def cases() -> dict[str, list[Case]]:
    return {
        "Designs and queens": [
            Case("Latin squares, order 6", generate("latin", 6), 812_851_200, 12),
            Case("Latin squares, order 7", generate("latin", 7), 61_479_419_904_000, 147),
            Case("Steiner triple systems, 13 points", generate("steiner", 13), 1_197_504_000, 2),
            Case("the same, 15 points", generate("steiner", 15), 60_281_712_691_200, 80),
            Case("8 queens", queens(8), 92, 12),
        ],
        "Families that played no part in tuning": [
            Case("ordered one-factorisations of K8", one_factorisations(8), 6240 * 5040, 6),
            Case("Sudoku grids, 6 by 6", sudoku(2, 3), 28_200_960, 49),
            Case("partial orders on 7 points", partial_orders(7), 6_129_859),
            Case("monotone functions of 6 variables", monotone_functions(6), 7_828_354),
            Case("random 3-CNF, 70 variables", random_clauses(70, 210)),
        ],
    }


def random_clauses(variables: int, count: int) -> Clauses:
    random = Random(0)
    chosen = (random.sample(range(1, variables + 1), 3) for _ in range(count))
    return [[v * random.choice((1, -1)) for v in clause] for clause in chosen]


def answer(command: list[str], limit: float, folder: Path) -> tuple[dict[str, Any], float]:
    """What the command printed last, which is nothing if it was late or failed."""
    output = folder / "output"
    seconds, _, status = timed([command], limit, str(output))
    return json.loads(output.read_text().splitlines()[-1]) if status == 0 else {}, seconds


def row(case: Case, limit: float, ganak_limit: float, folder: Path) -> str:
    cnf = as_formula(case.clauses)._cnf.shuffled(1)
    path = folder / "formula.cnf"
    path.write_text(f"p cnf {cnf.variables} {len(cnf)}\n{cnf.text(0, len(cnf))}")
    command = [SYMSSC, "count", str(path), "--json", "--timeout", str(limit)]
    total = answer(command, limit + 5, folder)
    orbits = answer([*command, "--up-to-symmetry"], limit + 5, folder)
    ganak = answer([sys.executable, "-c", _GANAK, str(path)], ganak_limit, folder)
    expected = case.models or total[0].get("count")
    cells = [case.name]
    for (fields, seconds), right in ((total, expected), (orbits, case.orbits), (ganak, expected)):
        count = fields.get("count")
        if count is not None and right is not None and int(count) != int(right):
            raise SystemExit(f"{case.name}: {count} is not {right}")
        if fields is not ganak[0]:
            bound = "at most " * fields.get("upper_bound", False)
            progress = f"{fields.get('classes') or 0:,} classes split"
            cells += [f"{bound}{int(count):,} ({fields['engine']})" if count else progress]
        cells += [f"{seconds:.2f}" if count else f"unfinished at {seconds:.0f}"]
    return f"| {' | '.join(cells)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--limit", type=float, default=120, help="seconds for each run of symssc")
    add("--ganak-limit", type=float, default=20, help="seconds for each run of Ganak")
    add("--order-8", action="store_true", help="also try the Latin squares of order 8")
    add("--output", type=Path, default=Path(__file__).with_name("counting.md"))
    args = parser.parse_args()
    tables = cases()
    if args.order_8:
        squares = 108_776_032_459_082_956_800
        tables["Order 8"] = [Case("Latin squares, order 8", generate("latin", 8), squares, 283_657)]
    lines = [
        "# Counting models\n",
        f"`{' '.join(['python results/counting.py', *sys.argv[1:]])}` on {hardware()}.",
        "Each formula is shuffled, with signs flipped. Times are seconds for the whole process, in",
        "one run with one job. Ganak is pyganak with its defaults, and counts only the total.",
    ]
    with tempfile.TemporaryDirectory() as folder:
        for title, table in tables.items():
            lines += [f"\n## {title}\n"]
            lines += ["| formula | models | seconds | up to symmetry | seconds | Ganak, seconds |"]
            lines += ["| --- | ---: | ---: | ---: | ---: | ---: |"]
            for case in table:
                lines.append(row(case, args.limit, args.ganak_limit, Path(folder)))
                print(lines[-1], flush=True)
                args.output.write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    main()
