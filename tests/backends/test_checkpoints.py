"""Stored checkpoints still resume. The files never change."""

import json
import shutil
from pathlib import Path
from random import Random

import pytest

import symssc
from symssc._api.run import search
from symssc._kernel import retune
from symssc._portfolio import splitting, table
from symssc._symmetry import detection
from symssc._symmetry.breaking import lex_leader
from symssc._terms.formula import as_formula
from symssc._terms.options import Options
from symssc.generators import generate

STORED = Path(__file__).parents[1] / "checkpoints"


def colouring(folder, vertices, adjacent, colours):
    edges = [(a, b) for a in range(vertices) for b in range(a) if adjacent(a, b)]
    lines = "".join(f"e {a + 1} {b + 1}\n" for a, b in edges)
    (folder / "graph").write_text(f"p edge {vertices} {len(edges)}\n{lines}")
    return generate("color", str(folder / "graph"), colours)


def random_graph(folder):
    random = Random(1)
    return colouring(folder, 200, lambda a, b: random.random() < 0.088, 5)


def queens(folder):
    def attack(a, b):
        rows, columns = abs(a // 8 - b // 8), abs(a % 8 - b % 8)
        return 0 in (rows, columns) or rows == columns

    return colouring(folder, 64, attack, 8)


FORMULAS = {
    "random": lambda _: generate("random", 3, 300, 1300, seed=2),
    "queens": queens,
    "colouring": random_graph,
    "branch": random_graph,
}


class Resumed(BaseException):
    pass


@pytest.mark.parametrize("name", FORMULAS)
def test_the_same_formula_is_split(name, tmp_path):
    def listen(kind, value):
        if kind == "resumed":
            raise Resumed(value)

    path = shutil.copy(STORED / name, tmp_path)
    state = json.loads((STORED / name).read_text())
    options = Options(**state["options"], checkpoint=path)
    with pytest.raises(Resumed) as resumed:
        search(as_formula(FORMULAS[name](tmp_path)), options, print, listen)
    assert resumed.value.args == (state["cubes"][2],)


def test_the_stored_proof_is_kept(tmp_path):
    for name in ("cubes-cdcl", "cubes-cdcl.lemmas"):
        shutil.copy(STORED / name, tmp_path)
    proof, formula = tmp_path / "proof", generate("ph", 6, 5)
    symssc.solve(formula, engine="cubes-cdcl", checkpoint=tmp_path / "cubes-cdcl", proof=proof)
    assert (STORED / "cubes-cdcl.lemmas").read_text() in proof.read_text()
    assert symssc.check(formula, proof)


@pytest.mark.parametrize("name", ["queens", "branch"])
def test_tuning_strands_no_checkpoint(name, tmp_path, monkeypatch):
    monkeypatch.setattr(lex_leader, "_LEX_POSITIONS", 3)
    monkeypatch.setattr(detection, "_DETECTION_WORK", 10)
    before = retune("kSmallestAtMostOne", 1000)
    try:
        test_the_same_formula_is_split(name, tmp_path)
    finally:
        retune("kSmallestAtMostOne", before)


@pytest.mark.parametrize("linear", [[], [symssc.AtMost(range(1, 9), 5), symssc.Xor([1, 2, 3, 4])]])
def test_format_2_needs_nothing_derived_again(linear, tmp_path, monkeypatch):
    monkeypatch.setattr(table, "BRANCH", table.BRANCH[-1:])
    formula, proof = [*generate("ramsey", 3, 4, 9), *linear], tmp_path / "proof"
    options = {"engine": "branch", "checkpoint": tmp_path / "kept", "proof": proof}
    first = symssc.solve(formula, **options)
    assert json.loads((tmp_path / "kept").read_text())["version"] == 2
    monkeypatch.setattr(splitting, "_to_split", None)
    proof.unlink()
    again = symssc.solve(formula, **options)
    assert (again.status, again.checked, again.clusters) == ("UNSAT", True, first.clusters)
    assert symssc.check(formula, proof)
