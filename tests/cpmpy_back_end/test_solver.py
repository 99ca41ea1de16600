"""The solver object, as CPMpy's users call it."""

import doctest
from itertools import combinations

import cpmpy as cp
import pytest
from cpmpy.exceptions import NotSupportedError
from cpmpy.solvers.solver_interface import ExitStatus

import symssc
import symssc.cpmpy
from symssc.cpmpy import CPM_symssc, _formula, _terms, _translation, relabel


def lectures(count, periods, rooms):
    p, r = cp.intvar(1, periods, shape=count), cp.intvar(1, rooms, shape=count)
    return cp.Model([(p[a] != p[b]) | (r[a] != r[b]) for a, b in combinations(range(count), 2)])


def test_registering_twice_adds_one_name_and_keeps_the_default():
    assert doctest.testmod(symssc.cpmpy).failed == 0
    symssc.cpmpy.register()
    names = [name for name, _ in cp.SolverLookup.base_solvers()]
    assert (names[0], names.count("symssc")) == ("ortools", 1)


def test_a_certificate_checks_against_the_written_formula(tmp_path):
    solver = CPM_symssc(lectures(13, 4, 3))
    assert not solver.solve(proof=tmp_path / "proof")
    assert (solver.result.checked, solver.status().exitstatus) == (True, ExitStatus.UNSATISFIABLE)
    solver.write(tmp_path / "model.opb")
    assert symssc.check(symssc.read_dimacs(tmp_path / "model.opb"), tmp_path / "proof")


def test_adding_between_calls_and_cores():
    x, (low, high, free) = cp.intvar(0, 1000), cp.boolvar(3)
    solver = CPM_symssc(cp.Model(low.implies(x < 10), high.implies(x > 990)))
    assert solver.solve(assumptions=[high, ~free])
    assert (x.value() > 990, free.value()) == (True, False)
    assert not solver.solve(assumptions=[low, ~free, high])
    assert (set(solver.get_core()), x.value()) == ({low, high}, None)
    solver += x * x == 49
    assert solver.solve()
    assert x.value() == 7
    with pytest.raises(NotSupportedError, match="no core"):
        solver.get_core()


def test_solutions_up_to_symmetry():
    """A cycle of five has 30 colourings with three colours, all alike."""
    colour = cp.intvar(1, 3, shape=5)
    solver = CPM_symssc(cp.Model([colour[i] != colour[i - 1] for i in range(5)]))
    assert (solver.count().count, solver.count(up_to_symmetry=True).count) == (30, 1)
    assert solver.solveAll(up_to_symmetry=True) == 1
    assert len(set(colour.value())) == 3
    assert (solver.solveAll(), solver.status().exitstatus) == (30, ExitStatus.OPTIMAL)
    assert solver.solveAll(solution_limit=4) == 4
    assert solver.status().exitstatus == ExitStatus.FEASIBLE


def test_time_limits_and_options():
    solver = CPM_symssc(lectures(21, 5, 4))
    assert not solver.solve(time_limit=0.3, engine="cdcl")
    assert (solver.status().exitstatus, solver.result.reason) == (ExitStatus.UNKNOWN, "time limit")
    loose = CPM_symssc(lectures(12, 5, 4))
    assert loose.solveAll(time_limit=1) > 0
    assert loose.status().exitstatus == ExitStatus.FEASIBLE
    with pytest.raises(TypeError, match="num_workers"):
        solver.solve(num_workers=2)


def test_large_domains_and_wide_tables_stay_small():
    x = cp.intvar(-(10**15), 10**15, shape=3)
    solver = CPM_symssc(cp.Model(x[0] - x[1] == 10**15 + 7, cp.AllDifferent(x)))
    assert len(solver.native_model) < 100
    assert solver.solve()
    rows = [[(row * column) % 7 for column in range(40)] for row in range(7)]
    y = cp.intvar(0, 6, shape=40)
    assert CPM_symssc(cp.Model(cp.Table(y, rows))).solveAll() == 7


def test_what_is_too_large_is_refused_by_name(monkeypatch):
    with pytest.raises(NotSupportedError, match="vast has over 2"):
        CPM_symssc(cp.Model(cp.intvar(0, 2**70, name="vast") > 3)).solve()
    solver = CPM_symssc(cp.Model(cp.Circuit(cp.intvar(0, 9, shape=10, name="next"))))
    monkeypatch.setattr(_formula, "MOST_LITERALS", 1000)
    with pytest.raises(NotSupportedError, match=r"on next\[0\] takes"):
        solver.solve(cp_sat=False)
    assert (solver.solve(), solver.result.engine) == (True, "cp-sat")


def test_a_wrong_translation_gives_no_solution(monkeypatch):
    monkeypatch.setitem(_translation.CONSTRAINTS, "alldifferent", lambda *_: _terms.All([]))
    x = cp.intvar(1, 2, shape=3)
    with pytest.raises(symssc.SymsscError, match="violates alldifferent"):
        CPM_symssc(cp.Model(cp.AllDifferent(x))).solve()
    assert x[0].value() is None


def test_a_projection_on_variables():
    x, seen = cp.intvar(0, 2, shape=3), []
    solver = CPM_symssc(cp.Model(x[0] == x[1], x[2] >= x[0]))
    assert solver.solveAll(lambda: seen.append(x.value()[0]), project=x[:2]) == 3
    assert (sorted(seen), solver.count(project=[x[2]]).count) == ([0, 1, 2], 3)


def test_optima_up_to_symmetry():
    c = cp.intvar(1, 4, shape=3)
    solver = CPM_symssc(cp.Model(c[0] != c[1], c[1] != c[2], minimize=cp.max(c)))
    assert (solver.solveAll(), solver.solveAll(up_to_symmetry=True)) == (2, 1)


def test_two_wordings_get_one_group():
    row = cp.intvar(0, 7, shape=8)
    pairs = [(a, b) for b in range(8) for a in range(b)]
    diagonals = [abs(row[a] - row[b]) != b - a for a, b in pairs]
    for rows in (cp.AllDifferent(row), [row[a] != row[b] for a, b in pairs]):
        assert CPM_symssc(cp.Model(rows, diagonals)).count(up_to_symmetry=True).count == 12


def test_relabelled_axes_and_values():
    table = cp.intvar(0, 3, shape=(4, 4), name="t")
    solver = CPM_symssc(cp.Model([cp.AllDifferent(line) for line in [*table, *table.T]]))

    def classes(generators):
        return solver.count(up_to_symmetry=True, generators=generators).count

    assert classes(relabel(table, 0, 1, values=True)) == 35  # quasigroups
    assert classes(relabel(table, 0) + relabel(table, 1) + relabel(table, values=True)) == 2
    assert "S4 permutes axis 1 of t (0, 1, 2, 3); S4 permutes values" in str(solver.symmetry())
    solver += table[0, 0] == 1
    with pytest.raises(symssc.OptionError, match=r"breaks the constraint t\[0,0\]=1"):
        classes(relabel(table, 0))
