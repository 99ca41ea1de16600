"""Each strategy alone, against truth tables. A new one is tested without a word here."""

import io
import os
from collections import Counter

import pytest
from planted import problem

import symssc
from symssc._backends.run import running
from symssc._encodings.xors import without_xors
from symssc._portfolio import strategies
from symssc._portfolio import table as rows
from symssc._portfolio.confirmation import confirmed
from symssc._portfolio.facts import Facts, Stage
from symssc._portfolio.table import AUTO, BRANCH
from symssc._proofs.answer import Answer, Trusted
from symssc._proofs.steps import Writer
from symssc._terms.formula import as_formula
from symssc._terms.options import Options
from symssc._terms.work import MILLISECOND, finish, limited

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "1000"))
# A strategy is tried until it has given this many answers, on at most this many problems.
ANSWERS, PROBLEMS = ROUNDS // 25, max(ROUNDS // 2, 500)
CALLERS = (strategies.kissat, strategies.second_kissat, strategies.lex_leaders)  # of Kissat
BUDGET = 300 * MILLISECOND
# For conditions that the runs here never meet.
STAND_INS = {rows.long_rows: rows.new_and_symmetric}
STAND_INS |= dict.fromkeys([rows.split_rows, rows.split_other], rows.distributed)
STAND_INS |= dict.fromkeys([rows.modelled, rows.sparse, rows.spoilt_rows], rows.whole)

ROWS = [(row, AUTO) for row in AUTO] + [(row, BRANCH) for row in BRANCH if row not in AUTO]
NAMES = [f"{row.name}, {row.when.__name__}, {row.on.name}" for row, _ in ROWS]


def applies(row, facts):
    return facts.stage in row.on and STAND_INS.get(row.when, row.when)(facts)


def formulas_for(row, table, facts):
    """Those that the table derives from this one, and that the strategy applies to."""
    if applies(row, facts):
        yield facts
    if facts.stage.value >= max(stage.value for stage in row.on & ~Stage.PART):
        return
    for other in table:
        derives = other.search.__annotations__["return"] == "Task[Outcome]"
        derives &= other.search is not strategies.symmetric_part  # which has tests of its own
        if derives and other is not row and applies(other, facts):
            outcome = finish(limited(other.search(facts), BUDGET))
            if isinstance(outcome, Facts):
                yield from formulas_for(row, table, outcome)


def answer_of(row, facts):
    """Where the strategy only derives a formula, Kissat finishes that."""
    outcome = finish(limited(row.search(facts), BUDGET))
    if isinstance(outcome, Facts):
        facts, outcome = outcome, finish(strategies.kissat(outcome))
    return outcome and finish(facts.lifted(outcome))


def answers(row, table, seed):
    formula = as_formula(problem(seed)[0])
    is_wanted = seed % 7 == 3 or "dsr" in row.when.__name__
    is_plain = is_wanted and not formula._linear and not formula._xors
    options = Options(proof=True, proof_format="dsr" if is_plain else "ssc", seed=seed)
    with running(formula, options._replace(jobs=1 + seed % 3), lambda *_: None) as run:
        for facts in formulas_for(
            row, table, Facts(run, rows.Table(table), Stage.INPUT, without_xors(formula))
        ):
            if answer := answer_of(row, facts):
                yield answer, run


@pytest.mark.parametrize(("row", "table"), ROWS, ids=NAMES)
def test_a_strategy_alone_agrees_with_brute_force(row, table):
    given = Counter()
    for seed in range(PROBLEMS):
        satisfiable = problem(seed)[1]
        for answer, run in answers(row, table, seed):
            assert (answer.model is not None) == satisfiable, seed
            steps, proof = confirmed(answer, run).proof, io.StringIO()
            if not satisfiable:
                writer = Writer(run.numbering, proof.write)
                writer.certificate(run.formula, steps, run.options.plain_dsr)
                assert symssc.check(run.formula, io.StringIO(proof.getvalue())), seed
            given[satisfiable] += 1
        if given.total() >= ANSWERS:
            break
    assert given.total() >= ANSWERS // 4


def test_the_steps_hold_where_there_is_a_model_too(monkeypatch):
    """An unsound step seldom loses every model. But if Kissat denies them all, it is checked."""

    def denying(cnf, run, options):
        yield 0
        return Answer("cdcl", trusted=Trusted("", cnf, None))

    monkeypatch.setattr("symssc._search.cdcl.cdcl", denying)
    checked = 0
    for seed in filter(lambda seed: problem(seed)[1], range(PROBLEMS // 4)):
        for row in (row for row in AUTO if row.search in CALLERS):
            for answer, run in answers(row, AUTO, seed):
                checked += bool(answer.steps and confirmed(answer, run).is_confirmed)
    assert checked > PROBLEMS // 10
