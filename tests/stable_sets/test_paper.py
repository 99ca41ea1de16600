"""The paper's examples and claims."""

import math
from contextlib import ExitStack
from math import comb, perm

import pytest
from formulas import accepts, decided

import symssc
from symssc._api.run import search
from symssc._backends.run import Run
from symssc._stable_sets.clustering import Refinement
from symssc._stable_sets.cubes import Choices, cubes
from symssc._terms.formula import as_formula
from symssc._terms.options import Options
from symssc._terms.work import finish
from symssc.generators import generate

# Example 2: each point with the number of its transport clause.
CLAUSES = [[1, 2], [-2, 3], [-3, 4], [-4, 1], [-1, 5], [-5, 6], [-6, -1]]
POINTS = {
    "000000": 1, "010000": 2, "011000": 3, "011100": 4, "111100": 5, "111110": 6, "111111": 7,
    "011111": 4, "011011": 3, "010011": 2, "000011": 1, "100011": 7, "100010": 6, "100000": 5,
}  # fmt: skip


def stable_set(points):
    lines = ["p ssc 1", "s 0"]
    for point in points:
        true = [v for v, bit in enumerate(point, 1) if bit == "1"]
        lines.append(" ".join(map(str, ["r", *true, 0, *CLAUSES[POINTS[point] - 1], 0])))
    return "\n".join([*lines, "e 0", "0"])


def test_the_fourteen_points_are_stable():
    assert accepts(CLAUSES, stable_set(POINTS))


@pytest.mark.parametrize("missing", POINTS)
def test_no_thirteen_of_them_are(missing):
    assert "is not covered" in accepts(CLAUSES, stable_set(POINTS.keys() - {missing})).reason


class PapersChoices(Choices):
    def gen_cubes(self, formula, cnf, run):
        return [frozenset({-2, -3})]

    def pick_next_cube(self, boundary, formula):
        """P1, P2, P3, P4, each before the next is touched."""
        order = [{-2, -3}, {2, -3}, {-2, 3}, {2, 3}]
        ranks = [next(i for i, part in enumerate(order) if part <= cube) for cube in boundary]
        return ranks.index(min(ranks))

    def pick_var(self, cube, formula):
        return 1 if cube == {2, -3} else 4


@pytest.mark.parametrize("coverage", ["subset", "sat"])
def test_figure_2_runs_as_printed(coverage):
    formula = as_formula([[2, 3], [1, -2], [-1, -2, 3], [-3, 4], [-3, -4]])
    lines = []
    options = Options(engine="cubes", coverage=coverage, trace=True)
    run = Run(
        formula,
        options,
        lambda kind, line: kind == "trace" and lines.append(line.strip()),
        ExitStack(),
    )
    answer = finish(cubes(formula._cnf, run, PapersChoices()))
    body = [row.literals for row in answer.picture().rows]
    assert body == [[-2, -3], [2, -3], [-2, 3], [2, 3]]
    assert [line for line in lines if line.endswith(":")] == [
        "initialize:",
        "compute Nbhd(P1, C1):",
        "splitting P2 on x1:",
        "merging cubes P2', P2'':",
        "compute Nbhd(P2, C6):",
        "splitting P3 on x4:",
        "merging cubes P3', P3'':",
        "compute Nbhd(P3, C7):",
        "compute Nbhd(P4, C7):",
    ]
    assert [line for line in lines if "Res(" in line] == [
        "C6 = Res(C2, C3, x1) = ¬x2 ∨ x3",
        "C7 = Res(C4, C5, x4) = ¬x3",
    ]
    assert lines[-2] == "Body = {P1, P2, P3, P4}, Boundary = ∅"


@pytest.mark.parametrize("canon", ["sympy", "refine"])
@pytest.mark.parametrize(("n", "m"), [(1, 0), (2, 1), (3, 2), (5, 1), (6, 2), (6, 5), (9, 4)])
def test_pigeonhole_takes_2m_plus_1_clusters(n, m, canon, tmp_path):
    result = decided(generate("ph", n, m), tmp_path, engine="orbits", start="zero", canon=canon)
    assert (result.clusters, result.canon) == (2 * m + 1, canon)


def test_ph_8_7():
    result = symssc.solve(generate("ph", 8, 7), engine="orbits", start="zero")
    assert (result.canon, result.clusters, result.points) == ("sympy", 15, 3_006_445)
    assert result.group_order == math.factorial(8) * math.factorial(7) == 203_212_800


def test_ph_50_49(tmp_path):
    result = decided(generate("ph", 50, 49), tmp_path, engine="orbits", start="zero")
    assert (result.canon, result.clusters) == ("refine", 99)


@pytest.mark.parametrize("family", [("ph", 30, 29), ("parity", 21)])
def test_a_searched_start_takes_two_clusters(family, tmp_path):
    assert decided(generate(*family), tmp_path, engine="orbits").clusters == 2


def test_sympy_beyond_its_reach_names_the_other_route():
    with pytest.raises(symssc.SymsscError, match="--canon refine"):
        symssc.solve(generate("ph", 40, 39), engine="orbits", canon="sympy")


def test_cubes_refutes_pigeonhole(tmp_path):
    assert decided(generate("ph", 6, 5), tmp_path, engine="cubes").status == "UNSAT"


def test_the_trace_of_orbits():
    lines = []
    symssc.solve(generate("ph", 3, 2), engine="orbits", start="zero", trace=lines.append)
    assert lines[:3] == ["initialize:", "  p1 = 000000", "  Body = ∅, Boundary = {p1}"]
    assert lines[-2] == "  Body = {p1, p2, p3, p4, p5}, Boundary = ∅"
    assert any("is symmetric to" in line for line in lines)


@pytest.mark.parametrize(
    "family", [("ph", 6, 5), ("fph", 5, 4), ("parity", 7), ("ramsey", 3, 3, 6)]
)
def test_the_two_routes_give_the_same_clusters(family, monkeypatch):
    def stable_set(canon):
        options = Options(engine="orbits", canon=canon, start="zero")
        return search(as_formula(generate(*family)), options, print, lambda *_: None, True)

    def sizes(fields):
        return fields["group_order"], sorted(row.size for row in fields["_picture"].rows)

    quick = stable_set("refine")
    if family[0] != "ramsey":  # there the choice of transport clause depends on the representative
        assert sizes(quick) == sizes(stable_set("sympy"))
    monkeypatch.setattr(Refinement, "witness", lambda *_: None)
    assert sizes(stable_set("refine")) == sizes(quick)


def test_sizes_beyond_the_exact_route():
    result = symssc.solve(generate("ph", 30, 29), engine="orbits", start="zero")
    seatings = [comb(30, k) * perm(29, k) for k in range(30)]
    clashes = [comb(30, k + 1) * comb(k + 1, 2) * perm(29, k) for k in range(30)]
    assert (result.clusters, result.points) == (59, sum(seatings) + sum(clashes))
