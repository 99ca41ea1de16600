"""The symmetric part of a formula with side constraints."""

import io
import json
from itertools import combinations
from random import Random

import cpmpy as cp
import pytest
from formulas import jobs_on_workers, random_clause
from planted import FAMILIES, exclusive, models_of, top_of

import symssc
from symssc import AtLeast, AtMost
from symssc._portfolio import table
from symssc._portfolio.table import AUTO, INPUT, ahead
from symssc._symmetry.part import Parts
from symssc._terms.formula import as_formula, clauses_of
from symssc._terms.work import finish
from symssc.cpmpy import CPM_symssc
from symssc.generators import generate


@pytest.fixture
def only_parts(monkeypatch):
    """Nothing else runs on the whole formula, but for a late Kissat."""
    part = next(row for row in AUTO if row.when is table.dense)
    part = part._replace(when=table.whole, start=ahead(10_000))
    kissat = next(row for row in AUTO if row.name == "kissat")
    kissat = kissat._replace(start=table.after(10_000), trait=None)
    rows = [row._replace(on=row.on & ~INPUT) for row in AUTO]
    monkeypatch.setattr(table, "AUTO", [part, kissat, *rows])


def side_clauses(clauses, width, count, seed):
    random, known = Random(seed), set(map(frozenset, clauses))
    extra = [random_clause(random, top_of(clauses), (width,)) for _ in range(count)]
    return [clause for clause in extra if frozenset(clause) not in known]


@pytest.mark.parametrize("width", [1, 2, 3])
@pytest.mark.parametrize("family", [("ph", 12, 11), ("ramsey", 3, 4, 9), ("latin", 6)], ids=str)
def test_the_strays_are_the_side_clauses(family, width):
    clauses = list(map(list, generate(*family)))
    extra = side_clauses(clauses, width, 5, width)
    group = symssc.symmetry(clauses + extra, part=True)
    assert sorted(map(sorted, group.strays)) == sorted(map(sorted, extra))
    assert group.part.order == symssc.symmetry(clauses).order > group.order


def test_a_symmetric_formula_and_a_random_one_have_no_strays():
    random = Random(0)
    for clauses in generate("ph", 9, 8), [random_clause(random, 60, (3,)) for _ in range(250)]:
        assert symssc.symmetry(clauses, part=True).part is None


def test_sums_can_be_strays_and_be_kept():
    jobs = [range(first, first + 6) for first in range(1, 13 * 6, 6)]
    whole = [*map(list, jobs), *(AtMost(each, 2) for each in zip(*jobs, strict=True))]
    group = symssc.symmetry([*whole, AtLeast([1, 8, 15, 22], 2)], part=True)
    assert [stray.literals for stray in group.strays] == [(1, 8, 15, 22)]


def test_a_needed_stray_is_brought_back():
    """The first two pigeons want one hole, and the last has a wish that does no harm."""
    clauses = [*map(list, generate("ph", 9, 9)), [1], [10], [-81]]
    parts, counts = Parts(as_formula(clauses)._system(), 0), []
    *_, strays = map(finish, parts.searches(None))
    while model := symssc.solve(clauses_of((part := parts.without(strays)).cnf)).model:
        finish(parts.images(bytes([0, *(x > 0 for x in model)]), part.system, strays))
        counts.append(len(strays))
        strays = parts.strays()
        assert len(strays) < counts[-1]
    assert (counts[0], strays) == (3, [len(clauses) - 1])


def test_answers_from_parts_agree_with_brute_force(only_parts):
    partial = set()
    for seed in range(66):
        random = Random(seed)
        statements = FAMILIES[seed % len(FAMILIES)](random)
        statements += [random_clause(random, top_of(statements), (1, 2)) for _ in range(2)]
        result = symssc.solve(statements, proof=(proof := io.StringIO()), seed=seed)
        assert (result.satisfiable, result.warnings) == (bool(models_of(statements)), ()), seed
        assert result.satisfiable or symssc.check(statements, io.StringIO(proof.getvalue()))
        partial |= {result.status} if result.partial else set()
    assert partial == {"SAT", "UNSAT"}


