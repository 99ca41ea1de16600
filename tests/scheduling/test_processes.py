"""Kissat's process, and what a run does to the program that calls it."""

import mmap
import os
import signal
import subprocess
import sys
import time
from contextlib import closing
from functools import partial
from pathlib import Path

import pytest
from formulas import dimacs
from processes import family, wait_for

import symssc
from symssc._backends.kissat import Kissat
from symssc._scheduling.child import Child, LimitReached
from symssc._scheduling.supervisor import Supervisor
from symssc._terms.formula import as_formula
from symssc._terms.work import finish
from symssc.generators import generate

HARD = ("ramsey", 4, 5, 25)


def kissats(process):
    """The state letter of each, by process id."""
    states = {}
    for pid in family(process):
        try:
            _, name, state, *_ = Path(f"/proc/{pid}/stat").read_text().split()
        except OSError:
            continue
        if name == "(kissat)":
            states[pid] = state
    return states


def python(code, folder):
    command = [sys.executable, "-c", code]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=100)


def test_pauses_do_not_change_the_clock():
    cnf = as_formula(generate("random", 3, 180, 800))._cnf
    clocks = []
    for pauses in (False, True):
        with closing(Kissat(cnf, 0, None)) as kissat:
            finish(kissat.load(cnf, reserve=False))
            clocks.append([])
            for work in kissat.search():
                clocks[-1].append(work)
                for number in (signal.SIGSTOP, signal.SIGCONT) * pauses:
                    os.kill(kissat._pid, number)
    assert clocks[0] == clocks[1]
    assert len(clocks[0]) > 10 and kissat.conflicts > 1000


def test_a_paused_kissat_dies_with_the_run(spawn):
    Path("f.cnf").write_text(dimacs(generate(*HARD)))
    process = spawn("f.cnf", "--proof", "proof")
    wait_for(lambda: "T" in kissats(process).values())
    process.kill()
    wait_for(lambda: not family(process))
    assert os.listdir() == ["f.cnf"]


@pytest.mark.parametrize("victim", ["os.getpid()", "0"], ids=["process", "group"])
def test_a_kill_while_kissat_starts_leaves_no_pipe(cli, victim):
    code = f"""if True:
        import os, signal, symssc
        from symssc._backends import kissat
        def die(*_):
            print(*os.listdir(), flush=True)
            os.kill({victim}, signal.SIGKILL)
        kissat.start_program = die
        symssc.solve([[1, 2], [-1, 2], [1, -2], [-1, -2]], engine="cdcl", proof="proof")"""
    command = [sys.executable, "-c", code]
    done = subprocess.run(command, capture_output=True, timeout=100, start_new_session=True)
    assert done.stdout.startswith(b"symssc-")
    assert os.listdir() == []


def test_a_scratch_file_never_has_a_name(cli):
    code = """if True:
        import os, sys, tempfile
        from symssc._files.output import scratch_file
        sys.addaudithook(lambda event, _: event == "os.remove" and print("removed"))
        print(os.path.dirname(os.readlink(f"/proc/self/fd/{(file := scratch_file()).fileno()}")))"""
    try:
        os.close(os.open(".", os.O_TMPFILE | os.O_RDWR))
    except OSError:
        pytest.skip("this file system has no unnamed files")
    assert python(code, ".").stdout == f"{os.getcwd()}\n"


def test_an_aborted_kissat_ends_the_run_as_unknown(spawn):
    Path("f.cnf").write_text(dimacs(generate(*HARD)))
    process = spawn("f.cnf", "--engine", "cdcl", "--proof", "proof")
    (pid,) = wait_for(lambda: kissats(process))
    os.kill(pid, signal.SIGABRT)
    output, _ = process.communicate(timeout=60)
    assert output.endswith("s UNKNOWN\n")
    assert os.listdir() == ["f.cnf"]


def test_a_kissat_that_aborts_before_reading_is_named(tmp_path, monkeypatch):
    program = tmp_path / "kissat"
    program.write_text("#!/bin/sh\nulimit -c 0; kill -ABRT $$\n")
    program.chmod(0o700)
    monkeypatch.setattr("symssc._backends.kissat._executable", lambda: str(program))
    result = symssc.solve(generate("ph", 3, 2), engine="cdcl", proof=tmp_path / "proof")
    assert (result.status, result.reason) == ("UNKNOWN", "the solver aborted")


