"""Everyday problems, encoded as PySAT's users encode them: modelled.py FOLDER. Needs pypblib.

FOLDER gets each problem as CNF in two or three encodings, as OPB, and index.tsv with the answers.
Each has a satisfiable twin in FOLDER/twins, one notch looser, which a sum that is off by one would
refute. FOLDER/capacity gets two large pigeonhole problems, and one that needs rounding.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Hashable, Iterable
from itertools import combinations, product
from pathlib import Path

from harness import save
from pysat.card import CardEnc, EncType
from pysat.formula import IDPool
from pysat.pb import EncType as PBEncType
from pysat.pb import PBEnc


class Model:
    """Named variables, and linear constraints: (weights, literals, relation, bound)."""

    def __init__(self) -> None:
        self.pool = IDPool()
        self.constraints: list[tuple[list[int], list[int], str, int]] = []

    def __call__(self, *name: Hashable) -> int:
        return int(self.pool.id(name))

    def add(
        self, literals: Iterable[int], relation: str, bound: int, weights: list[int] | None = None
    ) -> None:
        literals = list(literals)
        self.constraints.append((list(weights or [1] * len(literals)), literals, relation, bound))

    def clause(self, *literals: int) -> None:
        self.add(literals, ">=", 1)

    def both(self, a: int, b: int) -> int:
        """A variable that is true just when a and b are."""
        x = self("both", a, b)
        for clause in (-a, -b, x), (-x, a), (-x, b):
            self.clause(*clause)
        return x

    def clauses(self, encoding: str) -> list[list[int]]:
        """PySAT's name of an encoding for cardinalities, and after a `+` one for weights."""
        card, _, weighted = encoding.partition("+")
        top, out = self.pool.top, []
        for weights, literals, relation, bound in self.constraints:
            method = {"<=": "atmost", ">=": "atleast", "=": "equals"}[relation]
            if set(weights) != {1}:
                made = getattr(PBEnc, method)(
                    literals,
                    weights,
                    bound,
                    top_id=top,
                    encoding=getattr(PBEncType, weighted or "best"),
                )
            elif (relation, bound) == (">=", 1):
                out.append(literals)
                continue
            else:
                one_only = card in ("pairwise", "ladder", "bitwise")
                name = "seqcounter" if one_only and (bound != 1 or relation == ">=") else card
                made = getattr(CardEnc, method)(
                    literals, bound, top_id=top, encoding=getattr(EncType, name)
                )
            out += made.clauses
            top = max(top, made.nv)
        return out

    def opb(self) -> str:
        lines = [f"* #variable= {self.pool.top} #constraint= {len(self.constraints)}"]
        for weights, literals, relation, bound in self.constraints:
            sign = -1 if relation == "<=" else 1
            pairs = list(zip(weights, literals, strict=True))
            terms = " ".join(f"{sign * w * (1 if x > 0 else -1):+} x{abs(x)}" for w, x in pairs)
            bound -= sum(w for w, x in pairs if x < 0)
            lines.append(f"{terms} {'=' if relation == '=' else '>='} {sign * bound} ;")
        return "\n".join(lines) + "\n"


def dimacs(clauses: list[list[int]]) -> str:
    top = max(abs(x) for clause in clauses for x in clause)
    return f"p cnf {top} {len(clauses)}\n" + "".join(
        " ".join(map(str, c)) + " 0\n" for c in clauses
    )


def pigeons(m: Model, birds: int, holes: int, room: int) -> None:
    for p in range(birds):
        m.clause(*(m(p, h) for h in range(holes)))
    for h in range(holes):
        m.add((m(p, h) for p in range(birds)), "<=", room)


def roster(m: Model, nurses: int, days: int, most: int) -> None:
    """Two nurses on each of three shifts a day, one shift a day each, no morning after a night."""
    for d, s in product(range(days), range(3)):
        m.add((m(n, d, s) for n in range(nurses)), ">=", 2)
    for n in range(nurses):
        m.add((m(n, d, s) for d in range(days) for s in range(3)), "<=", most)
        for d in range(days):
            m.add((m(n, d, s) for s in range(3)), "<=", 1)
            if d:
                m.clause(-m(n, d - 1, 2), -m(n, d, 0))


