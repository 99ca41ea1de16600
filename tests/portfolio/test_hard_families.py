"""Formulas that only symmetry or structure brings within reach, shuffled and with signs flipped."""

from itertools import combinations, islice
from random import Random

import pytest
from formulas import decided, pysat, shuffled, substituted

import symssc
from symssc._terms.formula import as_formula, clauses_of
from symssc._terms.work import finish
from symssc._xor.elimination import xor_clauses
from symssc._xor.tseitin import find_tseitin
from symssc.generators import generate

FUNCTIONS = {
    "xor": (2, lambda values: sum(values) % 2),
    "or": (2, any),
    "majority": (3, lambda values: sum(values) > 1),
    "if-then-else": (3, lambda values: values[1 if values[0] else 2]),
}


def colouring(vertices, edges, colours):
    has = [range(v * colours + 1, (v + 1) * colours + 1) for v in range(vertices)]
    conflicts = [[-a, -b] for u, v in edges for a, b in zip(has[u], has[v], strict=True)]
    return [*map(list, has), *conflicts]


def sparse_pigeonhole(random, pigeons, holes, degree):
    seats = [(p, h) for p in range(pigeons) for h in random.sample(range(holes), degree)]
    clauses = [list(range(p * degree + 1, (p + 1) * degree + 1)) for p in range(pigeons)]
    pairs = combinations(enumerate(seats, 1), 2)
    return clauses + [[-a, -b] for (a, first), (b, second) in pairs if first[1] == second[1]]


def refuted(clauses, folder, **options):
    """The limit only keeps a failing test from running for ever."""
    return decided(shuffled(Random(1), clauses), folder, timeout=60, **options).status == "UNSAT"


@pytest.mark.parametrize(
    "family",
    [
        ("ph", 40, 39),
        ("fph", 25, 24),
        ("oph", 25, 24),
        ("bph", 17, 16),
        ("rph", 8, 16, 7),
        ("tph", 21, 10),
        ("parity", 31),
        ("count", 13, 3),
        ("tseitin", 200, 4),
        ("tseitin-grid", 20, 20),
        ("clique-color", 14, 9, 8),
        ("ramsey", 3, 5, 14),
        ("ordering", 20),
        ("mchess", 14),
    ],
    ids=str,
)
def test_hard_families(family, tmp_path):
    assert refuted(generate(*family), tmp_path)


@pytest.mark.parametrize(
    "family", [("ph", 20, 19), ("tseitin", 100, 4), ("clique-color", 12, 8, 7)], ids=str
)
def test_hard_families_in_plain_dsr(family, tmp_path):
    assert refuted(generate(*family), tmp_path, proof_format="dsr")
    assert not any(line[0] in "psl" for line in (tmp_path / "proof").read_text().splitlines())


def test_a_count_is_reported_as_one():
    result = symssc.solve(generate("mchess", 18), timeout=60)
    assert (result.engine, result.clusters) == ("counting", None)


@pytest.mark.parametrize("function", FUNCTIONS)
def test_substitutions_keep_the_answer(function, tmp_path):
    for seed, family in enumerate([("ph", 4, 3), ("ph", 3, 3), ("tseitin", 6, 3), ("parity", 4)]):
        for dropped in (0, 1):
            base = shuffled(Random(seed), generate(*family))[dropped:]
            clauses = substituted(base, *FUNCTIONS[function])
            assert (decided(clauses, tmp_path, engine="branch").status == "SAT") == pysat(base)


@pytest.mark.parametrize("function", ["xor", "majority", "if-then-else"])
@pytest.mark.parametrize("pigeons", [6, 7])
def test_dense_substitutions_are_undone(function, pigeons, tmp_path):
    clauses = shuffled(Random(1), substituted(generate("fph", pigeons, 6), *FUNCTIONS[function]))
    blocks = as_formula(clauses)._cnf.twin_blocks(8)
    assert list(map(len, blocks)) == 6 * pigeons * [FUNCTIONS[function][0]]
    assert decided(clauses, tmp_path).status == ("SAT" if pigeons == 6 else "UNSAT")


