"""A verified solution outlives any fault that comes after it."""

import os
import resource
import signal
from itertools import combinations
from pathlib import Path

import pytest
from processes import family

import symssc
from symssc._api import run

SMALL = "h 1 2 0\nh -3 4 0\n1300 -1 0\n1200 -2 3 0\n11 -3 0\n5 -4 0\n7 1 -2 0\n"
# The most numbers below 120 of which no three are evenly spaced.
TRIPLES = [[-a, -(a + c) // 2, -c] for a, c in combinations(range(1, 120), 2) if (a + c) % 2 == 0]
HARD = "".join(f"h {a} {b} {c} 0\n1 {-a} 0\n" for a, b, c in TRIPLES)


def test_a_full_disk(cli):
    done = cli("-", "/dev/full", input=SMALL)
    assert (done.returncode, "no space left" in done.stderr) == (1, True)
    assert done.stdout.endswith("s SATISFIABLE\nv 0111\n")
    Path("f.wcnf").write_text(SMALL)
    result = symssc.minimize(symssc.read_dimacs("f.wcnf"), proof="/dev/full")
    assert (result.objective, result.optimal, "no space" in result.reason) == (23, False, True)


def test_a_full_standard_output(cli):
    with open("/dev/full", "w") as full:
        done = cli("-q", input=SMALL, stdout=full)
    assert (done.returncode, "\nv " in done.stderr) == (1, True)


def test_no_room_for_temporary_files(cli):
    done = cli(input=SMALL, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0)))
    assert done.stdout.endswith("v 0111\n")


@pytest.mark.parametrize(("number", "status"), [(signal.SIGKILL, 1), (signal.SIGTERM, 10)])
def test_a_signal_to_the_children(spawn, number, status):
    Path("f.wcnf").write_text(HARD)
    process = spawn("f.wcnf", "-q")
    assert process.stdout.readline().startswith("o ")
    os.kill(family(process)[1], number)
    assert ("s SATISFIABLE\nv " in process.stdout.read(), process.wait()) == (True, status)


def test_an_interrupt_carries_the_solution(monkeypatch):
    def interrupting(result, listen):
        def receive(kind, value):
            recording(result, listen)(kind, value)
            if result.objective is not None:
                raise KeyboardInterrupt

        return receive

    recording = run.recording
    monkeypatch.setattr(run, "recording", interrupting)
    with pytest.raises(KeyboardInterrupt) as raised:
        symssc.minimize(TRIPLES, range(-119, 0))
    result = raised.value.result
    assert result.objective == sum(literal < 0 for literal in result.model)
