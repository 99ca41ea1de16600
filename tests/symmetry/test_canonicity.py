"""The structure of a group, and the canonicity propagator alone, on planted groups."""

import io
from contextlib import contextmanager
from itertools import combinations, product
from random import Random

import pytest
from distributed import LocalCluster
from formulas import dimacs, shuffled
from groups import GROUPS
from planted import closed_under, models_of
from veripb_rules import Checker

import symssc
from symssc._backends.run import running
from symssc._encodings.xors import without_xors
from symssc._export.conversion import convert
from symssc._kernel import Cadical, Canonicity, Cnf, LongClauses, verified_group
from symssc._portfolio.confirmation import confirmed
from symssc._portfolio.facts import Facts, Stage
from symssc._portfolio.table import AUTO, Table
from symssc._proofs.steps import Writer
from symssc._search import cube_and_conquer, cube_task
from symssc._search.canonicity import canonical_search
from symssc._symmetry.breaking.leaders import structured_leaders
from symssc._symmetry.structure import Structure, by_chain, by_factors
from symssc._terms.formula import as_formula, pack
from symssc._terms.options import Options
from symssc._terms.permutations import packed
from symssc._terms.systems import joined
from symssc._terms.work import finish
from symssc.generators import generate


@contextmanager
def facts_of(statements, **options):
    formula = as_formula(statements)
    with running(formula, Options(proof=True, **options), lambda *_: None) as run:
        yield Facts(run, Table(AUTO), Stage.INPUT, without_xors(formula))


def structure_of(statements):
    with facts_of(statements) as facts:
        return finish(facts.structure())


def certificate(answer, run):
    text = io.StringIO()
    Writer(run.numbering, text.write).certificate(run.formula, confirmed(answer, run).proof, False)
    return text.getvalue()


@pytest.mark.parametrize("name", GROUPS)
def test_the_factors_of_a_group(name):
    (variables, generators), sizes = GROUPS[name]
    cnf = Cnf(variables, b"")
    found = finish(by_factors(cnf, verified_group(cnf, list(map(packed, generators)))))
    assert [len(star) + 1 for star in (found.stars if found else [])] == sizes


@pytest.mark.parametrize("name", GROUPS)
def test_the_propagator_alone_agrees_with_brute_force(name, monkeypatch):
    monkeypatch.setattr("symssc._symmetry.breaking.canonical._POSITIONS", 1)  # leaves it more to do
    verdicts = set()
    for seed in range(12):
        statements = closed_under(Random(seed), *GROUPS[name][0], wanted=seed % 3 and 50, most=300)
        with facts_of(statements) as facts:
            order, group = finish(by_chain(joined(facts.system), seed))
            structure = finish(facts.structure()) or Structure(order, [], [], group.generators())
            if not structure.order:
                continue
            structure = (seed % 2 and structure.opposite()) or structure
            broken, _, _, *rest = finish(structured_leaders(facts.here, facts.run, structure))
            answer = facts.reduction.lift(finish(canonical_search(broken, *rest, facts.run)))
            assert (answer.model is not None) == bool(models_of(statements)), seed
            text = certificate(answer, facts.run)
            assert answer.model or symssc.check(statements, io.StringIO(text)), seed
            verdicts.add(answer.model is None)
    assert verdicts


def test_a_shuffled_graph_has_its_rows():
    clauses = shuffled(Random(1), generate("ramsey", 3, 4, 8))
    structure = structure_of(clauses)
    assert (len(structure.stars[0]), structure.involved, len(structure.order)) == (7, 2, 28)
    triangles = [{-x for x in clause} for clause in clauses if len(clause) == 3]
    assert {*structure.order[:2], structure.order[7]} in triangles


