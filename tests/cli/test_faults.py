"""Limits, signals and a hostile file system."""

import json
import os
import pty
import resource
import signal
import subprocess
from pathlib import Path

import pytest
from formulas import dimacs
from processes import family, wait_for

from symssc._terms.options import CHOICES
from symssc.generators import generate


@pytest.fixture
def hard(cli):
    """No engine ends on it."""
    Path("hard.cnf").write_text(dimacs(generate("random", 3, 700, 3300)))
    return "hard.cnf"


def capped(kind, amount):
    return {"preexec_fn": lambda: resource.setrlimit(kind, (amount, amount))}


@pytest.mark.parametrize("engine", CHOICES["engine"])
def test_a_timeout_ends_every_engine(cli, hard, engine):
    done = cli(hard, "--engine", engine, "--timeout", 0.3, "--proof", "proof")
    assert (done.returncode, done.stderr) == (0, "")
    assert "c stopped: time limit\n" in done.stdout
    assert done.stdout.endswith("s UNKNOWN\n")
    assert os.listdir() == [hard]


def test_a_memory_limit_ends_the_run_with_its_statistics(cli, hard):
    result = json.loads(cli(hard, "--engine", "points", "--memory-limit", "60M", "--json").stdout)
    assert (result["status"], result["reason"]) == ("UNKNOWN", "memory limit")
    assert result["clusters"] > 0


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
@pytest.mark.parametrize("options", [["--engine", "cdcl"], ["--jobs", 2, "--proof", "proof"]])
def test_a_signal_leaves_nothing_behind(spawn, hard, number, options):
    process = spawn(hard, *options)
    wait_for(lambda: len(family(process)) > (2 if "--jobs" in options else 1))
    (os.killpg if number == signal.SIGINT else os.kill)(process.pid, number)
    output, errors = process.communicate(timeout=30)
    assert (process.returncode, errors) == (128 + number, "")
    assert output.endswith("s UNKNOWN\n")
    wait_for(lambda: not family(process))
    assert os.listdir() == [hard]


def test_progress_shows_on_a_terminal(cli, hard):
    ours, theirs = pty.openpty()
    cli(hard, "--engine", "points", "--timeout", 1, stderr=theirs)
    os.close(theirs)
    assert b" s: points" in os.read(ours, 10_000)
    os.close(ours)


@pytest.mark.parametrize(
    "command, place",
    [(["check"], b" s: checking, line"), (["convert", "--no-check"], b" s: converting, ")],
)
def test_progress_through_a_proof_shows_on_a_terminal(spawn, command, place):
    """The proof is a pipe that stays open, so the run lasts until progress has been seen."""
    Path("f.cnf").write_text("1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n")
    ours, theirs = pty.openpty()
    process = spawn(*command, "f.cnf", "-", "--timeout", 60, stdin=subprocess.PIPE, stderr=theirs)
    os.close(theirs)
    shown = b""
    process.stdin.writelines(f"{fresh} {fresh + 1} 0\n" for fresh in range(3, 400_000, 2))
    process.stdin.flush()
    while place not in shown:
        shown += os.read(ours, 10_000)
    process.communicate("1 0\n0\n", timeout=60)
    assert process.returncode == 0
    os.close(ours)


def test_memory_follows_the_variables_used(cli):
    cap = capped(resource.RLIMIT_AS, 2**29)
    done = cli("-", input="p cnf 4000000000 1\n1 0\n", **cap)
    assert (done.returncode, "limit" in done.stderr) == (1, True)
    with open(os.devnull, "w") as nowhere:
        text = "p cnf 20000000 2\n1 20000000 0\n-1 0\n"
        assert cli("-", input=text, stdout=nowhere, **cap).returncode == 10


@pytest.mark.parametrize("option", ["--proof", "--draw", "--checkpoint"])
def test_an_unwritable_path_is_found_before_solving(cli, hard, option):
    done = cli(hard, option, "absent/out.png")
    assert done.returncode == 1
    assert done.stderr == "symssc: error: absent/out.png: cannot write: no such file or directory\n"


@pytest.mark.parametrize("link", [None, os.link, os.symlink])
def test_an_output_never_overwrites_the_input(cli, link):
    Path("f.cnf").write_text("1 0\n-1 0\n")
    if link:
        link("f.cnf", "other")
    for command in (["solve", "f.cnf", "--proof"], ["compare", "f.cnf", "--csv"]):
        assert "overwrite the input" in cli(*command, "other" if link else "./f.cnf").stderr
    assert Path("f.cnf").read_text() == "1 0\n-1 0\n"


@pytest.mark.parametrize(
    "command",
    [
        ["gen", "ph", 20, 19, "-o", "out"],
        ["f.cnf", "--engine", "points", "--start", "zero", "--proof", "out"],
        ["f.cnf", "--engine", "cdcl", "--proof", "out"],
        ["f.cnf", "--engine", "cubes-cdcl", "--proof", "out"],
    ],
)
def test_a_full_disk_keeps_the_old_file(cli, command):
    Path("f.cnf").write_text(dimacs(generate("ph", 6, 5)))
    Path("out").write_text("old")
    done = cli(*command, **capped(resource.RLIMIT_FSIZE, 1000))
    assert (done.returncode, len(done.stderr.splitlines())) == (1, 1)
    assert "cannot write" in done.stderr
    assert (sorted(os.listdir()), Path("out").read_text()) == (["f.cnf", "out"], "old")


def test_a_proof_on_a_redirected_standard_output_keeps_the_answer(cli):
    with open("log", "w") as log:
        cli("-", "--proof", "/dev/stdout", "-q", input="p cnf 1 2\n1 0\n-1 0\n", stdout=log)
    assert Path("log").read_text() == "p ssc 1\n0\ns UNSATISFIABLE\n"


def test_a_full_standard_output(cli):
    with open("/dev/full", "w") as full:
        done = cli("ph", 2, 1, stdout=full)
    assert done.returncode == 1
    assert done.stderr == "symssc: error: standard output: cannot write: no space left on device\n"


def test_a_closed_pipe_ends_quietly(cli, hard):
    reading, writing = os.pipe()
    os.close(reading)
    for command in (["gen", "ph", 300, 299], [hard, "--engine", "points", "--trace"]):
        done = cli(*command, stdout=writing)
        assert (done.returncode, done.stderr) == (128 + signal.SIGPIPE, "")
    os.close(writing)
