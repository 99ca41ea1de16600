"""PH(n, m), where also no pigeon sits in two holes: an injection. Satisfiable when n <= m.

That adds n C(m, 2) clauses.
"""

from ._family import Clauses, Family, Instance, at_most, choose, matrix
from ._pigeonhole import pigeonhole


def functional_pigeonhole(pigeons: int, holes: int) -> Instance:
    plain = pigeonhole(pigeons, holes)

    def clauses() -> Clauses:
        yield from plain
        for pigeon in matrix(pigeons, holes):
            yield from at_most(1, pigeon)

    return Instance(plain.variables, len(plain) + pigeons * choose(holes, 2), clauses)


FAMILY = Family(
    "fph",
    "N M",
    "functional pigeonhole: one hole a pigeon",
    functional_pigeonhole,
    lambda n: (n, n - 1),
    "N = n, M = n - 1",
)
