"""Unsound steps are planted in the strategies, and none of them reaches the user."""

import json
from itertools import combinations
from pathlib import Path
from random import Random

import pytest
from formulas import complete_graph, dimacs, pysat, satisfies, shuffled, sinkless

import symssc
from symssc._api.simplify import simplified
from symssc._encodings import clauses as encoding
from symssc._kernel import Cnf, Propagator
from symssc._portfolio import strategies, table
from symssc._portfolio.table import AUTO, after, ahead
from symssc._proofs.answer import Answer
from symssc._proofs.steps import derived, negated
from symssc._search import cube_task
from symssc._stable_sets import points
from symssc._symmetry.breaking import fixing as symmetric
from symssc._symmetry.breaking.leaders import Leaders
from symssc._terms.formula import as_formula, clauses_of, pack
from symssc._terms.linear import Linear
from symssc._terms.options import Options
from symssc.generators import generate

SINKLESS = sinkless(complete_graph(5))


@pytest.fixture(params=["with its steps", "with no step"])
def unsound(request, monkeypatch):
    """Every clause is made a single choice, blocked or not, and lex leaders go first."""

    def single_choices(reduction, room):
        cnf, choices = reduction.cnf, list(clauses_of(reduction.cnf))
        pairs = [pair for choice in choices for pair in combinations(negated(choice), 2)]
        steps = [derived(*pairs)] * (request.param == "with its steps")
        return reduction.then(cnf.extended(cnf.variables, pack(pairs), []), steps)

    monkeypatch.setattr("symssc._symmetry.breaking.leaders._with_single_choices", single_choices)
    starts = {strategies.simplify: ahead(9), strategies.lex_leaders: ahead(999)}
    starts[strategies.kissat] = after(999)
    rows = [row._replace(start=starts[row.search]) for row in AUTO if row.search in starts]
    monkeypatch.setattr("symssc._portfolio.table.AUTO", rows)


@pytest.mark.parametrize(
    "options", [{}, {"jobs": 2}, {"proof": "proof"}, {"core": True}, {"checkpoint": "state"}]
)
def test_auto_drops_the_strategy_and_goes_on(unsound, options, cli):
    result = symssc.solve(SINKLESS, **options)
    assert satisfies(result.model, SINKLESS)
    (warning,) = result.warnings
    assert warning.startswith("internal error in lex leaders on the simplified formula")
    assert "the checker rejects" in warning


def test_without_the_check_the_fault_gets_through(unsound):
    result = symssc.solve(SINKLESS, check=False)
    assert (result.status, result.checked) == ("UNSAT", False)


def test_a_forced_engine_gives_an_error(unsound):
    with pytest.raises(symssc.SymsscError, match="internal error: the checker rejects"):
        symssc.solve(SINKLESS, engine="branch")


def test_a_count_is_not_0(unsound, monkeypatch):
    monkeypatch.setattr("symssc._model_counting.questions._FIRST_MODEL_BUDGET", 0)
    result = symssc.count(SINKLESS)
    assert (result.count, len(result.warnings)) == (704, 1)


def test_simplify_leaves_the_formula_as_it_is(unsound):
    heard = []
    output = simplified(as_formula(SINKLESS), Options(), lambda *event: heard.append(event))
    assert output.clauses == SINKLESS
    assert [kind for kind, _ in heard].count("warning") == 1


def test_simplify_drops_no_clause(monkeypatch):
    def forgetful(reduction, run, room):
        yield 0
        return Leaders(reduction.then(Cnf(10, pack(SINKLESS[1:])), []), [])

    monkeypatch.setattr("symssc._api.simplify.strong_lex_leaders", forgetful)
    assert simplified(as_formula(SINKLESS), Options(), lambda *_: None).clauses == SINKLESS


def test_a_wrong_encoding_is_caught(monkeypatch):
    real = encoding.encode
    monkeypatch.setattr(
        encoding, "encode", lambda c, *rest: real(c._replace(bound=c.bound + 1), *rest)
    )
    problem = [symssc.AtLeast(range(1, 21), 10), symssc.AtMost(range(1, 22), 10)]
    with pytest.raises(symssc.SymsscError, match="internal error"):
        symssc.solve(problem, engine="cdcl")
    assert symssc.solve(problem).satisfiable


