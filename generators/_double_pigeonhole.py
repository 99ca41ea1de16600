"""n pigeons sit in m holes that take two each. Satisfiable exactly when n <= 2m.

There are n + m C(n, 3) clauses.
"""

from ._family import Clauses, Family, Instance, at_most, choose, matrix


def double_pigeonhole(pigeons: int, holes: int) -> Instance:
    def clauses() -> Clauses:
        seats = matrix(pigeons, holes)
        yield from map(list, seats)
        for hole in zip(*seats, strict=True):
            yield from at_most(2, hole)

    return Instance(pigeons * holes, pigeons + holes * choose(pigeons, 3), clauses)


FAMILY = Family(
    "tph",
    "N M",
    "pigeonhole with two pigeons a hole",
    double_pigeonhole,
    lambda n: (2 * n + 1, n),
    "N = 2n + 1, M = n",
)
