"""Tseitin's formula on a random d-regular graph with n vertices.

Each edge is a variable. At the first vertex an odd number of edges is chosen, and at all others an
even number. Every edge has two ends, so that is impossible. A vertex of degree d > 0 takes 2^(d-1)
clauses. Flipping the edges of any cycle is a symmetry, and on expanders resolution needs
exponentially many steps (Urquhart).
"""

from random import Random

from symssc._terms.errors import OptionError
from symssc._xor.elimination import xor_clauses

from ._family import Clauses, Family, Instance

# 2^31 clauses a vertex are past the limits anyway.
_MAX_DEGREE = 32
_SWITCHES_AN_EDGE = 20


def tseitin_clauses(vertices: int, edges: list[tuple[int, int]]) -> Clauses:
    incident: list[list[int]] = [[] for _ in range(vertices)]
    for variable, ends in enumerate(edges, 1):
        for vertex in ends:
            incident[vertex].append(variable)
    for vertex, variables in enumerate(incident):
        yield from xor_clauses(variables, vertex == 0)


def _regular_graph(vertices: int, degree: int, random: Random) -> list[tuple[int, int]]:
    """A circulant graph, mixed by switching the ends of two edges. No attempt can get stuck."""
    steps = [*range(1, degree // 2 + 1), *([vertices // 2] if degree % 2 else [])]
    present = {frozenset((v, (v + step) % vertices)) for step in steps for v in range(vertices)}
    edges = sorted((min(edge), max(edge)) for edge in present)
    for _ in range(_SWITCHES_AN_EDGE * len(edges)):
        i, k = random.randrange(len(edges)), random.randrange(len(edges))
        (a, b), (c, d) = edges[i], edges[k][:: random.choice((1, -1))]
        switched = {frozenset((a, c)), frozenset((b, d))}
        if len({a, b, c, d}) == 4 and present.isdisjoint(switched):
            present ^= {frozenset((a, b)), frozenset((c, d)), *switched}
            edges[i], edges[k] = (a, c), (b, d)
    return edges


def tseitin(vertices: int, degree: int, seed: int) -> Instance:
    if degree >= max(vertices, 1) or vertices * degree % 2:
        raise OptionError("a regular graph needs D < N, and N * D even")

    def clauses() -> Clauses:
        return tseitin_clauses(vertices, _regular_graph(vertices, degree, Random(seed)))

    count = vertices * 2 ** (min(degree, _MAX_DEGREE) - 1) if degree else min(vertices, 1)
    return Instance(vertices * degree // 2, count, clauses)


FAMILY = Family(
    "tseitin",
    "N D",
    "Tseitin's parity formula on a random D-regular graph with N vertices",
    tseitin,
    lambda n: (n, 4),
    "N = n, D = 4",
    is_random=True,
)
