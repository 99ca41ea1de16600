"""Each family from its degenerate sizes up, against its known answer and its clause count."""

from itertools import product
from math import comb

import pytest
from formulas import pysat
from pysat.solvers import Solver

import symssc
from symssc.generators import generate
from symssc.generators._families import FAMILIES


def ramsey_number(s, t):
    s, t = sorted((s, t))
    return s if s < 2 else t if s == 2 else {3: 6, 4: 9}[t]


def grid_clauses(rows, columns):
    if min(rows, columns) < 2:
        return max(2 * rows * columns - 2, min(rows * columns, 1))
    return 8 + 8 * (rows + columns - 4) + 8 * (rows - 2) * (columns - 2)


def ph(n, m):
    return n + m * comb(n, 2)


def sizes(*tops):
    return list(product(*map(range, tops)))


# Arguments to try, whether the formula has a model, and how many clauses it has.
KNOWN = {
    "ph": (sizes(6, 6), lambda n, m: n <= m, ph),
    "fph": (sizes(6, 6), lambda n, m: n <= m, lambda n, m: ph(n, m) + n * comb(m, 2)),
    "oph": (sizes(6, 6), lambda n, m: 0 < n <= m or n == m, lambda n, m: ph(n, m) + m),
    "bph": (
        sizes(7, 7),
        lambda n, m: n <= m,
        lambda n, m: n * ([1, 1, 2, 4, 4, 8, 8][m] - m) + m * comb(n, 2),
    ),
    "rph": (
        sizes(5, 5, 5),
        lambda n, r, m: n <= min(r, m),
        lambda n, r, m: ph(n, r) + n * r + ph(r, m),
    ),
    "tph": (sizes(8, 4), lambda n, m: n <= 2 * m, lambda n, m: n + m * comb(n, 3)),
    "parity": (sizes(9), lambda n: n % 2 == 0, lambda n: n and n * (1 + comb(n - 1, 2))),
    "count": (
        [(n, p + 1) for n, p in sizes(8, 4)],
        lambda n, p: n % p == 0,
        lambda n, p: n and n * (1 + comb(comb(n - 1, p - 1), 2)),
    ),
    "tseitin": (
        [(n, d) for n, d in sizes(9, 5) if d < max(n, 1) and n * d % 2 == 0],
        lambda n, d: n == 0,
        lambda n, d: n * 2 ** (d - 1) if d else min(n, 1),
    ),
    "tseitin-grid": (sizes(5, 5), lambda r, c: r * c == 0, grid_clauses),
    "clique-color": (
        sizes(5, 5, 5),
        lambda n, k, c: k <= min(n, c) and (c > 0 or n == 0),
        lambda n, k, c: ph(k, n) + k * (k - 1) * comb(n, 2) + ph(n, c),
    ),
    "ramsey": (
        sizes(4, 5, 10),
        lambda s, t, n: n < ramsey_number(s, t),
        lambda s, t, n: comb(n, s) + comb(n, t),
    ),
    "ordering": (sizes(7), lambda n: n == 0, lambda n: comb(n, 2) + n * (n - 1) * (n - 2) + n),
    "mchess": (
        sizes(8),
        lambda n: n < 2,
        lambda n: [0, 0, 2][n] if n < 3 else 7 * n * n - 12 * n - 8,
    ),
    "latin": (sizes(5), lambda n: True, lambda n: 3 * n * n * (1 + comb(n, 2))),
    "steiner": (
        sizes(8),
        lambda n: n == 0 or n % 6 in (1, 3),
        lambda n: n > 1 and comb(n, 2) * (1 + comb(n - 2, 2)),
    ),
    "random": (
        [(0, 0, 0), (0, 3, 2), (3, 9, 0), (3, 50, 20)],
        lambda k, n, m: k or not m,
        lambda k, n, m: m,
    ),
}


def test_every_family_is_tested():
    assert {family.name for family in FAMILIES} == {*KNOWN, "color"}


@pytest.mark.parametrize("name", KNOWN)
def test_answers_and_counts(name):
    cases, has_model, count = KNOWN[name]
    for arguments in cases:
        instance = generate(name, *arguments)
        clauses = list(instance)
        assert len(clauses) == len(instance) == count(*arguments), arguments
        assert all(0 < abs(x) <= instance.variables for clause in clauses for x in clause)
        assert pysat(clauses) == bool(has_model(*arguments)), arguments


@pytest.mark.parametrize(("arguments", "models"), [(("latin", 4), 576), (("steiner", 7), 30)])
def test_known_numbers_of_models(arguments, models):
    with Solver(bootstrap_with=generate(*arguments)) as solver:
        assert len(list(solver.enum_models())) == models


def test_colouring_a_graph_file(tmp_path):
    path = tmp_path / "cycle.col"
    path.write_text("c a 5-cycle\np edge 5 6\ne 1 2\ne 2 1\ne 2 3\ne 3 4\ne 4 5\ne 5 1\n")
    for colours in range(5):
        clauses = list(generate("color", str(path), colours))
        assert (len(clauses), pysat(clauses)) == (5 + 5 * colours, colours >= 3)
    path.write_text("p edge 2 1\ne 1 3\n")
    with pytest.raises(symssc.InputError, match="line 2: vertices go from 1 to 2"):
        generate("color", str(path), 3)


@pytest.mark.parametrize("family", [("random", 3, 20, 40), ("tseitin", 12, 3)])
def test_the_seed_decides_a_random_formula(family):
    first, again, other = (list(generate(*family, seed=seed)) for seed in (1, 1, 2))
    assert first == again != other


@pytest.mark.parametrize(
    "arguments",
    [("ph", 3), ("ph", -1, 2), ("ph", 10**6, 10**6), ("count", 3, 0), ("tseitin", 5, 3), ("what",)],
)
def test_wrong_arguments(arguments):
    with pytest.raises(symssc.OptionError):
        generate(*arguments)


def test_a_large_formula_streams(spawn):
    process = spawn("gen", "ph", 1000, 999)
    assert process.stdout.readline() == "p cnf 999000 499001500\n"
    assert process.stdout.readline().startswith("1 2 3 ")


def test_shuffling_scrambles_but_keeps_the_formula(cli):
    assert cli("gen", "ph", 5, 4, "--shuffle", 1, "-o", "f.cnf").returncode == 0
    formula = symssc.read_dimacs("f.cnf")
    assert any(min(clause) < 0 < max(clause) for clause in formula)
    assert [len(clause) for clause in formula] != [len(c) for c in generate("ph", 5, 4)]
    assert symssc.symmetry(formula).order == 120 * 24
    assert not pysat(formula.clauses)


def test_help_lists_the_families(cli):
    text = cli("gen", "--help").stdout
    assert all(f"  {family.name} {family.parameters} " in text for family in FAMILIES)
