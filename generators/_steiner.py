"""A Steiner triple system on n points. Satisfiable when n is 0, or 1 or 3 modulo 6.

Each set of three points has a variable, in lexicographic order, and each pair of points is in
exactly one chosen triple: C(n, 2)(1 + C(n - 2, 2)) clauses.
"""

from itertools import combinations

from ._family import Clauses, Family, Instance, at_most, choose


def steiner(points: int) -> Instance:
    def clauses() -> Clauses:
        through: dict[tuple[int, int], list[int]] = {
            pair: [] for pair in combinations(range(points), 2)
        }
        for variable, triple in enumerate(combinations(range(points), 3), 1):
            for pair in combinations(triple, 2):
                through[pair].append(variable)
        for triples in through.values():
            yield triples
            yield from at_most(1, triples)

    return Instance(choose(points, 3), choose(points, 2) * (1 + choose(points - 2, 2)), clauses)


FAMILY = Family("steiner", "N", "a Steiner triple system on N points", steiner)
