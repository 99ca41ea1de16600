"""Each search for an optimum alone, and the loop, against brute force."""

import io
import json
import os
from collections import Counter

import cpmpy as cp
import pytest
from costs import cost_of, formula_of, problem
from cpmpy.tools.io.opb import write_opb
from formulas import jobs_on_workers
from planted import exclusive

import symssc
from symssc._api.run import _search
from symssc._backends.run import running
from symssc._kernel import Cnf
from symssc._optimisation import cores, loop
from symssc._optimisation.probes import Probes
from symssc._optimisation.problem import Problem
from symssc._optimisation.tightening import without_objective
from symssc._portfolio.table import AUTO, Stage
from symssc._proofs.answer import Answer
from symssc._proofs.reduction import Reduction
from symssc._terms.errors import InternalError
from symssc._terms.formula import pack
from symssc._terms.linear import Linear, System
from symssc._terms.options import Options
from symssc._terms.work import MILLISECOND, finish, limited

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "1000"))
# Each with its work, and the share of the problems on which it must reach the optimum or prove it.
SEARCHES = {
    "local": (loop._local, 20, "upper", 0.6),
    "descent": (loop._descent, 2000, "lower", 0.7),
    "cores": (loop._cores, 2000, "lower", 0.95),
    "branch and bound": (loop._branch_and_bound, 1000, "lower", 0.7),
    "tightest": (lambda p: Probes(p, _search).tightest(), 2000, "lower", 0.9),
    "bold": (lambda p: Probes(p, _search).bold(), 2000, "near", 0.9),
}


def started(run):
    bounds = Problem(run)
    finish(bounds.improve(finish(_search(*bounds.asking_for_any()))))
    return bounds


