"""What the strategies do together."""

import re
from pathlib import Path

from formulas import jobs_on_workers, satisfies

import symssc
from symssc._portfolio import strategies, table
from symssc._portfolio.table import AUTO
from symssc._symmetry.breaking import fixing


def only(monkeypatch, *names):
    rows = [row for row in AUTO if row.search in [getattr(strategies, name) for name in names]]
    monkeypatch.setattr(table, "AUTO", rows)


def test_a_model_of_recovered_constraints_is_extended(monkeypatch):
    only(monkeypatch, "find_encodings", "recover", "clause_weighting")
    clauses = jobs_on_workers(12, 4, 3)
    result = symssc.solve(clauses)
    assert result.engine == "local-search"
    assert satisfies(result.model, clauses)


def test_a_strategy_that_fails_costs_only_a_warning(monkeypatch):
    monkeypatch.setattr(fixing, "simplified", None)
    result = symssc.solve(jobs_on_workers(5, 2, 2))
    assert (result.status, result.engine) == ("UNSAT", "cdcl")
    assert result.warnings[0].startswith("internal error in simplify on the input formula")


def test_the_manual_mirrors_the_table():
    page = (Path(__file__).parents[2] / "docs" / "engines.md").read_text()
    listed = re.findall(r"^\| ([a-z ]+) \|.*\| ([\d.]+) \| (\S+) \|$", page, re.MULTILINE)
    rows = [
        (row.name, f"{row.share:g}", f"{row.patience:g}".replace("inf", "none")) for row in AUTO
    ]
    assert listed == rows
