"""PH(n, m), where also no hole stays empty. That adds m clauses.

A pigeon may take several holes, so it is satisfiable when 0 < n <= m, or n = m = 0.
"""

from ._family import Clauses, Family, Instance, matrix
from ._pigeonhole import pigeonhole


def onto_pigeonhole(pigeons: int, holes: int) -> Instance:
    plain = pigeonhole(pigeons, holes)

    def clauses() -> Clauses:
        yield from plain
        seats = matrix(pigeons, holes)
        for hole in range(holes):
            yield [pigeon[hole] for pigeon in seats]

    return Instance(plain.variables, len(plain) + holes, clauses)


FAMILY = Family(
    "oph",
    "N M",
    "onto pigeonhole: every hole is taken",
    onto_pigeonhole,
    lambda n: (n, n - 1),
    "N = n, M = n - 1",
)
