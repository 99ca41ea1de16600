"""The parity principle: n points are paired off. Satisfiable exactly when n is even.

It is the counting principle for sets of two, with n(1 + C(n - 1, 2)) clauses.
"""

from ._counting import counting
from ._family import Family, Instance


def parity(points: int) -> Instance:
    return counting(points, 2)


FAMILY = Family(
    "parity", "N", "N points are paired off", parity, lambda n: (2 * n + 1,), "N = 2n + 1"
)
