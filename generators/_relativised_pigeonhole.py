"""n pigeons fly to different ones of r resting places, and from each place in use on to a hole.

No two places in use share one of the m holes, so it is satisfiable exactly when n <= min(r, m).
There are n + r C(n, 2) + nr + r + m C(r, 2) clauses. For fixed n, resolution needs about r^n steps
(Atserias, Lauria and Nordström).
"""

from itertools import combinations

from ._family import Clauses, Family, Instance, choose, matrix
from ._pigeonhole import pigeonhole


def relativised_pigeonhole(pigeons: int, places: int, holes: int) -> Instance:
    first_leg = pigeonhole(pigeons, places)

    def clauses() -> Clauses:
        (in_use,) = matrix(1, places, first_leg.variables)
        onward = matrix(places, holes, first_leg.variables + places)
        yield from first_leg
        for rests in matrix(pigeons, places):
            yield from ([-rest, used] for rest, used in zip(rests, in_use, strict=True))
        for place in range(places):
            yield [-in_use[place], *onward[place]]
        for a, b in combinations(range(places), 2):
            for hole in range(holes):
                yield [-in_use[a], -in_use[b], -onward[a][hole], -onward[b][hole]]

    count = len(first_leg) + pigeons * places + places + holes * choose(places, 2)
    return Instance(first_leg.variables + places * (1 + holes), count, clauses)


FAMILY = Family(
    "rph",
    "N R M",
    "relativised pigeonhole: N pigeons, by way of R resting places, to M holes",
    relativised_pigeonhole,
    lambda n: (n, 2 * n, n - 1),
    "N = n, R = 2n, M = n - 1",
)
