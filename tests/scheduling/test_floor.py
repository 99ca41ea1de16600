"""No step holds Kissat up."""

import signal
from contextlib import nullcontext
from itertools import repeat
from pathlib import Path

import pytest
from formulas import jobs_on_workers
from processes import family, wait_for

import symssc
from symssc._portfolio import tuning
from symssc._portfolio.floor import Floor
from symssc._stable_sets import clustering
from symssc._symmetry.breaking import fixing
from symssc._terms.formula import as_formula
from symssc._terms.work import finish
from symssc.generators import generate


def endless(*_, **__):
    while True:
        pass


def ticks(process):
    """The CPU time of the run's first Kissat, and that of the others in the run."""
    kissats, others = [], 0
    for pid in family(process)[1:]:
        words = Path(f"/proc/{pid}/stat").read_text().split()
        if words[1] == "(kissat)" and not kissats:
            kissats.append(int(words[13]) + int(words[14]))
        else:
            others += int(words[13]) + int(words[14])
    return sum(kissats), others


def test_kissat_has_its_part_of_a_large_formula(cli, spawn):
    """Four million literals, where simplification and each search for symmetry take long."""
    cli("gen", "ramsey", 4, 5, 36, "--shuffle", 1, "--output", "f.cnf")
    process = spawn("f.cnf", "--verbose")
    assert "variables" in process.stdout.readline()
    read = ticks(process)[1]
    wait_for(lambda: ticks(process)[1] > read + 400)
    kissat, others = ticks(process)
    assert kissat >= (kissat + others - read) / 5


@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.parametrize("linear", [[], [symssc.AtLeast([1, 2, 3, 4], 2)]])
def test_kissat_answers_beside_a_step_that_never_ends(jobs, linear, monkeypatch, tmp_path):
    monkeypatch.setattr(fixing, "simplified", endless)
    monkeypatch.setattr(tuning, "FLOOR_WAIT_SECONDS", 0.1)
    monkeypatch.setattr(tuning, "FLOOR_GRACE_SECONDS", 0)
    formula = [*jobs_on_workers(5, 2, 2), *linear]
    result = symssc.solve(formula, jobs=jobs, proof=tmp_path / "proof", timeout=60)
    assert (result.status, result.engine, result.warnings) == ("UNSAT", "cdcl", ())
    assert symssc.check(formula, tmp_path / "proof")


def test_the_kernel_lets_signal_handlers_run():
    cnf = as_formula(generate("ramsey", 5, 5, 28))._cnf
    calls = []
    before = signal.signal(signal.SIGVTALRM, lambda *_: calls.append(0))
    signal.setitimer(signal.ITIMER_VIRTUAL, 0.001, 0.001)
    clustering.Witnesses(cnf)
    signal.setitimer(signal.ITIMER_VIRTUAL, 0)
    signal.signal(signal.SIGVTALRM, before)
    assert len(calls) > 2


def test_running_ahead_changes_no_turn():
    def task():
        yield from (3, 0, 5, 7)
        raise ValueError("in its turn")

    floor = Floor(task(), 10**12, nullcontext)
    finish(floor.kept_during(work for work in repeat(1, 3)))
    turns = floor.in_turns()
    assert [next(turns) for _ in range(3)] == [3, 5, 7]
    with pytest.raises(ValueError, match="in its turn"):
        next(turns)