def test_an_abort_spares_the_caller(tmp_path):
    code = """if True:
        import os, symssc
        from symssc._api import run
        run.search = lambda *_, **__: os.abort()
        result = symssc.solve([[1], [-1]], proof="proof")
        print(result.status, result.reason)"""
    assert python(code, tmp_path).stdout == "UNKNOWN the solver aborted\n"
    assert not list(tmp_path.glob("*proof*"))


@pytest.mark.parametrize(
    ("cap", "fault", "said"),
    [
        (-1, "os.kill(os.getpid(), 9)", "the solving process was ended by SIGKILL"),
        (2**40, "os.kill(os.getpid(), 15)", "the solving process was ended by SIGTERM"),
        (2**40, "1 / 0", "ZeroDivisionError: division by zero"),
        (2**28, "__import__('unloadable')", "out of memory"),
        (2**28, "os.abort()", "out of memory"),
    ],
)
def test_memory_is_blamed_only_with_cause(tmp_path, cap, fault, said):
    code = f"""if True:
        import os, resource, symssc
        from symssc._api import run
        run.search = lambda *_, **__: {fault}
        resource.setrlimit(resource.RLIMIT_AS, ({cap}, -1))
        try:
            print(symssc.solve([[1], [-1]]).reason)
        except Exception as error:
            print(str(error).splitlines()[-1])"""
    assert python(code, tmp_path).stdout == f"{said}\n"


def test_a_call_goes_on_while_another_thread_holds_an_import_lock(tmp_path):
    code = """if True:
        import importlib._bootstrap, threading, symssc
        held, done = threading.Event(), threading.Event()
        def importing():
            with importlib._bootstrap._ModuleLockManager("symssc._portfolio.auto"):
                held.set()
                done.wait()
        threading.Thread(target=importing).start()
        held.wait()
        clauses = [[1, 2], [-1, 2], [1, -2], [-1, -2]]
        print(symssc.solve(clauses, proof="proof", timeout=50).status)
        print(symssc.check(clauses, "proof", timeout=50).verified)
        done.set()"""
    assert python(code, tmp_path).stdout == "UNSAT\nTrue\n"


def test_the_callers_memory_does_not_count(tmp_path):
    code = """if True:
        import symssc
        from symssc.generators import generate
        held = b"x" * 2**28
        print(symssc.solve(generate("random", 3, 150, 700), memory_limit=150).status)"""
    assert python(code, tmp_path).stdout == "UNSAT\n"


def test_the_callers_memory_does_not_count_in_workers(tmp_path):
    code = """if True:
        import time
        from symssc._scheduling.child import Child
        from symssc._scheduling.supervisor import Supervisor
        def work(channel):
            own = b"x" * 2**22
            channel.send(None)
            channel.receive()
        def compute(notify):
            Child(work).channel.receive()
            time.sleep(0.2)
            return "done"
        held = b"x" * 2**27
        print(Supervisor(None, 64).run(compute))"""
    assert python(code, tmp_path).stdout == "done\n"


def test_a_child_about_to_run_a_program_adds_no_memory(tmp_path):
    """The child stays in that state until the pipe is opened."""
    os.mkfifo(tmp_path / "pipe")
    code = """if True:
        import os, subprocess
        from symssc._scheduling.supervisor import Supervisor
        def compute(notify):
            own = b"x" * 2**27
            subprocess.Popen(["sh", "-c", "sleep 0.3; : > pipe"])
            waiting = [(os.POSIX_SPAWN_OPEN, 0, "pipe", os.O_RDONLY, 0)]
            os.posix_spawn("/bin/sh", ["sh"], {}, file_actions=waiting)
            return "done"
        print(Supervisor(None, 192).run(compute))"""
    assert python(code, tmp_path).stdout == "done\n"