@pytest.mark.parametrize("vertices", [60, 61])
def test_exactly_one_counts_as_odd(vertices, tmp_path):
    """A perfect matching of a circulant graph."""
    clauses = []
    for v in range(vertices):
        edges = [3 * (u % vertices) + k for k in (1, 2, 3) for u in (v, v - 3**k)]
        clauses += [edges, *([-a, -b] for a, b in combinations(edges, 2))]
    result = decided(shuffled(Random(1), clauses), tmp_path, timeout=60)
    assert result.status == ("UNSAT" if vertices % 2 else "SAT")


def test_a_clique_in_a_graph_without_symmetry(tmp_path):
    random = Random(2)
    edges = [(u, v) for u, v in combinations(range(60), 2) if v < 16 or random.random() < 0.3]
    assert refuted(colouring(60, edges, 15), tmp_path)


def test_a_sparse_pigeonhole(tmp_path):
    assert refuted(sparse_pigeonhole(Random(3), 40, 39, 7), tmp_path)


def test_sparse_pigeonholes_near_the_threshold(tmp_path):
    for seed in range(40):
        clauses = sparse_pigeonhole(Random(seed), 12, 12, 3)
        assert (decided(clauses, tmp_path).status == "SAT") == pysat(clauses)


def test_contradictory_parities_inside_a_larger_formula(tmp_path):
    parities = generate("tseitin", 100, 4)
    assert refuted([*parities, *generate("random", 5, parities.variables, 300)], tmp_path)


def random_equations(random, variables, count):
    equations = [
        (random.sample(range(1, variables + 1), 3), random.random() < 0.5) for _ in range(count)
    ]
    return [clause for equation in equations for clause in xor_clauses(*equation)]


def matching(random, vertices, density):
    edges = [edge for edge in combinations(range(vertices), 2) if random.random() < density]
    stars = [[i for i, edge in enumerate(edges, 1) if v in edge] for v in range(vertices)]
    return stars + [[-a, -b] for star in stars for a, b in combinations(star, 2)]


@pytest.mark.parametrize("proof_format", ["ssc", "dsr"])
def test_parities_that_use_a_variable_more_than_twice(proof_format, tmp_path):
    assert refuted(random_equations(Random(1), 1000, 1100), tmp_path, proof_format=proof_format)


def test_long_exactly_ones_count_as_parities(tmp_path):
    assert refuted(matching(Random(1), 41, 0.5), tmp_path)


def test_a_tseitin_part_is_found_just_where_parities_contradict():
    found = 0
    for seed in range(60):
        random = Random(seed)
        clauses = (
            matching(random, random.randint(6, 7), 0.9)
            if seed % 2
            else random_equations(random, 12, 13)
        )
        cnf = as_formula(shuffled(random, clauses))._cnf
        if not (part := finish(find_tseitin(cnf, cnf.linear_part()[0]))):
            assert pysat(clauses)
            continue
        found += 1
        assert not pysat(clauses)
        assert not pysat([list(clause) for clause in clauses_of(part.cnf)])
    assert found > 20


def at_least(count, literals):
    return list(map(list, combinations(literals, len(literals) - count + 1)))


def two_partitions(random, sizes, demands, limits):
    """Groups of the first partition have at least so many true, those of the second at most."""
    variables = list(range(1, sum(sizes) + 1))
    clauses = []
    for sign, counts in ((1, demands), (-1, [s - c for s, c in zip(sizes, limits, strict=True)])):
        random.shuffle(variables)
        literals = (sign * variable for variable in variables)
        for size, count in zip(sizes, counts, strict=True):
            clauses += at_least(count, list(islice(literals, size)))
    return clauses


def test_cardinality_constraints_that_demand_one_literal_too_many(tmp_path):
    clauses = two_partitions(Random(1), [5] + [4] * 40, [3] + [2] * 40, [2] * 41)
    assert refuted(clauses, tmp_path)


def test_a_symmetric_component_beside_one_without_symmetry(tmp_path):
    other = [[x + 500 if x > 0 else x - 500 for x in c] for c in generate("random", 3, 400, 1200)]
    assert refuted([*generate("parity", 25), *other], tmp_path)
