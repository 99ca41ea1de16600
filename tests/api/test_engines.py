"""Every engine against brute force and PySAT, with each model and certificate checked."""

from random import Random

import pytest
from formulas import (
    brute_force,
    decided,
    pysat,
    random_formula,
    satisfies,
    shuffled,
    symmetric_formula,
)

import symssc
from symssc.generators import generate

SMALL = [
    {"engine": "points"},
    {"engine": "points", "start": "zero"},
    {"engine": "orbits", "canon": "sympy"},
    {"engine": "orbits", "canon": "sympy", "start": "zero"},
    {"engine": "orbits", "canon": "refine"},
    {"engine": "orbits", "canon": "refine", "start": "zero"},
    {"engine": "cubes"},
    {"engine": "cubes", "start": "zero", "coverage": "subset"},
    {"engine": "cubes", "start": "clauses"},
]
SCALABLE = [
    {"engine": "cdcl"},
    {"engine": "cubes-cdcl"},
    {"engine": "branch"},
    {"engine": "branch", "proof_format": "dsr"},
    {"engine": "auto"},
    {"engine": "auto", "proof_format": "dsr"},
    {"engine": "auto", "symmetry": False},
]
DEGENERATE = [
    [],
    [[]],
    [[1], []],
    [[1]],
    [[1], [-1]],
    [[1, -1]],
    [[1, 1, 1], [-1, -1]],
    [[7, -7, 3], [-3], [-3]],
    [[100_000], [-100_000, 5], [-5]],
    [[1, 2], [1, 2], [-1, 2], [1, -2], [-1, -2], [3, -3]],
]


def name(options):
    return "-".join(map(str, options.values()))


@pytest.mark.parametrize("options", SMALL + SCALABLE, ids=name)
def test_degenerate_formulas(options, tmp_path):
    for clauses in DEGENERATE:
        assert (decided(clauses, tmp_path, **options).status == "SAT") == brute_force(clauses)


@pytest.mark.parametrize("make", [random_formula, symmetric_formula])
@pytest.mark.parametrize("options", SMALL + SCALABLE, ids=name)
def test_agrees_with_brute_force(options, make, tmp_path):
    answers = set()
    for seed in range(60):
        random = Random(seed)
        clauses = make(random, random.randint(1, 7))
        status = decided(clauses, tmp_path, seed=seed, **options).status
        assert (status == "SAT") == brute_force(clauses) == pysat(clauses), seed
        answers.add(status)
    assert answers == {"SAT", "UNSAT"}


@pytest.mark.parametrize("make", [random_formula, symmetric_formula])
@pytest.mark.parametrize("options", SCALABLE, ids=name)
def test_agrees_with_pysat(options, make, tmp_path):
    answers = set()
    for seed in range(60):
        random = Random(seed)
        clauses = make(random, random.randint(12, 70))
        status = decided(clauses, tmp_path, seed=seed, **options).status
        assert (status == "SAT") == pysat(clauses), seed
        answers.add(status)
    assert answers == {"SAT", "UNSAT"}


@pytest.mark.parametrize("engine", ["cdcl", "branch", "auto"])
def test_agrees_with_pysat_without_a_proof(engine):
    for seed in range(30):
        clauses = symmetric_formula(Random(seed), 40)
        result = symssc.solve(clauses, engine=engine)
        assert result.status == ("SAT" if pysat(clauses) else "UNSAT")
        assert result.model is None or satisfies(result.model, clauses)


@pytest.mark.parametrize("options", [*SCALABLE[2:6], SMALL[5]], ids=name)
def test_families_with_a_clause_missing(options, tmp_path):
    """Such a formula keeps much symmetry, and has so few models that a wrong step loses them."""
    families = [
        ("ph", 5, 4),
        ("fph", 5, 4),
        ("bph", 5, 4),
        ("tph", 5, 2),
        ("parity", 5),
        ("tseitin-grid", 3, 3),
        ("ramsey", 3, 3, 6),
        ("ordering", 4),
        ("mchess", 4),
        ("rph", 3, 3, 2),
    ]
    for seed, family in enumerate(4 * families):
        clauses = shuffled(Random(seed), generate(*family))[1:]
        assert (decided(clauses, tmp_path, **options).status == "SAT") == pysat(clauses), family


@pytest.mark.parametrize("engine", ["points", "orbits", "cubes", "cubes-cdcl", "branch", "cdcl"])
def test_the_engine_asked_for_is_the_one_named(engine):
    assert symssc.solve(generate("ph", 4, 3), engine=engine).engine == engine


def test_auto_names_the_engine_that_answered():
    assert symssc.solve([[1], [-1, 2], [-2]]).engine == "propagation"
    assert symssc.solve(generate("random", 3, 100, 300)).engine == "local-search"
    assert symssc.solve(generate("ph", 9, 8)).engine == "orbits"
    assert symssc.solve(generate("ph", 5, 4), symmetry=False).engine in ("cdcl", "cubes-cdcl")


@pytest.mark.parametrize("family", [("ramsey", 3, 5, 14), ("random", 3, 150, 700)])
def test_one_seed_gives_one_certificate(family, tmp_path):
    for copy in "ab":
        assert symssc.solve(generate(*family), proof=tmp_path / copy, seed=5).status == "UNSAT"
    assert (tmp_path / "a").read_bytes() == (tmp_path / "b").read_bytes()


def test_depth_costs_no_recursion(tmp_path):
    """A long chain of equivalences that ends in a twist."""
    length = 30_000
    chain = [c for v in range(1, length) for c in ([v, -v - 1], [-v, v + 1])]
    assert decided([*chain, [1, length], [-1, -length]], tmp_path).status == "UNSAT"


@pytest.mark.parametrize("engine", ["auto", "branch", "cdcl"])
@pytest.mark.parametrize("family", [("ramsey", 3, 4, 9), ("tseitin", 30, 4), ("latin", 4)])
def test_no_clusters_are_counted_without_a_stable_set(engine, family):
    result = symssc.solve(generate(*family), engine=engine)
    assert result.clusters is None or result.engine == "orbits"
