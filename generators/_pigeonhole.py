"""PH(n, m): n pigeons sit in m holes, no two together. Satisfiable exactly when n <= m.

Variable (i - 1)m + j says that pigeon i sits in hole j. There are n + m C(n, 2) clauses. The group
permutes pigeons and holes, and resolution needs exponentially many steps (Haken).
"""

from ._family import Clauses, Family, Instance, at_most, choose, matrix


def pigeonhole(pigeons: int, holes: int) -> Instance:
    def clauses() -> Clauses:
        seats = matrix(pigeons, holes)
        yield from map(list, seats)
        for hole in zip(*seats, strict=True):
            yield from at_most(1, hole)

    return Instance(pigeons * holes, pigeons + holes * choose(pigeons, 2), clauses)


FAMILY = Family(
    "ph", "N M", "N pigeons in M holes", pigeonhole, lambda n: (n, n - 1), "N = n, M = n - 1"
)
