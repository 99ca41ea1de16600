"""A Latin square of order n. There always is one; the question is how many.

Variable (r - 1)n^2 + (c - 1)n + s puts symbol s in row r and column c. Any two of row, column and
symbol go with exactly one value of the third: 3n^2(1 + C(n, 2)) clauses.
"""

from itertools import product

from ._family import Clauses, Family, Instance, at_most, choose


def latin(order: int) -> Instance:
    def clauses() -> Clauses:
        for first, second, third in [
            (order**2, order, 1),
            (order**2, 1, order),
            (order, 1, order**2),
        ]:
            for i, j in product(range(order), repeat=2):
                line = [1 + i * first + j * second + k * third for k in range(order)]
                yield line
                yield from at_most(1, line)

    return Instance(order**3, 3 * order**2 * (1 + choose(order, 2)), clauses)


FAMILY = Family("latin", "N", "a Latin square of order N", latin)