def test_a_set_that_is_not_stable_is_caught(monkeypatch):
    monkeypatch.setattr(points.Clustering, "stabiliser", lambda *_: ([], []))
    with pytest.raises(symssc.SymsscError, match="is not covered"):
        symssc.solve([[1, 2]], engine="points", start="zero")


def test_a_step_that_cannot_be_written_is_caught(monkeypatch):
    answer = Answer("counting", steps=[lambda writer: writer.linear.number(Linear((), (), 1))])
    monkeypatch.setattr(symmetric, "simplified", lambda *_, **__: answer)
    result = symssc.solve(SINKLESS)
    assert result.satisfiable
    assert "a step cannot be written" in result.warnings[0]


def test_a_wrong_model_is_dropped_too(monkeypatch):
    monkeypatch.setattr(symmetric, "simplified", lambda *_, **__: Answer("propagation", bytes(11)))
    result = symssc.solve(SINKLESS)
    assert satisfies(result.model, SINKLESS)
    assert "fails the input" in result.warnings[0]


def test_when_every_strategy_has_failed_there_is_no_answer(unsound, monkeypatch):
    rows = [row for row in table.AUTO if row.search is not strategies.kissat]
    monkeypatch.setattr("symssc._portfolio.table.AUTO", rows)
    with pytest.raises(symssc.SymsscError, match="every strategy has failed"):
        symssc.solve(SINKLESS)


@pytest.mark.parametrize("jobs", [1, 2])
def test_the_formula_under_a_cube_must_follow(jobs, monkeypatch):
    monkeypatch.setattr("symssc._scheduling.pool._WORK_BEFORE_WORKERS", -1)
    monkeypatch.setattr(
        cube_task, "Propagator", lambda cnf: Propagator(cnf.extended(10, pack([[1], [-1]]), []))
    )
    with pytest.raises(symssc.SymsscError, match="under a cube does not follow"):
        symssc.solve(SINKLESS, engine="cubes-cdcl", jobs=jobs)


@pytest.mark.parametrize(
    ("first", "proof", "checked"), [(True, None, True), (False, None, False), (False, "p", True)]
)
def test_a_checkpoint_knows_whether_its_cubes_were_checked(first, proof, checked, cli):
    options = {"engine": "cubes-cdcl", "checkpoint": "state", "proof": proof}
    assert symssc.solve(generate("ph", 5, 4), check=first, **options).checked == first
    result = symssc.solve(generate("ph", 5, 4), **options)
    assert (result.status, result.checked) == ("UNSAT", checked)


@pytest.mark.parametrize(
    ("options", "line"),
    [
        (["--engine", "orbits"], "symssc's own steps; trusted: nothing"),
        (["--engine", "cdcl"], "symssc's own steps; trusted: Kissat's search"),
        (["--engine", "cubes-cdcl"], "symssc's own steps; trusted: CaDiCaL's search"),
        (["--no-check"], "nothing, as asked"),
    ],
)
def test_the_output_says_what_was_checked(options, line, cli):
    Path("f").write_text(dimacs(generate("ph", 5, 4)))
    assert f"c checked: {line}\n" in cli("f", *options).stdout
    assert json.loads(cli("f", "--json", *options).stdout)["checked"] is ("own" in line)


def test_the_output_of_other_commands(cli):
    Path("f").write_text(dimacs(generate("ph", 3, 2)))
    assert "c o checked: symssc's own steps" in cli("count", "f").stdout
    assert "c checked: symssc's own steps" in cli("models", "f").stdout
    assert json.loads(cli("count", "f", "--json").stdout)["checked"] is True
    assert json.loads(cli("count", "f", "--json", "--no-check").stdout)["checked"] is False
    assert "was not checked" in cli("ph", 3, 2, "--no-check").stdout


@pytest.mark.parametrize("vertices", range(4, 8))
def test_sinkless_orientations_need_no_rescue(vertices):
    clauses = shuffled(Random(vertices), sinkless(complete_graph(vertices)))
    result = symssc.solve(clauses, engine="branch")
    assert satisfies(result.model, clauses)
    heard = []
    assert pysat(simplified(as_formula(clauses), Options(), lambda k, _: heard.append(k)).clauses)
    assert "warning" not in heard
