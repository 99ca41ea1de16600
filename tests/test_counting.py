"""Counting arguments against brute force, with every certificate through the checker."""

import io
from itertools import combinations, product
from random import Random

import pytest
from formulas import pysat, shuffled

import symssc
from symssc._backends.run import Run
from symssc._engines.counting import counting
from symssc._proofs.steps import Writer
from symssc._terms.formula import as_formula
from symssc._terms.linear import Linear
from symssc._terms.options import Options
from symssc._terms.work import finish
from symssc.generators import generate


def with_constraints(constraints, clauses=()):
    top = max(
        abs(x) for literals in [*(c.literals for c in constraints), *clauses] for x in literals
    )
    formula = as_formula([[v, -v] for v in range(1, top + 1)])
    formula._linear = [*constraints, *map(Linear.of_clause, clauses)]
    return formula


def verdict(formula, engine=counting):
    """ "SAT" or "UNSAT", once the model or the certificate has been checked; or None."""
    formula = as_formula(formula)
    answer = finish(engine(formula._system(), Run(formula, Options(), lambda *_: None)))
    if answer is None:
        return None
    assert answer.clusters is None
    if answer.model is not None:
        assert formula._satisfied_by(answer.model)
        return "SAT"
    proof = io.StringIO()
    Writer(formula._numbering, proof.write).certificate(formula, answer.steps, False)
    checked = symssc.check(formula, io.StringIO(proof.getvalue()))
    assert checked, checked.reason
    return "UNSAT"


def has_model(formula):
    points = product((0, 1), repeat=formula.variables)
    return any(formula._satisfied_by(bytes((0, *point))) for point in points)


def at_most(literals, bound, weights=None):
    return Linear.at_most(zip(weights or [1] * len(literals), literals, strict=True), bound)


def at_least(literals, bound, weights=None):
    return Linear.at_least(zip(weights or [1] * len(literals), literals, strict=True), bound)


def exactly(literals, bound, weights=None):
    return [at_least(literals, bound, weights), at_most(literals, bound, weights)]


def random_system(random, variables, heaviest):
    constraints = []
    for _ in range(random.randint(4, 8)):
        chosen = random.sample(range(1, variables + 1), random.randint(4, variables))
        literals = [random.choice((v, -v)) for v in chosen]
        weights = [random.randint(heaviest // 3 + 1, heaviest) for _ in literals]
        bound = sum(weights) * random.randint(40, 62) // 100
        constraints += exactly(literals, bound, weights)[: random.choice((1, 1, 2))]
    return with_constraints(constraints)


@pytest.mark.parametrize("heaviest", [1, 5, 1000, pytest.param(10**400, id="huge")])
def test_random_systems(heaviest):
    refuted = 0
    for seed in range(60):
        formula = random_system(Random(seed), 7, heaviest)
        found = verdict(formula)
        assert found in (None, "SAT" if has_model(formula) else "UNSAT")
        refuted += found == "UNSAT"
    assert refuted >= 3


def subsets(literals, count):
    return list(map(list, combinations(literals, len(literals) - count + 1)))


def test_random_cardinalities_as_subsets():
    refuted = 0
    for seed in range(150):
        random = Random(seed)
        clauses = []
        for _ in range(random.randint(4, 7)):
            sign = random.choice((1, -1))
            literals = [sign * v for v in random.sample(range(1, 11), random.randint(4, 8))]
            clauses += subsets(literals, len(literals) // 2 + random.randint(0, 1))
        clauses = shuffled(random, clauses)[seed % 2 :]
        found = verdict(clauses)
        assert found in (None, "SAT" if pysat(clauses) else "UNSAT")
        refuted += found == "UNSAT"
    assert refuted > 10


@pytest.mark.parametrize(
    ("tight", "loose"),
    [
        (("ph", 13, 12), ("ph", 12, 12)),
        (("fph", 11, 10), ("fph", 10, 10)),
        (("oph", 11, 10), ("oph", 10, 10)),
        (("tph", 13, 6), ("tph", 12, 6)),
        (("parity", 11), ("parity", 12)),
        (("count", 10, 3), ("count", 9, 3)),
        (("count", 10, 4), ("count", 8, 4)),
    ],
    ids=str,
)
def test_families_and_their_twins(tight, loose):
    assert verdict(shuffled(Random(1), generate(*tight))) == "UNSAT"
    assert verdict(shuffled(Random(1), generate(*loose))) != "UNSAT"


def stars(vertices, first=1):
    edges = list(enumerate(combinations(range(vertices), 2), first))
    return [[name for name, edge in edges if v in edge] for v in range(vertices)]


@pytest.mark.parametrize("vertices", [10, 11])
def test_degrees_add_up_to_an_even_number(vertices):
    formula = with_constraints([half for star in stars(vertices) for half in exactly(star, 3)])
    assert (verdict(formula) == "UNSAT") == (vertices == 11)


@pytest.mark.parametrize("rounds", [8, 9])
def test_a_league_needs_rounding(rounds):
    games = 9 * 8 // 2
    once = [at_most(star, 1) for r in range(rounds) for star in stars(9, r * games + 1)]
    played = [list(range(game, rounds * games + 1, games)) for game in range(1, games + 1)]
    assert (verdict(with_constraints(once, played)) == "UNSAT") == (rounds == 8)


@pytest.mark.parametrize("kings", [16, 17])
def test_cliques_beside_a_native_constraint(kings):
    squares = list(enumerate(product(range(8), repeat=2), 1))
    apart = [
        [-a, -b]
        for (a, (x, y)), (b, (u, v)) in combinations(squares, 2)
        if max(abs(x - u), abs(y - v)) == 1
    ]
    formula = with_constraints([at_least(range(1, 65), kings)], apart)
    assert (verdict(formula) == "UNSAT") == (kings == 17)
