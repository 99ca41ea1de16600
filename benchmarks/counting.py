"""Writes shuffled formulas with published numbers of models and of orbits: counting.py FOLDER"""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, product
from pathlib import Path
from random import Random

from harness import save

from symssc._terms.formula import as_formula
from symssc.generators import generate

Clauses = Iterable[Iterable[int]]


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


def random_clauses(variables: int, count: int) -> Clauses:
    random = Random(0)
    chosen = (random.sample(range(1, variables + 1), 3) for _ in range(count))
    return [[v * random.choice((1, -1)) for v in clause] for clause in chosen]


def cases() -> dict[str, tuple[Clauses, int | None, int | None]]:
    return {
        "latin-6": (generate("latin", 6), 812_851_200, 12),
        "latin-7": (generate("latin", 7), 61_479_419_904_000, 147),
        "latin-8": (generate("latin", 8), 108_776_032_459_082_956_800, None),
        "steiner-13": (generate("steiner", 13), 1_197_504_000, 2),
        "steiner-15": (generate("steiner", 15), 60_281_712_691_200, 80),
        "queens-8": (queens(8), 92, 12),
        "one-factorisations-8": (one_factorisations(8), 6240 * 5040, 6),
        "sudoku-6": (sudoku(2, 3), 28_200_960, 49),
        "partial-orders-7": (partial_orders(7), 6_129_859, None),
        "monotone-6": (monotone_functions(6), 7_828_354, None),
        "random-70": (random_clauses(70, 210), None, None),
    }


if __name__ == "__main__":
    (folder := Path(sys.argv[1])).mkdir()
    index = "file\tanswer\n"
    for name, (clauses, models, orbits) in cases().items():
        cnf = as_formula(clauses)._cnf.shuffled(1)
        for kind, answer in {"models": models or "?", "orbits": orbits}.items():
            if answer:
                text = f"p cnf {cnf.variables} {len(cnf)}\n{cnf.text(0, len(cnf))}"
                save(folder / f"{kind}-{name}.cnf", text)
                index += f"{kind}-{name}.cnf\t{answer}\n"
    save(folder / "index.tsv", index)