@pytest.mark.parametrize("kind", ["RLIMIT_AS", "RLIMIT_DATA"])
def test_a_process_that_spins_without_memory_is_stopped(tmp_path, kind):
    code = f"""if True:
        import mmap, resource
        from symssc._scheduling.child import LimitReached
        from symssc._scheduling.supervisor import Supervisor
        def compute(notify):
            held = []
            while True:
                try:
                    held.append(mmap.mmap(-1, 2**16, flags=mmap.MAP_PRIVATE))
                except (OSError, MemoryError):
                    pass
        resource.setrlimit(resource.{kind}, (2**27, 2**27))
        try:
            Supervisor(30).run(compute)
        except LimitReached as limit:
            print(limit)"""
    assert python(code, tmp_path).stdout == "out of memory\n"


def test_models_outlive_the_thread_that_began_them(tmp_path):
    code = """if True:
        import threading, symssc
        stream = symssc.models([list(range(1, 17))])
        (worker := threading.Thread(target=next, args=[stream])).start()
        worker.join()
        print(sum(1 for _ in stream))"""
    assert python(code, tmp_path).stdout == "65534\n"


def test_a_librarys_thread_is_never_forked(tmp_path):
    code = """if True:
        import ctypes, os, symssc
        libc = ctypes.CDLL(None)
        libc.pthread_create(ctypes.byref(ctypes.c_ulong()), None, libc.pause, None)
        del os.fork
        print(symssc.solve([[1], [-1]]).status, symssc.count([[1, 2]]).count)"""
    done = python(code, tmp_path)
    assert (done.stdout, done.stderr) == ("UNSAT 3\n", "")


THREADED = """if True:
        import os, signal, threading, time, symssc
        from symssc.generators import generate
        threading.Thread(target=time.sleep, args=[100], daemon=True).start()
"""


def test_the_fork_server_follows_the_programs_folder_and_outlasts_a_fork(tmp_path):
    code = f"""{THREADED}
        for folder in "ab":
            os.mkdir(folder)
            os.chdir(folder)
            symssc.solve(generate("ph", 4, 3), proof="proof", checkpoint="kept")
            if not (pid := os.fork()):
                os._exit(symssc.count([[1, 2]]).count)
            status = os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])
            print(status, symssc.check(generate("ph", 4, 3), "proof", timeout=50).verified)"""
    assert python(code, tmp_path).stdout == "3 True\n" * 2


def test_served_children_die_with_a_killed_program(tmp_path):
    code = f"""{THREADED}
        from symssc._scheduling.forkserver import ServedChild
        from symssc._scheduling.child import Channel
        print(ServedChild(Channel.receive, [], []).pid, flush=True)
        os.kill(os.getpid(), signal.SIGKILL)"""
    state = Path(f"/proc/{int(python(code, tmp_path).stdout)}/cmdline")
    wait_for(lambda: not state.exists() or not state.read_text())


def test_memory_that_forks_share_counts_once():
    def with_forks(seconds, notify):
        held = b"x" * (100 << 20)
        forks = [Child(lambda channel: channel.receive()) for _ in range(3)]
        time.sleep(seconds)
        return len(held), [fork.stop() for fork in forks]

    assert Supervisor(None, 250).run(partial(with_forks, 0.2))[0] == 100 << 20
    with pytest.raises(LimitReached, match="memory limit"):
        Supervisor(None, 60).run(partial(with_forks, 60))


def test_files_that_the_caller_has_mapped_do_not_raise_the_limit(tmp_path):
    (tmp_path / "large").write_bytes(bytes(200 << 20))
    with open(tmp_path / "large") as file, mmap.mmap(file.fileno(), 0, prot=mmap.PROT_READ) as held:
        assert held.find(b"x") < 0
        with pytest.raises(LimitReached, match="memory limit"):
            Supervisor(None, 60).run(lambda notify: (b"x" * (100 << 20), time.sleep(60)))
    (tmp_path / "large").unlink()


def test_the_callers_other_forks_do_not_raise_the_limit():
    held = b"x" * (300 << 20)
    others = [Child(lambda channel: channel.receive()) for _ in range(4)]
    with pytest.raises(LimitReached, match="memory limit"):
        Supervisor(None, 60).run(lambda notify: (held[: 100 << 20], time.sleep(60)))
    assert [other.stop() for other in others] == [signal.SIGKILL] * 4
