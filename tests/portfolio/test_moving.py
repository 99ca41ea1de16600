"""Strategies that go on in a fork."""

import os
import signal

import pytest
from formulas import decided

from symssc._portfolio import strategies, table, tuning
from symssc._portfolio.table import AUTO
from symssc._scheduling import apart, turns
from symssc.generators import generate


@pytest.fixture
def moves(monkeypatch, tmp_path):
    """Every strategy that can move does so at once. Returns how many have."""
    serve, log = apart._serve, tmp_path / "moves"

    def logged(*arguments):
        with log.open("a") as file:
            file.write("x")
        serve(*arguments)

    monkeypatch.setattr(apart, "_serve", logged)
    monkeypatch.setattr(tuning, "FORK_WORK", 0)
    monkeypatch.setattr(tuning, "FORK_PASSES", 0)
    monkeypatch.setattr(turns, "_ROUND_SECONDS", 0)
    return lambda: len(log.read_text())


def only(monkeypatch, *searches):
    rows = [row for row in AUTO if row.search in (strategies.simplify, *searches)]
    monkeypatch.setattr(table, "AUTO", rows)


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
    monkeypatch.setattr(apart, "reply", lambda *_: os.kill(os.getpid(), signal.SIGKILL))
    assert decided(generate("mchess", 6), tmp_path, jobs=2).engine == "counting"
    assert moves() == 1
