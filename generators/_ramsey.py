"""Some graph on n vertices has no clique of s and no independent set of t.

Each edge is a variable, and there are C(n, s) + C(n, t) clauses. It is satisfiable exactly when n
is below the Ramsey number R(s, t): R(3, 3) = 6, R(3, 4) = 9, R(4, 4) = 18.
"""

from itertools import combinations

from ._family import Clauses, Family, Instance, choose, edge_variable


def ramsey(clique: int, independent: int, vertices: int) -> Instance:
    def clauses() -> Clauses:
        for size, sign in ((clique, -1), (independent, 1)):
            for members in combinations(range(vertices), size) if size <= vertices else ():
                yield [sign * edge_variable(u, v) for u, v in combinations(members, 2)]

    count = choose(vertices, clique) + choose(vertices, independent)
    return Instance(choose(vertices, 2), count, clauses)


FAMILY = Family(
    "ramsey",
    "S T N",
    "a graph on N vertices has no S-clique and no independent set of T",
    ramsey,
    lambda n: (3, 3, n),
    "S = T = 3, N = n",
)
