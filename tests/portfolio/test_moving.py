"""Strategies that go on in a fork."""

import os
import signal

import pytest
from formulas import decided

import symssc
from symssc._backends import kissat
from symssc._portfolio import auto, moving, strategies, tuning
from symssc._portfolio.table import AUTO
from symssc._scheduling import lending
from symssc.generators import generate


@pytest.fixture
def moves(monkeypatch, tmp_path):
    """Every strategy that can move does so at once. Returns how many have."""
    serve, log = moving._serve, tmp_path / "moves"

    def logged(*arguments):
        with log.open("a") as file:
            file.write("x")
        serve(*arguments)

    monkeypatch.setattr(moving, "_serve", logged)
    monkeypatch.setattr(tuning, "FORK_WORK", 0)
    monkeypatch.setattr(tuning, "FORK_PASSES", 0)
    monkeypatch.setattr(lending, "_ROUND_SECONDS", 0)
    return lambda: len(log.read_text())


def only(monkeypatch, *searches):
    rows = [row for row in AUTO if row.search in (strategies.simplify, *searches)]
    monkeypatch.setattr(auto, "AUTO", rows)


@pytest.mark.parametrize(
    ("search", "formula", "engine"),
    [
        (strategies.cutting_planes, generate("mchess", 6), "counting"),
        (strategies.xor_reasoning, generate("tseitin", 40, 4), "branch"),
        (strategies.clause_weighting, generate("latin", 6), "local-search"),
    ],
)
def test_an_answer_comes_back_with_its_certificate(
    search, formula, engine, moves, monkeypatch, tmp_path
):
    only(monkeypatch, search)
    result = decided(formula, tmp_path, jobs=2)
    assert (result.engine, result.checked, result.warnings, moves()) == (engine, True, (), 1)


def test_a_lost_fork_loses_nothing(moves, monkeypatch, tmp_path):
    only(monkeypatch, strategies.cutting_planes)
    monkeypatch.setattr(moving, "reply", lambda *_: os.kill(os.getpid(), signal.SIGKILL))
    assert decided(generate("mchess", 6), tmp_path, jobs=2).engine == "counting"
    assert moves() == 1


def test_a_fork_does_not_keep_kissat_waiting_for_clauses(moves, monkeypatch):
    only(monkeypatch, strategies.clause_weighting, strategies.second_kissat)
    monkeypatch.setattr(kissat, "_CLAUSES_A_WRITE", 1)
    monkeypatch.setattr(kissat, "_LOADING_WORK", 10**5)
    monkeypatch.setattr(
        auto, "AUTO", [r._replace(start=r.start._replace(milliseconds=0)) for r in auto.AUTO]
    )
    assert symssc.solve(generate("ph", 7, 6), jobs=2, timeout=60).engine == "cdcl"
    assert moves() == 1
