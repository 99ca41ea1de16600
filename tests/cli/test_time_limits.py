"""`--timeout` covers what comes before the search and after it."""

import json
import os
import subprocess
from pathlib import Path
from random import Random

import pytest

from symssc._files.output import OutputFile
from symssc._scheduling.child import LimitReached
from symssc._scheduling.supervisor import Supervisor
from symssc._terms.digits import decimal, integer, with_commas


@pytest.mark.parametrize(
    ("command", "said"),
    [
        (["solve", "-"], "time limit"),
        (["count", "-"], "time limit"),
        (["models", "-"], "time limit"),
        (["symmetry", "-"], "time limit"),
        (["simplify", "-"], "time limit"),
        (["check", "-", os.devnull], "time limit"),
        (["convert", "-", os.devnull], "time limit"),
        (["compare", "-"], "timeout"),
        (["compare", "ph", "900"], "timeout"),
    ],
    ids=lambda value: value[0],
)
def test_an_input_that_never_ends(spawn, command, said):
    process = spawn(*command, "--timeout", 0.2, stdin=subprocess.PIPE, stderr=subprocess.STDOUT)
    process.wait(60)
    assert said in process.stdout.read()
    process.stdin.close()
    process.stdin = None


def test_a_count_too_long_to_print_is_unknown(cli):
    done = cli("count", "--timeout", 1, "--json", input="p cnf 268000000 1\n1 2 0\n")
    result = json.loads(done.stdout)
    assert (result["status"], result["count"], result["reason"]) == ("UNKNOWN", None, "time limit")


def test_a_long_count_is_printed_whole(cli):
    last = cli("count", input="p cnf 400000 1\n1 2 0\n").stdout.split()[-1]
    assert integer(last.encode()) == 3 << 399_998


def test_a_compression_that_is_cut_short_keeps_the_old_file(cli):
    Path("proof.xz").write_text("old")
    with OutputFile("proof.xz", Supervisor(1e-9).keep_time) as output, pytest.raises(LimitReached):
        output.write("new")
        output.commit()
    assert (os.listdir(), Path("proof.xz").read_text()) == (["proof.xz"], "old")


def test_digits():
    random = Random(0)
    for number in [0, 10**999, -(2**4096), *(random.getrandbits(9 * k) for k in range(0, 1500, 7))]:
        assert decimal(number) == str(number)
        assert with_commas(abs(number)) == f"{abs(number):,}"


def test_a_pipe_that_nobody_opens(cli):
    os.mkfifo("pipe")
    done = cli("-", "pipe", "--timeout", 0.2, input="p cnf 1 1\n0\n")
    assert done.stdout.endswith("s UNKNOWN\n")


@pytest.mark.parametrize("command", ["solve", "models"])
def test_an_output_that_nobody_reads(spawn, command):
    Path("wide.cnf").write_text("p cnf 1000000 0\n")
    process = spawn(command, "wide.cnf", "--timeout", 0.5)
    process.wait(60)
    assert "time limit" in process.stderr.read() + process.stdout.read()
