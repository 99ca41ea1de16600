"""Symmetric formulas without a model, each with a few side clauses that destroy the symmetry.

python disturbed.py FOLDER, in the folder of the public files
"""

from __future__ import annotations

import sys
from pathlib import Path
from random import Random

import symssc

FILES = """competition/clique_1189 competition/cliquecoloring_n12_k9_c8 competition/clqcl_40_6_5
    competition/mod2c-3cage-unsat-10-2 competition/queen9_9.col.10 competition/sgen6_900_100
    competition/tph16 symmetric/myciel5.col.6 symmetric/ramsey_4_4_18 symmetric/rphp4_115_shuffled
    symmetric/hole030_shuffled symmetric/unsat-set-b-clqcolor-16-11-14.sat05-1261.reshuffled-07"""
KINDS = ["units", "pairs", "triples", "attached"]
# The methods were tuned on other seeds.
SEED = 2027


def side_clauses(clauses: list[list[int]], top: int, kind: str, random: Random) -> list[list[int]]:
    """The literals are drawn as they occur, so most of them forbid something."""
    literals = [x for clause in random.choices(clauses, k=3000) for x in clause]
    count = max(10, top // 20)

    def drawn(length: int) -> list[int]:
        chosen = random.sample(literals, length)
        return chosen if len(set(map(abs, chosen))) == length else drawn(length)

    if kind != "attached":
        return [drawn(KINDS.index(kind) + 1) for _ in range(3 if kind == "units" else count)]
    new = range(top + 1, top + 1 + 2 * count)  # a second problem, tied to the first
    return [
        [v * random.choice((1, -1)) for v in random.sample(new, 3)] + drawn(1) * (i % 2)
        for i in range(6 * count)
    ]


def write_all(folder: Path) -> None:
    folder.mkdir()
    index = "file\tanswer\n"
    for name in FILES.split():
        formula = symssc.read_dimacs(f"{name}.cnf")
        for kind in KINDS:
            random, clauses = Random(SEED), list(formula)
            clauses += side_clauses(clauses, formula.variables, kind, random)
            random.shuffle(clauses)
            path = folder / f"{Path(name).name}.{kind}.cnf"
            head = f"p cnf {max(abs(x) for clause in clauses for x in clause)} {len(clauses)}\n"
            path.write_text(head + "".join(f"{' '.join(map(str, c))} 0\n" for c in clauses))
            index += f"{path.name}\tUNSAT\n"
    (folder / "index.tsv").write_text(index)


if __name__ == "__main__":
    write_all(Path(sys.argv[1]))
