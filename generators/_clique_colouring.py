"""Some graph on n vertices has a clique of k and a colouring with c colours.

It is satisfiable exactly when k <= min(n, c), and c > 0 or n = 0. Variables choose the edges, each
member's vertex and each vertex's colour. There are k + n C(k, 2) + k(k - 1) C(n, 2) + n + c C(n, 2)
clauses. Even cutting planes need exponentially many steps (Pudlák).
"""

from itertools import combinations, permutations

from ._family import Clauses, Family, Instance, choose, edge_variable, matrix
from ._pigeonhole import pigeonhole


def clique_colouring(vertices: int, clique: int, colours: int) -> Instance:
    placement = pigeonhole(clique, vertices)
    pairs = choose(vertices, 2)

    def clauses() -> Clauses:
        member = matrix(clique, vertices)
        colour = matrix(vertices, colours, placement.variables + pairs)
        yield from placement
        yield from map(list, colour)
        for u, v in combinations(range(vertices), 2):
            edge = placement.variables + edge_variable(u, v)
            yield from ([edge, -first[u], -second[v]] for first, second in permutations(member, 2))
            yield from ([-edge, -a, -b] for a, b in zip(colour[u], colour[v], strict=True))

    count = len(placement) + vertices + pairs * (clique * (clique - 1) + colours)
    return Instance(placement.variables + pairs + vertices * colours, count, clauses)


FAMILY = Family(
    "clique-color",
    "N K C",
    "a graph on N vertices has a K-clique and a C-colouring",
    clique_colouring,
    lambda n: (n + 2, n, n - 1),
    "N = n + 2, K = n, C = n - 1",
)
