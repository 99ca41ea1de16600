"""Each of n pigeons writes the number of its hole in k = ceil(log2 m) bits.

No number is m or more, which takes n(2^k - m) clauses, and no two pigeons write the same, which
takes m C(n, 2). Satisfiable exactly when n <= m. If m = 2^k, flipping a bit everywhere is a
symmetry.
"""

from itertools import combinations

from ._family import Clauses, Family, Instance, choose, matrix


def binary_pigeonhole(pigeons: int, holes: int) -> Instance:
    width = max(holes - 1, 0).bit_length()

    def avoids(bits: range, hole: int) -> list[int]:
        return [-bit if hole >> place & 1 else bit for place, bit in enumerate(bits)]

    def clauses() -> Clauses:
        numbers = matrix(pigeons, width)
        for bits in numbers:
            yield from (avoids(bits, hole) for hole in range(holes, 2**width))
        for first, second in combinations(numbers, 2):
            yield from (avoids(first, hole) + avoids(second, hole) for hole in range(holes))

    count = pigeons * (2**width - holes) + holes * choose(pigeons, 2)
    return Instance(pigeons * width, count, clauses)


FAMILY = Family(
    "bph",
    "N M",
    "binary pigeonhole: a pigeon's hole is a number in bits",
    binary_pigeonhole,
    lambda n: (n, n - 1),
    "N = n, M = n - 1",
)