def bins(m: Model, count: int, capacity: int) -> None:
    sizes = [3 + 5 * i % 7 for i in range(28)]  # 168 in all
    for i in range(len(sizes)):
        m.add((m(i, b) for b in range(count)), "=", 1)
    for b in range(count):
        m.add((m(i, b) for i in range(len(sizes))), "<=", capacity, sizes)


def large_items(m: Model, items: int, count: int) -> None:
    """No three fit into one bin, and no two items or bins are alike."""
    sizes = [350 + i for i in range(items)]
    for i in range(items):
        m.clause(*(m(i, b) for b in range(count)))
    for b in range(count):
        m.add((m(i, b) for i in range(items)), "<=", 1000 + b, sizes)


def staffing(m: Model, experts: int) -> None:
    """Twelve projects take five of 40 people each, two of them experts. Nobody has over three."""
    for p in range(12):
        m.add((m(w, p) for w in range(40)), "=", 5)
        m.add((m(w, p) for w in range(experts)), ">=", 2)
    for w in range(40):
        m.add((m(w, p) for p in range(12)), "<=", 3)


def league(m: Model, teams: int, rounds: int) -> None:
    games = list(combinations(range(teams), 2))
    for game in games:
        m.add((m(game, r) for r in range(rounds)), "=", 1)
    for t, r in product(range(teams), range(rounds)):
        m.add((m(game, r) for game in games if t in game), "<=", 1)


def golfers(m: Model, groups: int, size: int, weeks: int) -> None:
    players, slots = range(groups * size), list(product(range(weeks), range(groups)))
    for p, w in product(players, range(weeks)):
        m.add((m(p, w, g) for g in range(groups)), "=", 1)
    for w, g in slots:
        m.add((m(p, w, g) for p in players), "=", size)
    for p, q in combinations(players, 2):
        m.add([m.both(m(p, w, g), m(q, w, g)) for w, g in slots], "<=", 1)


def dominoes(m: Model, n: int, column: int) -> None:
    """A board without its first square and one square of its last row."""
    cells = set(product(range(n), repeat=2)) - {(0, 0), (n - 1, column)}
    for x, y in sorted(cells):
        beside = [c for c in ((x - 1, y), (x + 1, y), (x, y - 1), (x, y + 1)) if c in cells]
        m.add((m(*sorted([(x, y), c])) for c in beside), "=", 1)


def queens(m: Model, n: int, colours: int) -> None:
    """Colour a board so that no two squares of one colour attack each other."""
    cells = list(product(range(n), repeat=2))
    for cell in cells:
        m.add((m(cell, k) for k in range(colours)), "=", 1)
    for a, b in ((1, 0), (0, 1), (1, 1), (1, -1)):
        for value in range(-n, 2 * n):
            line = [(x, y) for x, y in cells if a * x + b * y == value]
            for k in range(colours * (len(line) > 1)):
                m.add((m(cell, k) for cell in line), "<=", 1)


def langford(m: Model, n: int) -> None:
    places = [(k, i) for k in range(1, n + 1) for i in range(2 * n - k - 1)]
    for number in range(1, n + 1):
        m.add((m(k, i) for k, i in places if k == number), "=", 1)
    for at in range(2 * n):
        m.add((m(k, i) for k, i in places if at in (i, i + k + 1)), "=", 1)


def regular(m: Model, n: int, degree: int) -> None:
    for v in range(n):
        m.add((m(*sorted((v, w))) for w in range(n) if w != v), "=", degree)


def code(m: Model, length: int, distance: int, words: int) -> None:
    for a, b in combinations(range(words), 2):
        for i in range(length):
            m.clause(-m(a, b, i), m(a, i), m(b, i))
            m.clause(-m(a, b, i), -m(a, i), -m(b, i))
        m.add((m(a, b, i) for i in range(length)), ">=", distance)


def triangle_free(m: Model, n: int, edges: int) -> None:
    for a, b, c in combinations(range(n), 3):
        m.clause(-m(a, b), -m(a, c), -m(b, c))
    m.add((m(*edge) for edge in combinations(range(n), 2)), ">=", edges)


