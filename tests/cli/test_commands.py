"""The commands, as users run them."""

import csv
import json
import lzma
import math
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest
from formulas import dimacs
from pysat.card import CardEnc, EncType

import symssc
from symssc.generators import generate


@pytest.fixture
def files(cli):
    Path("sat.cnf").write_text("p cnf 4 2\n1 0\n-1 -2 0\n")
    Path("unsat.cnf").write_text(dimacs(generate("ph", 4, 3)))


def svg_text(path):
    return " ".join(ElementTree.parse(path).getroot().itertext())


def test_ph_reports_its_clusters(cli):
    done = cli("ph", 8, 7)
    assert (done.returncode, done.stderr) == (0, "")
    for fact in ("15 clusters", "203,212,800", "3,006,445 points", "certificate was checked"):
        assert fact in done.stdout


def test_ph_abridges_a_long_report(cli):
    text = cli("ph", 30, 29).stdout
    assert "59 clusters" in text
    assert "47 clusters not shown" in text


@pytest.mark.parametrize(("n", "m"), [(0, 0), (0, 3), (1, 0), (3, 3), (2, 5)])
def test_ph_at_any_size(cli, n, m):
    text = cli("ph", n, m).stdout
    assert text.endswith("s SATISFIABLE\n" if n <= m else "s UNSATISFIABLE\n")
    holes = {line.split()[-1] for line in text.splitlines() if "sits in hole" in line}
    assert len(holes) == (n if n <= m else 0)


def test_solve_speaks_the_competitions_format(cli, files):
    done = cli("sat.cnf")
    lines = done.stdout.splitlines()
    values = [int(word) for line in lines if line[0] == "v" for word in line.split()[1:]]
    assert (done.returncode, done.stderr) == (10, "")
    assert [line for line in lines if line[:2] not in ("c ", "v ")] == ["s SATISFIABLE"]
    assert values[:2] == [1, -2]
    assert list(map(abs, values)) == [1, 2, 3, 4, 0]
    done = cli("solve", "unsat.cnf", "--quiet")
    assert (done.returncode, done.stdout) == (20, "s UNSATISFIABLE\n")


def test_compressed_standard_input(cli, files):
    data = lzma.compress(Path("unsat.cnf").read_bytes())
    assert cli("solve", "-", input=data, text=False).returncode == 20


def test_json(cli, files):
    done = cli("solve", "unsat.cnf", "--json", "--engine", "orbits", "--start", "zero", "--trace")
    expected = {"status": "UNSAT", "engine": "orbits", "clusters": 7, "model": None}
    assert done.returncode == 20
    assert json.loads(done.stdout).items() >= (expected | {"group_order": "144"}).items()
    assert json.loads(cli("sat.cnf", "--json").stdout)["model"][:2] == [1, -2]


def test_check_exits_0_only_for_a_valid_certificate(cli, files):
    cli("solve", "unsat.cnf", "--proof", "proof")
    done = cli("check", "unsat.cnf", "proof", "--quiet")
    assert (done.returncode, done.stdout) == (0, "s VERIFIED\n")
    for arguments in (["sat.cnf", "proof"], ["unsat.cnf", "absent"], ["unsat.cnf", "unsat.cnf"]):
        done = cli("check", *arguments)
        assert (done.returncode, len(done.stderr.splitlines())) == (1, 1)
        assert "VERIFIED" not in done.stdout


def test_symmetry(cli, files):
    group = json.loads(cli("symmetry", "unsat.cnf", "--json").stdout)
    assert (group["group_order"], group["exact"]) == ("144", True)
    assert group["orbits"] == [list(range(1, 13))]
    assert group["generators"]
    assert "144" in cli("symmetry", "unsat.cnf").stdout


def test_symmetry_behind_encodings(cli):
    jobs = [list(range(3 * job + 1, 3 * job + 4)) for job in range(7)]
    workers = list(map(list, zip(*jobs, strict=True)))
    clauses, top = list(jobs), 21
    for worker in workers:
        counter = CardEnc.atmost(worker, 2, top_id=top, encoding=EncType.seqcounter)
        clauses, top = clauses + counter.clauses, counter.nv
    Path("f.cnf").write_text(dimacs(clauses))
    group = json.loads(cli("symmetry", "f.cnf", "--constraints", "--json").stdout)
    found = sorted((c["literals"], c["relation"], c["bound"]) for c in group["constraints"])
    assert found == [(worker, "<=", 2) for worker in workers]
    assert (group["group_order"], group["orbits"]) == (str(5040 * 6), [list(range(1, 22))])
    text = cli("symmetry", "-", "--constraints", input="2 x1 1 x3 1 x4 1 x5 = 2 ;").stdout
    assert "  w 2*1 1*3 1*4 1*5 = 2\nGroup order: 6 " in text


