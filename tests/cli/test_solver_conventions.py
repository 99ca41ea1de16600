"""The command lines that people's scripts expect of a solver."""

import gzip
import lzma
import os
import resource
import signal
from pathlib import Path
from random import Random

import pytest
from formulas import dimacs
from processes import family, wait_for

import symssc
from symssc._api.replacing import refuse_replacing
from symssc._cli import solve
from symssc.generators import generate

UNSAT = list(generate("ph", 3, 2))
TEXT = dimacs(UNSAT)


@pytest.fixture(autouse=True)
def files(cli):
    Path("f.cnf").write_text(TEXT)
    Path("hard.cnf").write_text(dimacs(generate("random", 3, 700, 3300)))


def test_a_second_file_is_the_proof(cli):
    assert cli("f.cnf", "p").returncode == cli("f.cnf", "-q", "p.gz").returncode == 20
    assert gzip.decompress(Path("p.gz").read_bytes()) == Path("p").read_bytes()
    assert symssc.check(UNSAT, "p.gz").verified


def test_the_quick_parser_agrees_with_argparse():
    words = ["a", "-", "7", "-1", "", *solve._USUAL_FLAGS, *solve._USUAL_VALUES]
    random, agreed = Random(0), 0
    for _ in range(300):
        arguments = random.choices(words, k=random.randint(0, 5))
        if quick := solve._parsed_quickly(arguments):
            full = solve._parsed(arguments)
            assert all(
                getattr(quick, name) == getattr(full, name) for name in vars(quick) | vars(full)
            )
            agreed += 1
    assert agreed > 50


def test_no_file_is_standard_input(cli):
    assert cli(input=TEXT).returncode == 20
    done = cli("-q", "--exit-zero", input=TEXT)
    assert (done.returncode, done.stdout) == (0, "s UNSATISFIABLE\n")


def test_an_output_has_standard_output_to_itself(cli):
    done = cli("f.cnf", "--proof", "-")
    assert (done.returncode, done.stderr.splitlines()[-1]) == (20, "s UNSATISFIABLE")
    assert not [line for line in done.stdout.splitlines() if line.startswith(("c ", "s U"))]
    Path("p").write_text(done.stdout)
    assert symssc.check(UNSAT, "p").verified
    assert cli("gen", "ph", 3, 2, "-o", "-").stdout == TEXT
    assert not Path("-").exists()


@pytest.mark.parametrize(
    "content",
    [
        TEXT.encode(),
        lzma.compress(TEXT.encode("utf-16")),
        b"a title\np cnf 2 5\n1 2",
        b"1 2 0\n-1 0\n",
        b"+1 x1 >= 1 ;\n",
        b"* #variable= 1 #constraint= 0\nmin: +1 x1 ;\n",
        b"p wcnf 1 1\n3 1 0\n",
        b"c long\n" * 20_000 + b"p cnf 2 5\n1 2",
    ],
    ids=range(8),
)
def test_a_proof_never_replaces_a_formula(content):
    Path("other").write_bytes(content)
    with pytest.raises(symssc.OptionError, match="other: it holds a formula"):
        symssc.solve(UNSAT, proof="other")
    assert Path("other").read_bytes() == content


@pytest.mark.parametrize("content", ["my notes\n", "h 1 2 0\n7 -2", "1 2 0\n-1", "3\n1.5\n0\n"])
def test_a_second_name_replaces_nothing_but_a_proof(cli, content):
    Path("mine").write_text(content)
    assert (cli("f.cnf", "mine").returncode, Path("mine").read_text()) == (2, content)


def test_a_checkpoint_spares_a_file_with_the_name_of_its_proof(cli):
    Path("c.lemmas").write_text("mine")
    done = cli("f.cnf", "p", "--checkpoint", "c", "--engine", "cubes-cdcl")
    assert (done.returncode, Path("c.lemmas").read_text()) == (1, "mine")


def test_a_proof_may_replace_a_proof(cli):
    proofs = [b"", b"0\n", b"1 2 0\n0\n", b"p ssc 1\n1 0\n", b"1 0\nd 1 0\n", b"a\x02\0a\0"]
    for content in [*proofs, b"pseudo-Boolean proof version 3.0\nrup +1 x1 >= 1 ;\n"]:
        Path("old").write_bytes(content)
        refuse_replacing("old")
    assert cli("f.cnf", "old").returncode == 20
    for proof_format in "ssc", "dsr", "veripb", "ssc":
        assert cli("f.cnf", "old", "--proof-format", proof_format).returncode == 20
    assert cli("hard.cnf", "f.cnf").returncode == 2


@pytest.mark.parametrize(
    ("kind", "limits", "reason"),
    [
        (resource.RLIMIT_CPU, (1, 1), "CPU time limit"),
        (resource.RLIMIT_CPU, (1, resource.RLIM_INFINITY), "CPU time limit"),
        (resource.RLIMIT_AS, (2**26, 2**26), "out of memory"),
    ],
)
def test_a_batch_systems_limit_gives_unknown(cli, kind, limits, reason):
    done = cli(
        "hard.cnf", "--engine", "points", preexec_fn=lambda: resource.setrlimit(kind, limits)
    )
    assert (done.returncode, done.stderr) == (0, "")
    assert f"c stopped: {reason}\n" in done.stdout
    assert done.stdout.endswith("s UNKNOWN\n")


@pytest.mark.parametrize("number", [signal.SIGXCPU, signal.SIGKILL])
def test_a_run_that_the_batch_system_ends_leaves_no_file(spawn, number):
    process = spawn("hard.cnf", "p")
    wait_for(lambda: len(family(process)) > 1)
    process.send_signal(number)
    assert process.communicate(timeout=30)[0].endswith("s UNKNOWN\n") == (number == signal.SIGXCPU)
    assert sorted(os.listdir()) == ["f.cnf", "hard.cnf"]
