"""CP-SAT beside the portfolio, and what CPMpy's other solvers have."""

import io
import lzma
import math
from fractions import Fraction
from itertools import combinations
from random import Random

import cpmpy as cp
import pytest
from cpmpy.solvers.solver_interface import ExitStatus

import symssc
from symssc._api import run
from symssc._proofs.answer import Answer
from symssc.cpmpy import CPM_symssc, _cp_sat, _race, _translation


@pytest.fixture
def no_head_start(monkeypatch):
    monkeypatch.setattr(_race, "_HEAD_START", 0)
    monkeypatch.setattr(_race, "_SHORTEST_TURN", 0)


@pytest.fixture
def endless_portfolio(monkeypatch, no_head_start):
    monkeypatch.setattr(run, "_search", lambda *_: iter(lambda: 1, 0))


def knapsack():
    """Its optimum is 22."""
    take = cp.boolvar(shape=5, name="take")
    return cp.Model(cp.sum([5, 4, 6, 3, 7] * take) <= 13, maximize=cp.sum([9, 7, 11, 4, 8] * take))


def clique(size, colours):
    colour = cp.intvar(1, colours, shape=size)
    return cp.Model([a != b for a, b in combinations(colour, 2)]), colour


@pytest.mark.parametrize("jobs", [1, 2])
def test_cp_sat_answers_under_its_own_name(endless_portfolio, jobs):
    solver = CPM_symssc(knapsack())
    assert solver.solve(time_limit=60, jobs=jobs)
    result = solver.result
    assert (result.engine, result.objective, result.bound) == ("cp-sat", 22, 22)
    solver = CPM_symssc(clique(4, 3)[0])
    assert (solver.solve(time_limit=60), solver.result.engine) == (False, "cp-sat")


def test_with_a_proof_cp_sat_only_proposes(endless_portfolio, tmp_path):
    solver = CPM_symssc(clique(4, 3)[0])
    solver.solve(time_limit=2, proof=tmp_path / "proof")
    assert solver.status().exitstatus == ExitStatus.UNKNOWN


def test_a_wrong_solution_of_cp_sat_is_not_taken(endless_portfolio, monkeypatch):
    def search(question, notify):
        notify("solution", {variable.name: 1 for variable in question.variables})
        return True, []

    monkeypatch.setattr(_cp_sat, "search", search)
    solver = CPM_symssc(clique(3, 3)[0])
    assert not solver.solve(time_limit=0.5)
    assert solver.status().exitstatus == ExitStatus.UNKNOWN


def test_a_solution_overrules_cp_sat(no_head_start, monkeypatch):
    monkeypatch.setattr(_cp_sat, "search", lambda question, notify: (True, []))
    monkeypatch.setattr(_race, "_SHARE", 0.999)
    solver = CPM_symssc(model := knapsack())
    solver.solution_hint(sorted(solver.user_vars, key=str), [0] * 5)
    with pytest.warns(RuntimeWarning, match="overrules a refutation by CP-SAT"):
        assert solver.solve(time_limit=60)
    assert model.objective_.value() == 22


def test_a_solution_overrules_the_portfolio(monkeypatch):
    def refutation(*_):
        yield 1
        return Answer("cdcl", is_confirmed=True)

    monkeypatch.setattr(run, "_search", refutation)
    solver = CPM_symssc(knapsack())
    solver.solution_hint(sorted(solver.user_vars, key=str), [0] * 5)
    with pytest.warns(RuntimeWarning, match="overrules a refutation by symssc's portfolio"):
        assert solver.solve(time_limit=60, check=False)
    assert (solver.objective_value(), solver.result.engine) == (22, "cp-sat")


def test_the_time_limit_covers_the_translation(monkeypatch):
    def endless(translator, _):
        while True:
            translator.formula.pulse()

    monkeypatch.setattr(_translation.Translator, "require", endless)
    solver = CPM_symssc(knapsack())
    assert not solver.solve(time_limit=0.1, cp_sat=False)
    assert solver.result.reason == "time limit"
    assert solver.solve(time_limit=60)
    assert solver.objective_value() == 22


