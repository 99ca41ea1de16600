"""Local workers, a real Dask cluster on loopback, and checkpoints."""

import json
import os
import signal
import socket
from pathlib import Path

import pytest
from distributed import Client, LocalCluster
from formulas import decided, dimacs, pysat
from processes import family, wait_for

import symssc
from symssc._scheduling import local, pool
from symssc.generators import generate

# Unsatisfiable, and some dozens of tasks.
LONG = ("random", 3, 260, 1200)


@pytest.fixture
def long(cli):
    Path("f.cnf").write_text(dimacs(generate(*LONG)))
    return ["f.cnf", "--engine", "cubes-cdcl", "--proof", "proof"]


@pytest.fixture
def eager(monkeypatch):
    monkeypatch.setattr(pool, "_WORK_BEFORE_WORKERS", 0)


@pytest.fixture
def cluster():
    options = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": 50}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **options) as workers,
        Client(workers, set_as_default=False) as client,
    ):
        yield client


def assert_refuted(process):
    output, errors = process.communicate(timeout=120)
    assert (process.returncode, errors) == (20, "")
    assert symssc.check(symssc.read_dimacs("f.cnf"), "proof")
    return output


@pytest.mark.parametrize("engine", ["auto", "branch", "cubes-cdcl"])
def test_workers_agree_with_pysat(engine, eager, tmp_path):
    answers = set()
    for seed in range(3):
        clauses = list(generate("random", 3, 190, 770 + 40 * seed, seed=seed))
        status = decided(clauses, tmp_path, engine=engine, jobs=2).status
        assert (status == "SAT") == pysat(clauses)
        answers.add(status)
    assert answers == {"SAT", "UNSAT"}


def test_orbits_in_batches(eager, tmp_path):
    options = {"engine": "orbits", "canon": "refine", "start": "zero", "jobs": 2}
    assert decided(generate("ordering", 6), tmp_path, **options).clusters > 50


def test_an_easy_formula_starts_no_worker(monkeypatch):
    monkeypatch.setattr(local, "LocalWorkers", None)
    assert symssc.solve(generate("ph", 20, 19), jobs=8).status == "UNSAT"


def test_a_killed_local_worker_is_replaced(spawn, long):
    process = spawn(*long, "--jobs", 2)
    workers = wait_for(lambda: family(process)[2:])
    os.kill(workers[0], signal.SIGKILL)
    assert_refuted(process)
    assert family(process) == []


def test_a_task_that_never_finishes_yields_no_answer(eager, monkeypatch):
    monkeypatch.setattr(local, "reply", lambda channel, compute: os._exit(1))
    with pytest.raises(symssc.SymsscError, match="lost 4 workers"):
        symssc.solve(generate(*LONG), engine="cubes-cdcl", jobs=2)


def test_a_killed_dask_worker_loses_nothing(cluster, spawn, long):
    pids = cluster.run(os.getpid)
    process = spawn(*long, "--scheduler", cluster.scheduler.address)

    def busy():
        tasks = cluster.processing()
        return [worker for worker in pids if any("run" in key for key in tasks.get(worker, ()))]

    os.kill(pids[wait_for(busy)[0]], signal.SIGKILL)
    assert_refuted(process)


def test_orbits_on_dask(cluster, eager, tmp_path):
    options = {"engine": "orbits", "canon": "refine", "start": "zero"}
    address = cluster.scheduler.address
    assert decided(generate("ordering", 6), tmp_path, scheduler=address, **options).clusters > 50
    assert cluster.run_on_scheduler(lambda dask_scheduler: dask_scheduler.n_tasks) > 2


def test_an_unreachable_scheduler(cli, long):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        done = cli(*long, "--scheduler", f"tcp://127.0.0.1:{deaf.getsockname()[1]}")
    assert (done.returncode, len(done.stderr.splitlines())) == (1, 1)
    assert "cannot reach a Dask scheduler" in done.stderr


def test_a_killed_run_resumes(spawn, long):
    def finished_cubes():
        cubes = Path("state").exists() and json.loads(Path("state").read_text())["cubes"]
        return cubes and cubes[2]

    process = spawn(*long, "--checkpoint", "state")
    wait_for(finished_cubes)
    process.kill()
    wait_for(lambda: not family(process))
    assert not Path("proof").exists()
    finished = finished_cubes()
    output = assert_refuted(spawn(*long, "--checkpoint", "state", "--jobs", 2))
    assert f"resumed from the checkpoint, with {finished} cubes finished" in output


@pytest.mark.parametrize(
    ("damage", "holes", "cause"),
    [
        (lambda text: text, 3, "another formula"),
        (lambda text: text[:-9], 4, "not a checkpoint"),
        (lambda text: text.replace('"version": 2', '"version": 3'), 4, "later version"),
        (lambda text: text.replace('"lemma_crc": 0', '"lemma_crc": 1'), 4, "damaged"),
    ],
)
def test_a_wrong_checkpoint_is_refused_and_kept(damage, holes, cause, tmp_path):
    path = tmp_path / "state"
    symssc.solve(generate("ph", 5, 4), engine="cubes-cdcl", checkpoint=path)
    path.write_text(text := damage(path.read_text()))
    with pytest.raises(symssc.InputError, match=cause):
        symssc.solve(generate("ph", 5, holes), engine="cubes-cdcl", checkpoint=path)
    assert path.read_text() == text
