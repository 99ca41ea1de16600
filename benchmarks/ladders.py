"""Existence and classification problems with published answers, and no symmetry breaking.

python ladders.py FOLDER

A graph's edges are the first variables, row by row, as SAT Modulo Symmetries wants them.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Iterator
from itertools import combinations, permutations, product
from pathlib import Path

from pysat.card import CardEnc, EncType

Shapes = Iterator[list[tuple[int, ...]]]


class Problem:
    def __init__(self) -> None:
        self.names: dict[object, int] = {}
        self.clauses: list[list[int]] = []
        self.sums: list[tuple[list[int], str, int]] = []
        self.shown = self.vertices = 0

    def v(self, *name: object) -> int:
        return self.names.setdefault(name, len(self.names) + 1)

    def add(self, literals: Iterable[int]) -> None:
        self.clauses.append(list(dict.fromkeys(literals)))

    def one(self, literals: list[int]) -> None:
        self.clauses += [literals, *([-a, -b] for a, b in combinations(literals, 2))]

    def all_of(self, literals: list[int]) -> int:
        gate = self.v(*literals, "and")
        self.clauses += [*([-gate, x] for x in literals), [gate, *(-x for x in literals)]]
        return gate

    def graph(self, n: int) -> list[int]:
        self.vertices, self.shown = n, n * (n - 1) // 2
        return [self.v(*pair) for pair in combinations(range(n), 2)]

    def edge(self, *ends: int) -> int:
        return self.v(*sorted(ends))

    def forbid(self, shapes: Shapes, sign: int = -1) -> None:
        self.clauses += [[sign * self.edge(*pair) for pair in shape] for shape in shapes]

    def dimacs(self, is_counted: bool) -> Iterator[str]:
        top, clauses = len(self.names), list(self.clauses)
        for literals, relation, bound in self.sums:
            encode = CardEnc.equals if relation == "=" else CardEnc.atleast
            counter = encode(literals, bound, top, encoding=EncType.seqcounter)
            top, clauses = max(top, counter.nv), clauses + counter.clauses
        if is_counted and 0 < self.shown < top:
            yield f"c p show {' '.join(map(str, range(1, self.shown + 1)))} 0\n"
        yield f"p cnf {top} {len(clauses)}\n"
        yield from (f"{' '.join(map(str, clause))} 0\n" for clause in clauses)


def cliques(n: int, k: int) -> Shapes:
    return (list(combinations(nodes, 2)) for nodes in combinations(range(n), k))


def cycles(n: int, k: int) -> Shapes:
    for first, *others in combinations(range(n), k):
        for walk in ((first, *path) for path in permutations(others) if path[0] < path[-1]):
            yield [(walk[i - 1], walk[i]) for i in range(k)]


def ramsey(f: Problem, red: int, blue: int, n: int) -> None:
    f.graph(n)
    f.forbid(cliques(n, red))
    f.forbid(cliques(n, blue), 1)


def cyclique(f: Problem, cycle: int, clique: int, n: int) -> None:
    f.graph(n)
    f.forbid(cycles(n, cycle))
    f.forbid(cliques(n, clique), 1)


def multik(f: Problem, k: int, colours: int, n: int) -> None:
    """Coloured edges without a k-clique of one colour."""
    for pair in combinations(range(n), 2):
        f.one([f.v(*pair, c) for c in range(colours)])
    for c, clique in product(range(colours), cliques(n, k)):
        f.add(-f.v(*pair, c) for pair in clique)


def exc4(f: Problem, n: int, edges: int) -> None:
    f.sums.append((f.graph(n), ">=", edges))
    f.forbid(cycles(n, 4))


def zaran(f: Problem, k: int, n: int, ones: int) -> None:
    """Zarankiewicz: a matrix with no k by k block of ones."""
    cells = [f.v(*cell) for cell in product(range(n), repeat=2)]
    for rows, columns in product(combinations(range(n), k), repeat=2):
        f.add(-f.v(*cell) for cell in product(rows, columns))
    f.sums += [(cells, ">=", ones)] * bool(ones)


def plane(f: Problem, order: int) -> None:
    zaran(f, 2, n := order * order + order + 1, 0)
    f.shown = n * n
    for i in range(n):
        f.sums.append(([f.v(i, j) for j in range(n)], "=", order + 1))
        f.sums.append(([f.v(j, i) for j in range(n)], "=", order + 1))


def trifree(f: Problem, n: int) -> None:
    f.graph(n)
    f.forbid(cycles(n, 3))


def cubic(f: Problem, n: int) -> None:
    f.graph(n)
    f.sums += [([f.edge(a, b) for b in range(n) if b != a], "=", 3) for a in range(n)]


def ks(f: Problem, n: int) -> None:
    """Kochen-Specker candidates, as Li, Bright and Ganesh restrict them."""
    f.graph(n)
    f.forbid(cycles(n, 4))
    triples = combinations(range(n), 3)
    triangle = {t: f.all_of([f.edge(*pair) for pair in combinations(t, 2)]) for t in triples}
    for a in range(n):
        f.add(gate for nodes, gate in triangle.items() if a in nodes)
        for others in combinations([b for b in range(n) if b != a], n - 3):
            f.add(f.edge(a, b) for b in others)
    for ones in (each for k in range(1, (n + 1) // 2) for each in combinations(range(n), k)):
        zeros = combinations([a for a in range(n) if a not in ones], 3)
        f.add(
            [*(f.edge(*pair) for pair in combinations(ones, 2)), *map(triangle.__getitem__, zeros)]
        )


def tt(f: Problem, k: int, n: int) -> None:
    """A tournament in which every k vertices hold a directed triangle."""
    f.graph(n)
    f.vertices = 0
    for a, b, c in combinations(range(n), 3):
        for x, y in permutations([f.edge(a, b), f.edge(b, c), -f.edge(a, c)], 2):
            f.add([-f.v(a, b, c), -x, y])
    for nodes in combinations(range(n), k):
        f.add(f.v(*triple) for triple in combinations(nodes, 3))


def ca(f: Problem, rows: int, strength: int, columns: int, values: int) -> None:
    """A covering array."""
    for cell in product(range(rows), range(columns)):
        f.one([f.v(*cell, value) for value in range(values)])
    words = product(range(values), repeat=strength)
    for places, word in product(combinations(range(columns), strength), words):
        cells = list(zip(places, word, strict=True))
        f.add([f.all_of([f.v(row, *cell) for cell in cells]) for row in range(rows)])


FAMILIES: list[Callable[..., None]] = [ramsey, cyclique, multik, exc4, zaran, plane, trifree, cubic]
FAMILIES += [ks, tt, ca]
# From Radziszowski's Small Ramsey Numbers; McKay's graphs; Reid and Parker; Tarry; Colbourn's
# tables; Li, Bright and Ganesh; and OEIS A006855, A072567, A006785 and A005638.
IMPOSSIBLE = """ramsey-3-6-18 ramsey-3-7-23 ramsey-4-4-18 multik-3-3-17 cyclique-4-6-18
    cyclique-4-7-22 exc4-14-28 exc4-16-34 exc4-17-37 exc4-18-40 zaran-2-10-35 zaran-2-12-46 tt-5-14
    ca-11-2-6-3 ks-14 ks-16 plane-6"""
CLASSES = {"ramsey-3-5-13": 1, "ramsey-3-5-10": 313, "ramsey-3-6-17": 7, "ramsey-3-6-16": 2576}
CLASSES |= {"ramsey-4-4-17": 1, "trifree-11": 105071, "cubic-16": 4207}


def write_all(folder: Path) -> None:
    folder.mkdir()
    index = "file\tanswer\tvertices\n"
    for name, answer in [*dict.fromkeys(IMPOSSIBLE.split(), "UNSAT").items(), *CLASSES.items()]:
        family, *numbers = name.split("-")
        {each.__name__: each for each in FAMILIES}[family](f := Problem(), *map(int, numbers))
        kind = "classes" if name in CLASSES else "graph" if f.vertices else "design"
        with (folder / f"{kind}-{name}.cnf").open("w") as file:
            file.writelines(f.dimacs(name in CLASSES))
        index += f"{kind}-{name}.cnf\t{answer}\t{f.vertices}\n"
    (folder / "index.tsv").write_text(index)


if __name__ == "__main__":
    write_all(Path(sys.argv[1]))
