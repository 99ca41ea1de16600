"""What `simplify` writes has a model if the input has, and only models of the input."""

import io
from itertools import combinations, product
from pathlib import Path
from random import Random

import pytest
from formulas import dimacs, pysat
from pysat.solvers import Solver

import symssc
from symssc._api.simplify import simplified
from symssc._files.text import formula_text
from symssc._terms.formula import as_formula
from symssc._terms.options import Options
from symssc.generators import generate

FAMILIES = [("ph", 3, 3), ("ph", 4, 3), ("fph", 3, 4), ("parity", 6), ("ramsey", 3, 3, 5)]
FAMILIES += [("ramsey", 3, 3, 6), ("latin", 3), ("steiner", 7), ("tseitin", 6, 3), ("ph", 0, 0)]


def written(formula):
    def listen(kind, value):
        assert kind != "warning", value

    text = "".join(formula_text(simplified(formula, Options(), listen)))
    return symssc.read_dimacs(io.StringIO(text))


def models(clauses):
    with Solver() as solver:
        for clause in clauses:
            solver.add_clause(clause)
        return [set(model) for model in solver.enum_models()]


@pytest.mark.parametrize("family", FAMILIES, ids=str)
def test_clauses(family):
    random, instance = Random(0), generate(*family)
    names = random.sample(range(1, 2 * instance.variables + 1), instance.variables)
    names = [0, *(random.choice([v, -v]) for v in names)]
    clauses = [[names[x] if x > 0 else -names[-x] for x in clause] for clause in instance]
    output = written(as_formula(clauses))
    assert output.warnings == ()
    assert pysat(output.clauses) == pysat(clauses)
    # No model of the output falsifies a clause of the input.
    assert not any(pysat([*output, *([-x] for x in clause)]) for clause in clauses)


@pytest.mark.parametrize(
    "text",
    [
        "+1 x1 +1 x2 +1 x4 +1 x5 = 2 ;\n+2 x1 +2 x2 +1 x3 >= 1 ;\n",
        "+1 x1 +1 x2 +1 x3 >= 2 ;\n+1 x1 +1 x2 +1 x3 <= 1 ;\n",
        "p knf 5 3\nk 2 1 2 3 4 0\nk 2 -1 -2 -3 -4 0\n1 2 5 0\n",
        "p cnf+ 5 2\nw 2*1 2*2 1*3 1*4 = 3\nx1 2 3 4 5 0\n",
    ],
)
def test_constraints(text):
    def models_of(formula):
        for point in product(*((v, -v) for v in range(1, 6))):
            if symssc.solve([*formula, *([x] for x in point)]).satisfiable:
                yield point

    formula = symssc.read_dimacs(io.StringIO(text))
    before, after = set(models_of(formula)), set(models_of(written(formula)))
    assert (after < before and after) or after == before == set()


def test_the_command(cli):
    Path("f.cnf").write_text(dimacs(generate("latin", 4)))
    assert cli("simplify", "f.cnf", "-o", "out.xz").returncode == 0
    assert 0 < len(models(symssc.read_dimacs("out.xz"))) < 576 / 10
    assert cli("simplify", "f.cnf", "-o", "f.cnf").returncode == 2


def test_what_is_added_is_in_proportion(cli):
    edges = {edge: number for number, edge in enumerate(combinations(range(5), 2), 1)}
    triangles = [[edges[edge] for edge in combinations(t, 2)] for t in combinations(range(5), 3)]
    text = dimacs([[sign * x for x in triangle] for triangle in triangles for sign in (1, -1)])
    assert 20 < int(cli("simplify", "-", input=text).stdout.split()[3]) <= 20 + 2 * 60
