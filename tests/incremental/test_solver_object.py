"""`symssc.Solver`, against PySAT and against truth tables."""

import inspect
import threading
import warnings
from collections import Counter
from random import Random

import numpy as np
import pysat.solvers
import pytest
from formulas import random_clause, random_formula, satisfies, symmetric_formula
from planted import FAMILIES, models_of, top_of
from pysat.examples import hitman, lsu, musx, rc2
from pysat.formula import WCNF, CNFPlus

import symssc
from symssc import AtMost, Solver, Xor
from symssc._encodings import clauses as encoding
from symssc._incremental import hard_calls
from symssc._terms.errors import InternalError
from symssc.generators import generate


@pytest.fixture
def hasty(monkeypatch):
    """Every call goes to the portfolio that takes CaDiCaL a conflict."""
    monkeypatch.setattr(hard_calls, "SLICE", 1)
    monkeypatch.setattr(hard_calls, "_MOST_SLICES", 1)
    monkeypatch.setattr(hard_calls, "_GROWTH_AFTER_KISSAT", 1)


def units(literals):
    return [[literal] for literal in literals]


def test_no_call_leaves_anything_behind_for_the_next(hasty):
    engines = Counter()
    for seed in range(40):
        random = Random(seed)
        clauses = symmetric_formula(random, top := random.randint(10, 16))
        if seed % 2:
            clauses, top = [*map(list, generate("ph", 5, 5))], 25
        ours, theirs, added = Solver(seed=seed), pysat.solvers.Solver(name="g4"), []
        for part in clauses[: len(clauses) * 3 // 4], clauses, *[[random_clause(random, top)]] * 2:
            added += part
            for solver in ours, theirs:
                solver.append_formula(part)
            for _ in range(3):
                assumed = random_clause(random, top, (0, 1, 3))
                if seed % 2 and random.random() < 0.5:  # a hole is closed
                    assumed = [-v for v in range(random.randint(1, 5), 26, 5)]
                assert ours.solve(assumed) == theirs.solve(assumed), seed
                if ours.get_status():
                    assert satisfies(ours.get_model(), added + units(assumed))
                else:
                    assert {*(core := ours.get_core() or [])} <= {*assumed}
                    assert not theirs.solve(core), seed
                engines[getattr(ours.result, "engine", None)] += 1
    assert engines["orbits"] > 10 < engines[None]


@pytest.mark.parametrize("is_hasty", [False, True])
def test_constraints_between_new_variables(request, is_hasty):
    if is_hasty:
        request.getfixturevalue("hasty")
    answers = Counter()
    for seed in range(30 if is_hasty else 120):
        random = Random(seed)
        statements = FAMILIES[seed % len(FAMILIES)](random)[:60]
        solver, top = Solver(), top_of(statements)
        for count in range(0, len(statements), step := len(statements) // 3 + 1):
            solver.append_formula(statements[count : count + step])
            assumed = random_clause(random, top, (0, 2))
            known = [*statements[: count + step], [top, -top]]
            assert solver.solve(assumed) == bool(models_of(known + units(assumed))), seed
            found = solver.get_model() or solver.get_core() or []
            assert bool(models_of(known + units(found))) == solver.get_status()
            assert max(map(abs, found), default=0) <= solver.nof_vars() <= top
            answers[solver.get_status()] += 1
    assert min(answers[True], answers[False]) > 10


def test_pigeons_go_to_the_portfolio_once():
    with Solver(bootstrap_with=generate("ph", 30, 29), use_timer=True) as solver:
        assert (solver.solve(), solver.get_core(), solver.get_model()) == (False, None, None)
        assert (solver.result.engine, solver.result.checked) == ("orbits", True)
        assert (solver.solve([1]), solver.result) == (False, None)
    assert solver.time_accum() > solver.time() > 0
    with pytest.raises(symssc.SymsscError, match="deleted"):
        solver.solve()


def test_budgets_and_interrupts():
    random = Random(0)
    solver = Solver(bootstrap_with=[random_clause(random, 600, (3,)) for _ in range(2700)])
    for limit, budget in (
        (solver.conf_budget, 50),
        (solver.prop_budget, 10),
        (solver.dec_budget, 10),
    ):
        limit(budget)
        assert (solver.solve_limited(), solver.get_status(), solver.result) == (None, None, None)
        limit(-1)
    assert solver.accum_stats()["conflicts"] < 3 * hard_calls.SLICE
    solver.conf_budget(20_000)
    assert (solver.solve_limited(), solver.result.reason) == (None, "time limit")
    solver.conf_budget(0)
    (timer := threading.Timer(0.5, solver.interrupt)).start()
    assert solver.solve_limited(expect_interrupt=True) is None
    timer.join()
    assert (solver.solve_limited([1, -1]), solver.solve([1, -1])) == (None, False)
    solver.clear_interrupt()
    assert solver.solve_limited([1, -1]) is False


def test_the_rest_of_the_interface():
    plus = CNFPlus()
    plus.append([[1, 2, 3], 1], is_atmost=True)
    solver = Solver(name="cadical195", bootstrap_with=plus)
    solver.append_formula([np.array([1, 2, 3]), [[3, 4], 2, [2, 1]]])
    solver.add_xor_clause([4, 5], value=False)
    assert sorted(solver.propagate([3])[1]) == [-5, -4, -2, -1, 3]
    solver.set_phases([2, -3, 4, 5])
    assert solver.solve(iter([-1]))
    solver.add_clause([-2, 6])
    assert solver.get_model() == [-1, 2, -3, 4, 5]
    assert sorted(solver.enum_models([-3], projection=[1, 2])) == [[-1, 2], [1, -2]]
    assert (len(list(solver.enum_models())), solver.solve()) == (2, False)
    assert solver.add_clause([], no_return=False) is False
    assert (Solver().solve(), list(Solver().enum_models())) == (True, [[]])


def test_all_that_pysat_has_is_offered_or_refused():
    for name, method in inspect.getmembers(pysat.solvers.Solver, inspect.isfunction):
        if hasattr(Solver, name) and not name.startswith("_"):
            ours = inspect.signature(getattr(Solver, name))
            assert [*ours.parameters] == [*inspect.signature(method).parameters]
        elif name in ("configure", "start_mode", "set_activities", "apply_jw"):
            assert getattr(Solver(incr=True, warm_start=True), name)({}) is None
        elif not name.startswith("_"):
            with pytest.raises(NotImplementedError, match=name):
                getattr(Solver(), name)()
    with pytest.warns(UserWarning, match="in place of"):
        assert not Solver("g3").supports_atmost()
        assert Solver("minicard").supports_atmost()
    for options in (
        {"with_proof": True},
        {"name": "g9"},
        {"colour": 1},
        {"name": [[1]]},
    ):
        with pytest.raises(symssc.OptionError):
            Solver(**options)


@pytest.mark.parametrize(
    "bad", [[0], [1.5], [True], "12", b"12", [2**28], [2**70], 3, [[1]], None, {1: 0}]
)
def test_a_bad_clause_changes_nothing(bad):
    solver = Solver(bootstrap_with=[[1]])
    for call in solver.add_clause, solver.solve, lambda clause: solver.append_formula([clause]):
        with pytest.raises(symssc.InputError):
            call(bad)
    assert (solver.solve(), solver.get_model(), solver.nof_clauses()) == (True, [1], 1)


def test_a_wrong_model_does_not_get_out():
    solver = Solver(bootstrap_with=[[-1], [-2]])
    assert solver.solve()
    with pytest.raises(InternalError):
        solver._session.keep_model([1])
    solver._session._encoded.append(Xor([1, 2]))
    with pytest.raises(InternalError):
        solver.get_model()


def test_neither_a_wrong_propagation_nor_a_wrong_encoding_gets_out(monkeypatch):
    solver = Solver(bootstrap_with=[AtMost([1, 2, 3, 4], 1)])
    solver._session.propagated.constraints[0] = AtMost([1, 2, 3, 4], 2)._at_most()
    with pytest.raises(InternalError):
        solver.solve([1, 2])
    real = encoding.encode
    monkeypatch.setattr(encoding, "encode", lambda c, *a: real(c._replace(bound=c.bound + 1), *a))
    with pytest.raises(InternalError):
        Solver(bootstrap_with=[AtMost([1, 2, 3, 4], 2**71, [2**70] * 4)]).solve()


def test_sums_that_come_late_agree_with_minicard():
    for seed in range(30):
        random = Random(seed)
        ours, theirs = Solver(seed=seed), pysat.solvers.Solver(name="minicard")
        for _ in range(60):
            clauses = [random_clause(random, 60, (3,)) for _ in range(3)]
            literals = [random.choice([v, -v]) for v in random.sample(range(1, 61), 9)]
            bound, assumed = random.randint(5, 7), random_clause(random, 60, (0, 4))
            for solver in ours, theirs:
                solver.append_formula(clauses)
                solver.add_atmost(literals, bound)
            assert ours.solve(assumed) == theirs.solve(assumed), seed
            assert sum(x in (ours.get_model() or ()) for x in literals) <= bound


def test_memory_follows_the_variables_that_occur():
    solver = Solver(bootstrap_with=[[2**27, 3], [-3], [-(2**27), 10_000]])
    assert (solver.solve([-10_000]), solver.get_core()) == (False, [-10_000])
    assert (solver.nof_vars(), solver._session.clauses.inner_top < 100) == (2**27, True)


def test_hitting_sets_are_minimal(monkeypatch):
    monkeypatch.setattr(hitman, "Solver", Solver)
    random = Random(0)
    sets = [random.sample(range(30), 3) for _ in range(60)]
    found = set(hitman.Hitman(sets, solver="cadical195", htype="sat").get())
    assert all(found.intersection(each) for each in sets)
    assert all(any(found.intersection(each) == {x} for each in sets) for x in found)


def test_the_tools_of_pysat_give_their_usual_answers(monkeypatch):
    def answers(hard, soft, weights):
        weighted, plain = WCNF(), WCNF()
        for wcnf, costs in (weighted, weights), (plain, [1] * len(soft)):
            wcnf.extend(hard)
            wcnf.extend(soft, costs)
        tuned = rc2.RC2Stratified(weighted.copy(), adapt=True, exhaust=True, minz=True)
        searches = [rc2.RC2(weighted.copy()), tuned]
        for search in searches:
            search.compute()
        (linear := lsu.LSU(plain.copy())).solve()
        subset = [soft[number - 1] for number in musx.MUSX(plain.copy(), verbosity=0).compute()]
        assert not models_of(hard + subset)
        assert all(models_of(hard + subset[:at] + subset[at + 1 :]) for at in range(len(subset)))
        return [search.cost for search in (*searches, linear)]

    for seed in range(12):
        random = Random(seed)
        soft = [*random_formula(random, 8), *units([1, -1, 2, 3, -3, 4])]
        problem = [[-2, -4], [-1, -2]], soft, [random.randint(1, 6) for _ in soft]
        expected = answers(*problem)
        with monkeypatch.context() as patch, warnings.catch_warnings(action="ignore"):
            for module in rc2, lsu, musx:
                patch.setattr(module, "Solver", Solver)
            assert answers(*problem) == expected, seed