def test_symmetry_gives_a_lower_bound_when_time_is_up(cli):
    Path("f.cnf").write_text(dimacs(generate("ph", 30, 29)))
    group = json.loads(cli("symmetry", "f.cnf", "--json", "--timeout", 1e-9).stdout)
    whole = math.factorial(30) * math.factorial(29)
    assert whole % int(group["group_order"]) == 0
    assert not group["exact"] or int(group["group_order"]) == whole


def test_an_order_of_over_4300_digits_is_printed(cli):
    Path("f.cnf").write_text(dimacs([range(1, 1701)]))
    assert len(json.loads(cli("symmetry", "f.cnf", "--json").stdout)["group_order"]) > 4300


@pytest.mark.parametrize(
    ("arguments", "status", "cause"),
    [
        (["absent.cnf"], 1, "absent.cnf: no such file"),
        (["solve", "."], 1, "is a directory"),
        (["solve", "new\nline"], 1, r"new\nline"),
        (["solve"], 2, "FILE"),
        (["sovle", "sat.cnf"], 1, "sovle: no such file or command"),
        (["sat.cnf", "proof", "--proof", "other"], 2, "second file"),
        (["sat.cnf", "--proof", "-", "--draw", "-"], 2, "another output"),
        (["sat.cnf", "--checkpoint", "-"], 2, "standard output"),
        (["sat.cnf", "--engine", "best"], 2, "best"),
        (["sat.cnf", "--timeout", "-1"], 2, "timeout"),
        (["sat.cnf", "--memory-limit", "lots"], 2, "500M"),
        (["sat.cnf", "--draw", "x.jpg"], 2, ".png or .svg"),
        (["ph", "3", "x"], 2, "whole number"),
        (["compare", "ph", "9..3"], 2, "range"),
    ],
)
def test_a_mistake_gets_one_line(cli, files, arguments, status, cause):
    done = cli(*arguments, stdin=subprocess.DEVNULL)
    assert (done.returncode, done.stdout, len(done.stderr.splitlines())) == (status, "", 1)
    assert cause in done.stderr


def test_version(cli):
    assert cli("--version").stdout == f"symssc {symssc.__version__}\n"


def test_a_small_file_imports_no_heavy_library(cli, files, monkeypatch):
    monkeypatch.setenv("PYTHONPROFILEIMPORTTIME", "1")
    imported = cli("unsat.cnf", "-q", "--timeout", 60).stderr
    assert "symssc._kernel" in imported
    assert not [
        name
        for name in ("argparse", "sympy", "numpy", "matplotlib", "distributed")
        if name in imported
    ]


def test_compare(cli):
    done = cli("compare", "ph", "3..5", "--csv", "c.csv", "--plot", "c.svg", "--timeout", 60)
    assert (done.returncode, len(done.stdout.splitlines())) == (0, 5)
    rows = list(csv.DictReader(Path("c.csv").read_text().splitlines()))
    assert [(r["size"], r["clusters"]) for r in rows] == [("3", "5"), ("4", "7"), ("5", "9")]
    steps = [int(row["resolution_steps"]) for row in rows]
    assert 0 < 2 * steps[0] < steps[1] < steps[2] / 2
    assert all(0 < int(row["conflicts"]) < int(row["resolution_steps"]) for row in rows)
    assert "log scale" in svg_text("c.svg")


def test_the_last_conflict_counts_once(cli):
    """In a triangle, two steps derive a unit, and three more refute it."""
    (row,) = json.loads(cli("compare", "parity", "1", "--json").stdout)["rows"]
    assert row["resolution_steps"] == 5


def test_compare_marks_what_ran_out(cli):
    (row,) = json.loads(cli("compare", "ph", "14", "--json", "--timeout", 0.2).stdout)["rows"]
    assert row["resolution_steps"] == row["conflicts"] == row["points_engine"] == "timeout"


def test_names_stay_text(cli):
    name = "=$x^$<b>&.cnf"
    Path(name).write_text(dimacs(generate("ph", 3, 2)))
    assert cli("compare", name, "--csv", "c.csv", "--plot", "c.svg").returncode == 0
    assert Path("c.csv").read_text().splitlines()[1].startswith(f"'{name},")
    assert name in svg_text("c.svg")
    assert cli("solve", name, "--draw", "d.svg").returncode == 20
    assert name in svg_text("d.svg")


def test_drawings(cli):
    cli("ph", 3, 2, "--draw", "small.png")
    assert Path("small.png").read_bytes().startswith(b"\x89PNG")
    cli("ph", 20, 19, "--draw", "large.svg")
    assert "39 clusters, abridged" in svg_text("large.svg")
