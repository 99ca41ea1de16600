"""No step holds Kissat up."""

import os
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest
from formulas import jobs_on_workers
from processes import family, wait_for

import symssc
from symssc import SymsscError
from symssc._optimisation import loop
from symssc._portfolio import table, tuning
from symssc._portfolio.table import AUTO, FLOOR, after
from symssc._scheduling import floor
from symssc._scheduling.apart import apart
from symssc._scheduling.usage import running
from symssc._stable_sets import clustering
from symssc._symmetry.breaking import fixing
from symssc._terms.formula import as_formula
from symssc._terms.work import SECOND
from symssc.generators import generate


def endless(*_, **__):
    while True:
        pass


def ticks(process):
    """The CPU time of the run's first fork with its Kissat, and that of the others in the run."""
    times = {}
    for pid in family(process)[1:]:
        with suppress(OSError):
            words = Path(f"/proc/{pid}/stat").read_text().split()
            times[pid] = int(words[4]), sum(map(int, words[13:17]))
    fork = [*times, None][1]
    own = sum(time for group, time in times.values() if group == fork)
    return own, sum(time for _, time in times.values()) - own


def test_kissat_has_its_part_of_a_large_formula(cli, spawn):
    """Four million literals, where simplification and each search for symmetry take long."""
    cli("gen", "ramsey", 4, 5, 36, "--shuffle", 1, "--output", "f.cnf")
    process = spawn("f.cnf", "--verbose")
    assert "variables" in process.stdout.readline()
    read = ticks(process)[1]
    wait_for(lambda: ticks(process)[1] > read + 400)
    kissat, others = ticks(process)
    assert kissat >= (kissat + others - read) / 6


@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.parametrize("linear", [[], [symssc.AtLeast([1, 2, 3, 4], 2)]])
def test_kissat_answers_beside_a_step_that_never_ends(jobs, linear, monkeypatch, tmp_path):
    monkeypatch.setattr(fixing, "simplified", endless)
    monkeypatch.setattr(tuning, "LONG_TURNS_SIZE", 0)
    monkeypatch.setattr(floor, "_WAIT_SECONDS", 0.1)
    monkeypatch.setattr(floor, "_GRACE_SECONDS", 0)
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
        yield from (3 * SECOND, 1, 5 * SECOND, 7 * SECOND)
        raise SymsscError("in its turn")

    turns = apart(task(), floor=(kept := floor.Floor(bool, True)))
    next(turns)
    os.killpg(kept.holder, signal.SIGCONT)
    wait_for(lambda: not running(kept.holder))
    assert [next(turns) for _ in range(3)] == [3 * SECOND, 5 * SECOND + 1, 7 * SECOND]
    with pytest.raises(SymsscError, match="in its turn"):
        next(turns)


def test_kissat_keeps_its_floor_under_an_objective(monkeypatch):
    def stuck(facts):
        if len(facts.run.formula._linear):
            endless()
        yield 0

    rows = [AUTO[0]._replace(search=stuck, start=after(50)), *[r for r in AUTO if r.trait is FLOOR]]
    monkeypatch.setattr(table, "AUTO", rows)
    monkeypatch.setattr(floor, "_WAIT_SECONDS", 0.1)
    monkeypatch.setattr(floor, "_GRACE_SECONDS", 0)
    for name in "_local", "_cores", "_branch_and_bound":
        monkeypatch.setattr(loop, name, lambda problem: iter(()))
    holes = [[*clause, 100] if clause[0] > 0 else clause for clause in generate("ph", 9, 8)]
    result = symssc.minimize(holes, [100], timeout=60)
    assert (result.objective, result.optimal, result.engine) == (1, True, "cdcl")


@pytest.mark.parametrize("has_successor", [False, True])
def test_a_run_that_was_paused_as_it_gave_up_a_floor_goes_on(has_successor, monkeypatch):
    monkeypatch.setattr(floor, "_GRACE_SECONDS", 0)
    busy = [sys.executable, "-c", "while True: pass"]
    processes = [subprocess.Popen(busy, process_group=0) for _ in range(3)]
    worker, fork, successor = (process.pid for process in processes)
    try:
        os.kill(fork, signal.SIGSTOP)
        os.kill(successor, signal.SIGSTOP)
        keeper = floor.Keeper(worker)
        keeper.holder = fork, True
        while not keeper._ahead:
            keeper.tick()
        wait_for(lambda: not running(worker))
        keeper.holder = (successor, True) if has_successor else None
        wait_for(lambda: keeper.tick() or running(worker))
        wait_for(lambda: not running(fork))
    finally:
        for process in processes:
            process.kill()
            process.wait()