@pytest.mark.parametrize("seed", range(6))
def test_a_narrowed_translation_keeps_the_optimum(seed, monkeypatch):
    monkeypatch.setattr(_race, "_WIDE", 10)
    lengths = [Random(seed + i).randint(1, 9) for i in range(4)]
    start = cp.intvar(0, 300, shape=4)
    model = cp.Model(cp.NoOverlap(start, lengths), minimize=cp.max(start + lengths))
    solver = CPM_symssc(model)
    solver.solution_hint(start, [0, 20, 40, 60])
    assert solver.solve(time_limit=60, cp_sat=False)
    assert (solver.objective_value(), solver.result.optimal) == (sum(lengths), True)
    assert model.objective_.value() == sum(lengths)


def test_display_shows_each_better_solution():
    model, shown = knapsack(), []
    assert CPM_symssc(model).solve(math.inf, display=lambda: shown.append(model.objective_.value()))
    assert (shown, shown[-1]) == (sorted(set(shown)), 22)


def test_a_hint_that_holds_is_the_solution():
    model, colour = clique(3, 9)
    (solver := CPM_symssc(model)).solution_hint(colour, [7, 2, 5])
    assert solver.solve()
    assert (list(colour.value()), solver.result.engine) == ([7, 2, 5], "hint")
    solver.solution_hint(colour, [7, 7, 70])
    assert solver.solve()
    assert len(set(colour.value())) == 3


def test_a_target_is_in_the_models_own_sense():
    model, colour = clique(30, 40)
    model.maximize(cp.min(colour))
    solver = CPM_symssc(model)
    assert solver.solve(time_limit=60, target=3, engine="cdcl")
    assert 3 <= solver.objective_value() <= 11
    assert solver.status().exitstatus == ExitStatus.FEASIBLE


def test_fractional_weights_are_exact():
    x = cp.boolvar(shape=3)
    solver = CPM_symssc(cp.Model(x[0] | x[2], x[1] | x[2]))
    solver.minimize(cp.FloatSum([0.25, 0.5, 0.875], x))
    assert solver.solve()
    assert (solver.objective_value(), list(x.value())) == (Fraction(3, 4), [True, True, False])


def test_listing_under_assumptions():
    x = cp.boolvar(shape=3)
    assert CPM_symssc(cp.Model(cp.any(x))).solveAll(assumptions=[~x[0]]) == 3


def test_the_written_formula_names_variables_and_constraints():
    x = cp.intvar(1, 3, shape=2, name="room\n*")
    CPM_symssc(cp.Model(x[0] != x[1])).write(text := io.StringIO())
    assert "[0] = 2\n" in text.getvalue()
    assert ") != (" in text.getvalue() or "] != room" in text.getvalue()
    assert symssc.count(symssc.read_dimacs(io.StringIO(text.getvalue()))).count == 6


def test_a_precedence_is_linear_in_the_domain():
    x, y = cp.intvar(0, 2000, shape=2)
    assert len(CPM_symssc(cp.Model(x + 7 <= y)).native_model) < 12 * 2000


XCSP3 = """<instance format="XCSP3" type="COP">
<variables><array id="x" size="[2]"> 1..4 </array></variables>
<constraints><intension> gt(x[0],add(x[1],{})) </intension></constraints>
<objectives><maximize type="sum"> x[] </maximize></objectives>
</instance>"""


@pytest.mark.parametrize(
    ("text", "status", "line"),
    [
        (XCSP3.format(1), 30, "<list> x[0] x[1] </list> <values> 4 2 </values>"),
        (XCSP3.format(3), 20, "s UNSATISFIABLE"),
        (XCSP3[:90], 1, "XCSP3 loader fails"),
    ],
    ids=["optimum", "refutation", "cut short"],
)
def test_xcsp3(cli, tmp_path, text, status, line):
    (tmp_path / "f.xml").write_text(text)
    done = cli("f.xml")
    assert (done.returncode, line in done.stdout + done.stderr) == (status, True)


@pytest.mark.parametrize(
    ("name", "text"),
    [("f.XML.lzma", XCSP3.format(3)), ("f.xml.cnf", "p cnf 1 2\n1 0\n-1 0\n")],
    ids=["XCSP3", "translated from it"],
)
def test_only_a_compression_may_follow_the_suffix_of_xcsp3(cli, tmp_path, name, text):
    (tmp_path / name).write_bytes(lzma.compress(text.encode(), lzma.FORMAT_ALONE))
    assert cli(name).returncode == 20
