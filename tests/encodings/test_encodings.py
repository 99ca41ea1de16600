"""Linear and XOR constraints as clauses: the same models, and proofs that check."""

import io
import random
from itertools import product

import pytest
from pysat.solvers import Minisat22

from symssc._checker.certificate import check_certificate
from symssc._encodings.adder import adders
from symssc._encodings.clauses import as_clauses, with_same_count
from symssc._encodings.counter import balanced, chain, counter, ladder
from symssc._encodings.xors import without_xors
from symssc._kernel import Cadical, Cnf
from symssc._proofs.linear import Template
from symssc._proofs.steps import Writer
from symssc._terms.formula import as_formula, clauses_of
from symssc._terms.linear import Linear, System
from symssc._terms.work import finish


def formula_of(variables, linear=(), xors=()):
    formula = as_formula([[v, -v] for v in range(1, variables + 1)])
    formula._linear, formula._xors = list(linear), list(xors)
    return formula


def checked(formula, steps):
    """Why the certificate is rejected, if it is, and its number of lines."""
    parts = []
    Writer(formula._numbering, parts.append).certificate(formula, steps, False)
    text = "".join(parts).encode()
    return check_certificate(formula, io.BytesIO(text), 1).reason, text.count(b"\n")


def assert_only_the_end_is_wrong(formula, steps):
    reason, lines = checked(formula, steps)
    assert reason.startswith(f"line {lines}:")


def random_constraint(rng, variables, heaviest):
    terms = [(rng.randint(1, heaviest), rng.choice((v, -v))) for v in variables]
    return Linear.at_least(terms, rng.randint(1, sum(weight for weight, _ in terms)))


def points(n):
    return [bytes([0, *values]) for values in product((0, 1), repeat=n)]


def extensible(clauses, n):
    with Minisat22(bootstrap_with=[*clauses, [n, -n]]) as solver:
        cube = lambda point: [v if point[v] else -v for v in range(1, n + 1)]  # noqa: E731
        return [point for point in points(n) if solver.solve(cube(point))]


ENCODERS = {
    "diagram": lambda c: finish(counter(c, chain(range(len(c.literals))), 10**6)),
    "totalizer": lambda c: finish(counter(c, balanced(range(len(c.literals))), 10**6)),
    "both ways": lambda c: finish(counter(c, balanced(range(len(c.literals))), 10**6, exact=True)),
    "adders": lambda c: finish(adders(c)),
    "ladder": ladder,
}


@pytest.mark.parametrize("name", ENCODERS)
def test_an_encoding_has_the_constraints_models_and_a_proof(name):
    rng = random.Random(name)
    for _ in range(60):
        n = rng.randint(3, 7)
        constraint = random_constraint(rng, range(1, n + 1), rng.choice((1, 5, 10**25)))
        if name in ("ladder", "both ways"):
            bound = n - 1 if name == "ladder" else rng.randint(2, n - 1)
            constraint = Linear((1,) * n, constraint.literals, bound)
        encoding = ENCODERS[name](constraint)
        assert extensible(encoding.clauses, n) == list(filter(constraint.satisfied_by, points(n)))

        template = Template([constraint])
        encoding.derive(template, [constraint])
        template.close()
        names = range(encoding.variables + 1)
        steps = [lambda writer, t=template, names=names: writer.linear.replay(t, names)]
        assert_only_the_end_is_wrong(formula_of(n, [constraint]), steps)


def test_random_systems_get_a_model_or_a_certificate():
    rng = random.Random(1)
    refuted = 0
    for _ in range(120):
        n = rng.randint(1, 11)
        some = lambda n=n: rng.sample(range(1, n + 1), rng.randint(n // 2 + 1, n))  # noqa: E731
        linear = [random_constraint(rng, some(), rng.choice((1, 9, 2**70))) for _ in range(3)]
        linear += rng.choice([[]] * 9 + [[Linear((2,), (1,), 3)], [Linear((), (), 1)]])
        xors = [tuple(rng.choice((v, -v)) for v in some()) for _ in range(rng.randint(0, 2))]
        formula = formula_of(n, linear, xors)
        reduction = finish(as_clauses(without_xors(formula)))
        assert not reduction.linear
        solver = Cadical(reduction.cnf, proof=True)
        if solver.solve([], 10**6):
            assert formula._satisfied_by(solver.model(n))
        else:
            refuted += 1
            assert not any(map(formula._satisfied_by, points(n)))
            steps = [*reduction.steps, lambda writer, s=solver: writer.lemmas([s.new_proof()])]
            assert checked(formula, steps)[0] is None
    assert 30 < refuted < 100


@pytest.mark.parametrize("n", [5, 8, 11])
def test_the_halves_of_an_equality_share_one_counter(n):
    rng = random.Random(n)
    for k in range(n + 1):
        terms = [(1, rng.choice((v, -v))) for v in range(1, n + 1)]
        halves = [Linear.at_least(terms, k), Linear.at_most(terms, k)]
        formula = formula_of(n, halves)
        reduction = finish(as_clauses(without_xors(formula)))
        clauses = list(clauses_of(reduction.cnf))
        assert extensible(clauses, n) == list(filter(formula._satisfied_by, points(n)))
        assert_only_the_end_is_wrong(formula, reduction.steps)
        if n > 8 and 2 < k < n - 2:
            alone = finish(as_clauses(without_xors(formula_of(n, halves[:1]))))
            assert reduction.cnf.variables == alone.cnf.variables


def test_exact_encodings_keep_the_number_of_models():
    rng = random.Random(2)
    for _ in range(40):
        n = rng.randint(5, 9)
        constraint = random_constraint(rng, range(1, n + 1), rng.choice((1, 4, 2**70)))
        expected = sum(map(constraint.satisfied_by, points(n)))
        chosen = finish(with_same_count(System(Cnf(n, b""), [constraint])))
        tree = finish(counter(constraint, balanced(range(n)), 10**6, exact=True))
        for clauses in (clauses_of(chosen), tree.clauses, finish(adders(constraint)).clauses):
            with Minisat22(bootstrap_with=[*clauses, [n, -n]]) as solver:
                assert sum(1 for _ in solver.enum_models()) == expected


@pytest.mark.parametrize(
    ("n", "heaviest", "share", "most"),
    [(3000, 1, 0.9997, 10), (3000, 1, 0.001, 20), (1000, 1, 0.5, 400), (60, 2**64, 0.5, 500)],
)
def test_large_constraints_stay_small(n, heaviest, share, most):
    weights = tuple(random.Random(3).choices(range(1, min(heaviest, 2**62) + 1), k=n))
    constraint = Linear(weights, tuple(range(1, n + 1)), int(share * sum(weights)))
    reduction = finish(as_clauses(without_xors(formula_of(n, [constraint]))))
    assert len(reduction.cnf) < most * n