def test_the_core_lies_in_the_part(only_parts):
    clauses = list(map(list, generate("ramsey", 3, 4, 9)))
    result = symssc.solve(clauses + side_clauses(clauses, 2, 6, 0), core=True)
    assert (result.status, result.partial) == ("UNSAT", True)
    assert set(map(frozenset, result.core)) <= set(map(frozenset, clauses))


def test_a_part_is_found_behind_encodings():
    clauses = jobs_on_workers(25, 8, 3)
    extra = [
        [-random.randint(1, 100), -random.randint(101, 200)] for random in map(Random, range(8))
    ]
    assert symssc.solve(clauses + extra, timeout=60).status == "UNSAT"


def test_the_optimum_of_a_part_is_a_bound(only_parts):
    places = [range(first, first + 11) for first in range(1, 133, 11)]
    clauses = [clause for hole in zip(*places, strict=True) for clause in exclusive(hole)]
    clauses += [[*own, 133 + pigeon] for pigeon, own in enumerate(places)]
    clauses += [[-1, -13], [-5, -40], [-77, -100], [-60, -131]]
    result = symssc.minimize(clauses, range(133, 145), proof=(proof := io.StringIO()), timeout=60)
    verdict = symssc.check(clauses, io.StringIO(proof.getvalue()), objective=range(133, 145))
    assert result.objective == verdict.objective == 1


def test_a_model_of_the_part_is_sorted_to_fit_a_users_symmetry_breaking(only_parts):
    x = cp.boolvar(shape=(7, 7))
    rules = [cp.sum(line) == 3 for line in [*x, *x.T]]
    rules += [cp.sum(a * b) == 1 for a, b in combinations(x, 2)]
    order = [cp.LexChainLessEq(x), cp.LexChainLessEq(x.T)]
    solver = CPM_symssc(cp.Model(rules, order))
    assert solver.solve(cp_sat=False)
    assert solver.result.partial
    assert list(map(id, solver.strays())) == list(map(id, order))


def test_the_command_lists_the_strays(cli, tmp_path):
    text = cli("gen", "ph", 9, 8).stdout.replace(" 297\n", " 299\n") + "-1 -10 0\n-20 -70 0\n"
    (tmp_path / "f.cnf").write_text(text)
    shown = cli("symmetry", "f.cnf").stdout
    assert "larger group: 2\n  -1 -10 0\n  -20 -70 0\n" in shown
    assert "Structure without them: S9 × S8" in shown
    part = json.loads(cli("symmetry", "f.cnf", "--json").stdout)["part"]
    assert [stray["literals"] for stray in part["strays"]] == [[-1, -10], [-20, -70]]


def test_a_tautology_makes_no_part():
    system = as_formula([*generate("ramsey", 3, 4, 9), [5, -5]])._system()
    assert not finish(Parts(system, 0).gains([len(system.cnf) - 1]))


def lex_chain(these, those, first):
    clauses, unless = [], []
    for helper, (x, y) in enumerate(zip(these, those, strict=True), first):
        clauses += [[*unless, -x, y], [*unless, -x, helper], [*unless, y, helper]]
        unless = [-helper]
    return clauses


def test_lex_leader_chains_are_strays(only_parts):
    clauses = list(map(list, generate("ph", 13, 12)))
    rows = [range(first, first + 12) for first in range(1, 157, 12)]
    extra = [c for i in range(0, 12, 2) for c in lex_chain(rows[i], rows[i + 1], 157 + 6 * i)]
    group = symssc.symmetry(clauses + extra, part=True)
    assert sorted(map(sorted, group.strays)) == sorted(map(sorted, extra))
    assert symssc.solve(clauses + extra).partial


def test_a_counter_is_no_chain():
    assert not Parts(as_formula(jobs_on_workers(25, 8, 3))._system(), 0)._near.chains()


def test_short_clauses_show_the_part_of_a_large_formula():
    clauses = list(map(list, generate("ramsey", 3, 6, 18)))
    extra = [[1, -40, 77], [-5, 9, 120], [3, 50, -99], [7, -8], [30, 60, 90, 150]]
    result = symssc.solve(clauses + extra, proof=(proof := io.StringIO()), timeout=60)
    assert (result.status, result.partial) == ("UNSAT", True)
    assert symssc.check(clauses + extra, io.StringIO(proof.getvalue()))