def kings(m: Model, n: int, count: int) -> None:
    cells = list(product(range(n), repeat=2))
    for a, b in combinations(cells, 2):
        if max(abs(a[0] - b[0]), abs(a[1] - b[1])) == 1:
            m.clause(-m(a), -m(b))
    m.add(map(m, cells), ">=", count)


def covering(m: Model, points: int, size: int, blocks: int) -> None:
    for b in range(blocks):
        m.add((m(p, b) for p in range(points)), "=", size)
    for p, q in combinations(range(points), 2):
        m.clause(*[m.both(m(p, b), m(q, b)) for b in range(blocks)])


def design(m: Model, points: int, blocks: int, size: int) -> None:
    """Blocks of one size, with every two points together in exactly one."""
    for b in range(blocks):
        m.add((m(p, b) for p in range(points)), "=", size)
    for p in range(points):
        m.add((m(p, b) for b in range(blocks)), "=", blocks * size // points)
    for p, q in combinations(range(points), 2):
        m.add([m.both(m(p, b), m(q, b)) for b in range(blocks)], "=", 1)


# problem, unsatisfiable arguments, satisfiable arguments, encodings
PROBLEMS: list[tuple[Callable[..., None], tuple[int, ...], tuple[int, ...], str]] = [
    (pigeons, (25, 8, 3), (24, 8, 3), "seqcounter totalizer cardnetwrk"),
    (pigeons, (41, 40, 1), (40, 40, 1), "seqcounter ladder bitwise"),
    (roster, (8, 7, 5), (8, 7, 6), "seqcounter kmtotalizer"),
    (roster, (11, 28, 15), (12, 28, 14), "seqcounter totalizer sortnetwrk"),
    (bins, (8, 20), (8, 21), "pairwise+bdd seqcounter+adder seqcounter+binmerge"),
    (staffing, (7,), (8,), "seqcounter mtotalizer"),
    (league, (11, 10), (11, 11), "pairwise seqcounter totalizer"),
    (golfers, (4, 3, 5), (4, 3, 4), "seqcounter totalizer"),
    (golfers, (4, 4, 6), (4, 4, 5), "seqcounter sortnetwrk"),
    (dominoes, (16, 15), (16, 14), "seqcounter ladder"),
    (queens, (8, 8), (8, 10), "seqcounter bitwise"),
    (langford, (14,), (15,), "pairwise seqcounter"),
    (regular, (21, 3), (20, 3), "seqcounter totalizer cardnetwrk"),
    (code, (10, 5, 13), (10, 5, 12), "seqcounter totalizer"),
    (triangle_free, (13, 43), (13, 42), "seqcounter kmtotalizer"),
    (kings, (14, 50), (14, 49), "seqcounter totalizer"),
    (covering, (10, 4, 8), (10, 4, 9), "seqcounter totalizer"),
    (design, (16, 8, 6), (13, 13, 4), "seqcounter cardnetwrk"),
]


def write_all(folder: Path) -> None:
    (folder / "twins").mkdir(parents=True, exist_ok=True)
    rows = ["file\tanswer"]
    for build, tight, loose, encodings in PROBLEMS:
        for prefix, arguments, answer in (("", tight, "UNSAT"), ("twins/", loose, "SAT")):
            build(model := Model(), *arguments)
            stem = prefix + "-".join(map(str, (build.__name__, *arguments)))
            texts = {
                f"{stem}.{name}.cnf": dimacs(model.clauses(name)) for name in encodings.split()
            }
            for name, text in {**texts, f"{stem}.opb": model.opb()}.items():
                save(folder / name, text)
                rows.append(f"{name}\t{answer}")
    save(folder / "index.tsv", "\n".join(rows) + "\n")
    (folder / "capacity").mkdir(exist_ok=True)
    for holes in 40, 128:
        pigeons(model := Model(), 4 * holes + 1, holes, 4)
        name = f"pigeons-{4 * holes + 1}-{holes}-4.cnf"
        save(folder / "capacity" / name, dimacs(model.clauses("seqcounter")))
    large_items(model := Model(), 25, 12)
    save(folder / "capacity" / "large_items-25-12.opb", model.opb())


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    write_all(Path(sys.argv[1]))
