"""The ordering principle: in some partial order on n elements, each has a smaller one.

That is impossible for n > 0. Each ordered pair is a variable. There are C(n, 2) clauses for
antisymmetry, n(n - 1)(n - 2) for transitivity, and n for the smaller elements. Resolution refutes
it in about n^3 steps (Stålmarck), but tree-like resolution does not.
"""

from itertools import combinations, permutations

from ._family import Clauses, Family, Instance, choose


def ordering(elements: int) -> Instance:
    def less(a: int, b: int) -> int:
        return a * (elements - 1) + b + (b < a)

    def clauses() -> Clauses:
        everything = range(elements)
        for a, b in combinations(everything, 2):
            yield [-less(a, b), -less(b, a)]
        for a, b, c in permutations(everything, 3):
            yield [-less(a, b), -less(b, c), less(a, c)]
        for b in everything:
            yield [less(a, b) for a in everything if a != b]

    count = choose(elements, 2) + 6 * choose(elements, 3) + elements
    return Instance(elements * (elements - 1), count, clauses)


FAMILY = Family(
    "ordering", "N", "an order on N elements has no minimal one", ordering, lambda n: (n,), "N = n"
)