def test_gates_are_helpers():
    edges = {pair: i for i, pair in enumerate(combinations(range(6), 2), 1)}
    sides = [
        [edges[pair] for pair in combinations(three, 2)] for three in combinations(range(6), 3)
    ]
    clauses = [list(range(16, 36))]
    for gate, inputs in enumerate(sides, 16):
        clauses += [[gate, *(-x for x in inputs)], *([-gate, x] for x in inputs)]
    structure = structure_of(clauses)
    assert sorted(map(abs, structure.order)) == list(range(1, 16))
    assert structure.helpers == list(range(16, 36))


def test_a_ramsey_number_with_its_certificate(tmp_path):
    formula, proof = generate("ramsey", 3, 6, 18), tmp_path / "proof"
    result = symssc.solve(formula, proof=proof, timeout=20)
    assert (result.status, result.engine) == ("UNSAT", "branch")
    assert result.proof_statistics["canonicity_clauses"] > 100
    assert symssc.check(formula, proof)
    assert symssc.solve(generate("ramsey", 3, 6, 17), timeout=20).status == "SAT"


def test_words_in_veripb(monkeypatch):
    monkeypatch.setattr("symssc._symmetry.breaking.canonical._POSITIONS", 1)
    clauses = list(generate("ramsey", 3, 4, 9))
    with facts_of(clauses) as facts:
        broken, _, _, *rest = finish(facts.leaders())
        text = certificate(finish(canonical_search(broken, *rest, facts.run)), facts.run)
    assert text.count("\nm ") > 3
    pieces = []
    convert(as_formula(clauses), io.StringIO(text), pieces.append, "3.0")
    assert Checker(dimacs(clauses), "".join(pieces)).is_refuted


@pytest.mark.parametrize("place", ["one process", "workers", "dask"])
def test_cubes_share_the_order_and_give_one_certificate(place, monkeypatch):
    monkeypatch.setattr(cube_and_conquer, "_CONFLICTS_WITHOUT", 30)
    monkeypatch.setattr(cube_task, "_GLANCE", 1)
    monkeypatch.setattr("symssc._scheduling.pool._WORK_BEFORE_WORKERS", 0)
    formula, options = generate("ramsey", 3, 6, 18), {"jobs": 1 + (place == "workers")}
    if place == "dask":
        local = {"host": "127.0.0.1", "dashboard_address": None, "processes": False}
        cluster = LocalCluster(protocol="tcp", n_workers=1, threads_per_worker=2, **local)
        options["scheduler"] = cluster.scheduler_address
    with facts_of(formula, **options) as facts:
        broken, _, _, tester, _ = finish(facts.leaders())
        answer = finish(cube_and_conquer.cubes_cdcl(broken, facts.run, tester))
        text = certificate(answer, facts.run)
    if place == "dask":
        cluster.close()
    assert answer.clusters > 4
    assert "\nm " in text
    assert symssc.check(formula, io.StringIO(text))


@pytest.mark.parametrize("seed", range(3))
def test_long_clauses_that_are_held_back_exclude_the_same_models(seed):
    rng, variables = Random(seed), list(range(1, 16))
    clauses = [
        [rng.choice((v, -v)) for v in rng.sample(variables, rng.choice((12, 12, 13, 15)))]
        for _ in range(15_000)
    ]
    excluded = set()
    for clause in clauses:
        falsifying = {abs(x): [x < 0] for x in clause}
        excluded.update(product(*(falsifying.get(v, (False, True)) for v in variables)))
    cnf, order = Cnf(15, pack(clauses)), rng.sample(variables, 15)
    solver, longs = Cadical(Cnf(0, b""), seed=seed), LongClauses(cnf, order)
    propagator, models = Canonicity(order, [], [], []), []
    propagator.connect(solver, cnf, longs)
    propagator.start_listing(variables, [], 15, False)
    verdict = None
    while verdict is None:
        solver.is_stopped = False
        verdict = solver.solve([], 1000)
        models += [tuple(point[1:]) for point, _ in propagator.take_models()]
    assert longs.work and not verdict
    assert sorted(models) == sorted(set(product((0, 1), repeat=15)) - excluded)
