"""The counting principle: n points are partitioned into sets of p. Satisfiable when p divides n.

Each set of p points has a variable, and each point is in exactly one chosen set. With
d = C(n - 1, p - 1) sets through a point, there are n(1 + C(d, 2)) clauses.
"""

from itertools import combinations

from symssc._terms.errors import OptionError

from ._family import Clauses, Family, Instance, at_most, choose


def counting(points: int, part: int) -> Instance:
    if part < 1:
        raise OptionError("P must be at least 1")

    def clauses() -> Clauses:
        through: list[list[int]] = [[] for _ in range(points)]
        for variable, members in enumerate(combinations(range(points), part), 1):
            for point in members:
                through[point].append(variable)
        for sets in through:
            yield sets
            yield from at_most(1, sets)

    degree = choose(points - 1, part - 1)
    return Instance(choose(points, part), points * (1 + choose(degree, 2)), clauses)


FAMILY = Family(
    "count",
    "N P",
    "N points are partitioned into sets of P",
    counting,
    lambda n: (3 * n + 1, 3),
    "N = 3n + 1, P = 3",
)
