"""The paper's method on a file whose encodings hide its symmetry."""

import json

import pytest
from formulas import dimacs, jobs_on_workers

import symssc
from symssc._api import orbits

NOTE = "the clusters are those of the recovered constraints"


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(orbits, "_DIRECT_WORK", 0)


def test_orbits_and_their_trace(impatient, tmp_path):
    clauses, lines = jobs_on_workers(16, 5, 3), []
    result = symssc.solve(clauses, engine="orbits", trace=lines.append, proof=tmp_path / "proof")
    assert (result.status, result.clusters, result.recovered) == ("UNSAT", 2, True)
    assert lines[:2] == [NOTE, "initialize:"]
    assert symssc.check(clauses, tmp_path / "proof")


def test_a_model_is_one_of_the_file(impatient):
    result = symssc.solve(jobs_on_workers(15, 5, 3), engine="orbits")
    assert (result.status, result.recovered) == ("SAT", True)


def test_a_file_that_is_quick_keeps_its_own_clusters():
    lines = []
    result = symssc.solve(jobs_on_workers(3, 1, 2), engine="orbits", trace=lines.append)
    assert (result.status, result.recovered) == ("UNSAT", False)
    assert lines.count("initialize:") == 1


def test_the_commands_say_so(cli, tmp_path):
    (tmp_path / "jobs.cnf").write_text(dimacs(jobs_on_workers(16, 5, 3)))
    drawn = cli("solve", "jobs.cnf", "--draw", "jobs.svg")
    assert "c clusters: 2\nc found on: the recovered constraints\n" in drawn.stdout
    assert (tmp_path / "jobs.svg").stat().st_size > 1000
    (row,) = json.loads(cli("compare", "jobs.cnf", "--json", "--timeout", 6).stdout)["rows"]
    assert (row["status"], row["searched_clusters"], row["recovered"]) == ("UNSAT", 2, 1)
