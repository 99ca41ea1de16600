"""The weighting search finds only models, and finds them where they exist."""

from itertools import product
from random import Random

from formulas import random_formula

from symssc._kernel import Cnf, Weighting
from symssc._terms.formula import pack
from symssc._terms.linear import Linear, System


def random_system(random, variables=8):
    def literals(count):
        return [random.choice((v, -v)) for v in random.sample(range(1, variables + 1), count)]

    choice = literals(random.randint(3, 4))
    exclusions = [[-a, -b] for a in choice for b in choice if a < b and random.random() < 0.95]
    clauses = [choice, *exclusions, *random_formula(random, variables)[: random.randint(0, 14)]]
    linear = [
        Linear.at_least([(random.randint(1, 5), x) for x in literals(5)], random.randint(2, 9))
        for _ in range(random.randint(0, 2))
    ]
    return System(Cnf(variables, pack(clauses)), linear)


def test_agrees_with_brute_force():
    answers = set()
    for seed in range(300):
        system = random_system(Random(seed))
        points = (bytes([0, *values]) for values in product((0, 1), repeat=8))
        satisfiable = any(map(system.satisfied_by, points))
        search = Weighting(*system, Linear((), (), 1), b"", seed)
        assert search.run(200_000, 200) == satisfiable, seed
        assert not satisfiable or system.satisfied_by(search.model()), seed
        answers.add(satisfiable)
    assert answers == {False, True}
