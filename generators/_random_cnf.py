"""m clauses, each of k different variables out of n with random signs, drawn independently.

Random 3-CNF is hardest near m = 4.26n, where about half is satisfiable. It has no symmetry.
"""

from random import Random

from symssc._terms.errors import OptionError

from ._family import Clauses, Family, Instance


def random_cnf(width: int, variables: int, count: int, seed: int) -> Instance:
    if width > variables:
        raise OptionError("a clause of K different variables needs K <= N")

    def clauses() -> Clauses:
        random = Random(seed)
        for _ in range(count):
            chosen = random.sample(range(1, variables + 1), width)
            yield [v if random.getrandbits(1) else -v for v in chosen]

    return Instance(variables, count, clauses)


FAMILY = Family(
    "random",
    "K N M",
    "M random clauses of K literals over N variables",
    random_cnf,
    lambda n: (3, n, 6 * n),
    "K = 3, N = n, M = 6n",
    is_random=True,
)