@pytest.mark.parametrize("name", SEARCHES)
def test_a_search_alone_never_passes_the_optimum(name):
    search, milliseconds, goal, share = SEARCHES[name]
    outcomes, heard = Counter(), []
    for seed in range(ROUNDS // (25 if name in ("tightest", "bold") else 7)):
        hard, soft, least = problem(seed)
        if least is None:
            continue
        with running(formula_of(hard, soft), Options(seed=seed), lambda *e: heard.append(e)) as run:
            if (bounds := started(run)).have_met:
                continue
            for _ in limited(search(bounds), milliseconds * MILLISECOND):
                if bounds.have_met:
                    break
        lower, upper = bounds.value(bounds.lower), bounds.value(bounds.upper)
        assert lower <= least <= upper, seed
        is_near = bounds.upper - bounds.lower <= 1
        outcomes[{"upper": upper == least, "lower": lower == least, "near": is_near}[goal]] += 1
    assert not [value for kind, value in heard if kind == "warning"]
    assert outcomes[True] >= share * outcomes.total() > 0


@pytest.mark.parametrize("engine", ["auto", "cdcl", "branch"])
def test_optima_and_their_certificates(engine):
    outcomes = Counter()
    for seed in range(1000, 1000 + ROUNDS // (8 if engine == "auto" else 60)):
        hard, soft, least = problem(seed)
        formula, proof = formula_of(hard, soft), io.StringIO()
        result = symssc.minimize(formula, proof=proof, engine=engine, seed=seed)
        assert (result.objective, result.bound, result.warnings) == (least, least, ()), seed
        assert result.optimal == result.satisfiable == (least is not None)
        assert result.checked
        verdict = symssc.check(formula, io.StringIO(proof.getvalue()))
        assert (verdict.verified, verdict.objective) == (True, least), seed
        if least is not None:
            assert cost_of(soft, result.model) == least
            assert symssc.solve(hard, assumptions=result.model).satisfiable
        outcomes[result.status] += 1
    assert outcomes["SAT"] > outcomes["UNSAT"] >= (engine == "auto")


@pytest.fixture
def only_recovered(monkeypatch):
    """Every refutation must then go through the recovery that the bounds share."""
    rows = [row for row in AUTO if Stage.RECOVERED in row.on and row.name != "backtracking"]
    rows = [row._replace(on=Stage.RECOVERED, when=lambda facts: True) for row in rows]
    recover = next(row for row in AUTO if row.name == "recover integers")
    monkeypatch.setattr(
        "symssc._portfolio.table.AUTO", [recover._replace(when=lambda facts: True), *rows]
    )
    for name in "_local", "_below_threshold", "_descent", "_cores", "_branch_and_bound":
        monkeypatch.setattr(loop, name, lambda problem: iter(()))


def certified(formula, objective=None):
    proof = io.StringIO()
    result = symssc.minimize(formula, objective, proof=proof, timeout=60)
    verdict = symssc.check(formula, io.StringIO(proof.getvalue()), objective=objective)
    assert (result.optimal, result.warnings, verdict.objective) == (True, (), result.objective)
    return result


def test_counters_are_recovered_once_for_all_bounds(only_recovered):
    clauses = jobs_on_workers(13, 6, 3)
    used = range(top := 1 + max(abs(x) for clause in clauses for x in clause), top + 6)
    clauses += [[-(6 * job + w + 1), used[w]] for job in range(13) for w in range(6)]
    result = certified(clauses, used)
    assert (result.objective, result.recovered) == (5, True)


def test_a_bound_on_the_highest_colour_gives_the_colours_their_symmetry_back(only_recovered):
    colour = cp.intvar(0, 11, shape=10)
    pairs = [colour[a] != colour[b] for a in range(10) for b in range(a) if a + b != 17]
    model = cp.Model(pairs, minimize=cp.max(colour))
    result = certified(symssc.read_dimacs(io.StringIO(write_opb(model))))
    assert (result.objective, result.recovered) == (8, True)
    assert (result.conflicts or 0) < 100


@pytest.mark.parametrize(("relation", "is_dropped"), [(int.__le__, True), (int.__ne__, False)])
def test_an_objective_is_dropped_only_if_it_constrains_nothing_else(relation, is_dropped):
    values = [range(first, first + 5) for first in range(1, 16, 5)]
    clauses = [clause for each in values for clause in [list(each), *exclusive(each)]]
    pairs = [(u, v) for u in range(5) for v in range(5) if not relation(u, v)]
    clauses += [[-each[u], -values[0][v]] for each in values[1:] for u, v in pairs]
    bound = Linear.at_most(enumerate(values[0]), 2)
    start = Reduction.of_system(System(Cnf(15, pack(clauses)), [bound]))
    assert (finish(without_objective(start, bound, ())) is not None) == is_dropped


def test_a_bound_that_does_not_hold_is_caught():
    with running(formula_of([[1, 2]], [(3, (-1,)), (2, (-2,))]), Options(), lambda *_: None) as run:
        bounds = Problem(run)
        with pytest.raises(InternalError, match="rejects"):
            finish(bounds.refute(3, Answer("cores")))
        with pytest.raises(InternalError, match="fails the input"):
            finish(bounds.improve(Answer("cores", bytes(3))))
        assert (bounds.lower, bounds.solution) == (0, None)


def alone(search, formula, milliseconds=2000):
    with running(formula, Options(), lambda *_: None) as run:
        bounds = started(run)
        for _ in () if bounds.have_met else limited(search(bounds), milliseconds * MILLISECOND):
            if bounds.have_met:
                break
    return bounds


def test_cores_add_up_over_independent_parts(monkeypatch):
    monkeypatch.setattr(cores, "_LEAST_PART", 1)
    for seed in range(8, 300, 30):
        hard, soft, total = [], [], 0
        for part, (pairs, costs, least) in enumerate(map(problem, range(seed, seed + 40, 10))):
            hard += [[x - 20 * part for x in pair] for pair in pairs]
            soft += [(weight, (v + 20 * part,)) for weight, (v,) in costs]
            total += least
        bounds = alone(loop._cores, formula_of(hard, soft))
        assert (bounds.value(bounds.lower), bounds.have_met, bounds.is_split) == (total, True, True)


@pytest.mark.parametrize("search", [loop._below_threshold, loop._descent])
def test_a_bound_on_thresholds_is_a_unit(search):
    """A cycle of seven takes three colours, and each colour above the first costs 2."""
    colours = [range(first, first + 6) for first in range(1, 43, 6)]
    above = range(43, 48)
    hard = [list(each) for each in colours] + [[-v - 1, v] for v in above[:-1]]
    hard += [[-x, v] for each in colours for x, v in zip(each[1:], above, strict=True)]
    hard += [[-a, -b] for i in range(7) for a, b in zip(colours[i], colours[i - 1], strict=True)]
    bounds = alone(search, formula_of(hard, [(2, (-v,)) for v in above]), 100)
    assert (bounds.too_dear(2), bounds.too_dear(6), bounds.value(bounds.upper)) == ([44], [], 4)


def test_a_target_ends_the_run_and_the_falsified_clauses_are_listed(cli, tmp_path):
    holes = range(1, 12)
    soft = [(1, tuple(11 * pigeon + hole for hole in holes)) for pigeon in range(12)]
    hard = [clause for hole in holes for clause in exclusive(range(hole, 133, 11))]
    result = symssc.minimize(formula_of(hard, soft), target=1, engine="cdcl", timeout=60)
    assert (result.objective, result.optimal, len(result.falsified)) == (1, False, 1)
    assert set(result.falsified[0]).isdisjoint(result.model)
    (tmp_path / "f.wcnf").write_text("h 1 2 0\n3 -1 0\n2 -2 0\n")
    assert json.loads(cli("f.wcnf", "--json").stdout)["falsified"] == [[-2]]
