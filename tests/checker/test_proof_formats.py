"""Proofs as other solvers write them, and the statistics of a proof."""

import gzip
import io
import json
from random import Random

import pytest
from test_corrupted_certificates import STORED, stored_formula

import symssc
from symssc._checker.certificate import check_certificate
from symssc._checker.tally import Tally
from symssc._files import source
from symssc._terms.formula import as_formula

SQUARE = [[1, 2], [-1, 2], [1, -2], [-1, -2]]


def verdict(data, clauses=SQUARE):
    return symssc.check(clauses, io.BytesIO(data))


GOOD = {
    "no empty clause": b"2 0\n",
    "no last zero": b"1 2 0\n2",
    "a wrapped step": b"d 1\n 3 0 2\nc between\n0\n0\n",
    "steps on one line": b"1 2 0 d 1 2 0 2 0 0",
    "a comment after a step": b"2 0 c unit\n0\n",
    "anything after the end": b"2 0\n0\n1 0\ns UNSATISFIABLE\n",
    "binary": b"a\x04\0a\0",
    "binary that starts with a deletion": b"d\x20\x0a\0a\x04\0a\0",
    "binary with a long literal": b"a\x80\x80\x01\0a\x81\x80\x01\x04\0a\0",
    "binary with a repeated literal": b"a\x04\x04\x05\0a\x04\x04\x04\x04\0",
    "compressed binary": gzip.compress(b"a\x04\0a\0"),
    "UTF-16 that starts with a deletion": "d 3 0\n2 0\n".encode("utf-16-le"),
}


@pytest.mark.parametrize("data", GOOD.values(), ids=GOOD)
def test_a_proof_is_read_wherever_its_blocks_end(data, monkeypatch):
    for size in (1, 2, 3, 100):
        monkeypatch.setattr(source, "_CHUNK_BYTES", size)
        assert verdict(data).reason is None
        assert not verdict(data, SQUARE[1:])


def test_an_empty_proof_is_enough_only_where_propagation_is():
    assert verdict(b"", [[1], [-1, 2], [-2]])
    assert verdict(b"").rejected


def test_a_wrong_binary_proof_names_its_step():
    result = verdict(b"d\x06\0a\x02\0a\0", SQUARE[1:])
    assert result.rejected
    assert result.reason.startswith("step 2: ")


OTHERS = [
    (b"5 2 0 1 2 0\n6 0 5 3 4 0\n", "LRAT"),
    (b"c lrat\n4 d 0\n9 2 0 1 2 0\n9 d 1 2 0\n10 0 9 3 4 0\n", "LRAT"),
    (b"a\x0a\x04\0\x02\x04\0a\x0c\0\x0a\x06\x08\0", "binary LRAT"),
    (b"pseudo-Boolean proof version 3.0\nf 4;\n", "VeriPB"),
    (b"o 1 1 2 0\na 5 2 0 l 1 2 0\n", "FRAT"),
    (b"p cnf 2 4\n1 2 0\n", "a formula"),
    (b"c solver\ns UNSATISFIABLE\n", "answer"),
    (b"p ssc 9\n2 0\n0\n", "version"),
    (b"(assume h1 (or a b))\n", "unknown format"),
    (b"\x7fELF\x02\x01\x01\0\0", "unknown format"),
]


@pytest.mark.parametrize(("data", "name"), OTHERS)
def test_another_format_is_named_and_not_called_wrong(data, name):
    result = verdict(data)
    assert not result
    assert not result.rejected
    assert name in result.reason


def test_the_command_gives_no_verdict_on_another_format(cli, tmp_path):
    (tmp_path / "proof").write_bytes(OTHERS[0][0])
    done = cli("check", STORED[0].with_suffix(".cnf"), tmp_path / "proof")
    assert (done.returncode, done.stdout) == (1, "")
    assert "LRAT" in done.stderr


def test_the_command_reports_statistics(cli, tmp_path):
    (tmp_path / "square").write_text("p cnf 2 4\n1 2 0 -1 2 0 1 -2 0 -1 -2 0\n")
    (tmp_path / "proof").write_text("d 3 0\n3 3 0 2\n0\n0\n")
    files = tmp_path / "square", tmp_path / "proof"
    counts = {"bytes": 18, "clauses": 2, "witness_steps": 1, "deletions": 1}
    assert json.loads(cli("check", *files, "--json").stdout) == {
        "status": "VERIFIED",
        "verified": True,
        "reason": None,
        "objective": None,
        "classes": None,
        "proof_statistics": counts,
    }
    assert "c proof witness steps: 1\n" in cli("check", *files).stdout
    assert cli("check", *files, "--quiet").stdout == "s VERIFIED\n"


@pytest.mark.parametrize("path", STORED, ids=lambda path: path.stem)
def test_a_writers_tally_is_the_checkers(path):
    text, tally, random = path.read_text(), Tally(), Random(0)
    while text:
        size = random.randrange(40)
        tally.feed(text[:size])
        text = text[size:]
    checked = symssc.check(stored_formula(path), path)
    assert tally.statistics() == checked.proof_statistics
    assert checked.proof_statistics["bytes"] == path.stat().st_size


def test_the_command_checks_under_assumptions(cli, tmp_path):
    (tmp_path / "formula").write_text("p cnf 3 4\n1 2 3 0 -1 2 3 0 1 -2 3 0 -1 -2 3 0\n")
    (tmp_path / "proof").write_text("p ssc 1\n2 3 0\n0\n")
    assert cli("check", "formula", "proof", "-q", "--assume", "-3").stdout == "s VERIFIED\n"
    assert cli("check", "formula", "proof", "-q", "--assume", "3").stdout == "s REJECTED\n"


def test_progress_goes_forwards_while_reading_and_then_backwards():
    count = 15_000
    chain = [[-v, v + 1, 2 * count] for v in range(1, count)]
    clauses = [*chain, [1, 2 * count], [-count, 2 * count], [1, -2 * count], [-1, -2 * count]]
    heard = []
    # Each lemma rests on the one before, since the clauses that it replaces are deleted.
    steps = (
        f"{v + 1} {2 * count} 0 d {v} {2 * count} 0 d -{v} {v + 1} {2 * count} 0\n"
        for v in range(1, count)
    )
    text = io.StringIO(f"{''.join(steps)}{2 * count} 0\n")
    assert check_certificate(as_formula(clauses), text, 1, progress=lambda *at: heard.append(at))
    assert heard[0][0] == heard[0][1] > 0
    assert heard[-1][0] < heard[-1][1]
