import os
import subprocess
import sys

import pytest

from symssc._scheduling import supervisor

SYMSSC = [sys.executable, "-m", "symssc"]


@pytest.fixture(autouse=True)
def forking(request, monkeypatch):
    """Idle threads that a library left behind must not change how later tests start children."""
    if "cluster" not in request.fixturenames and request.path.name != "test_dask.py":
        monkeypatch.setattr(supervisor, "_has_other_threads", lambda: False)


@pytest.fixture
def cli(tmp_path, monkeypatch):
    """Runs the command line in an empty folder, which is also where temporary files go."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TMPDIR", os.fspath(tmp_path))
    monkeypatch.setenv("PYTHONIOENCODING", "utf-8")

    def run(*arguments, **options):
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True} | options
        return subprocess.run([*SYMSSC, *map(str, arguments)], timeout=120, check=False, **options)

    return run


@pytest.fixture
def spawn(cli):
    """Starts the command line in a session of its own, and kills what is left of it at the end."""
    started = []

    def start(*arguments, **options):
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True} | options
        command = [*SYMSSC, *map(str, arguments)]
        started.append(subprocess.Popen(command, start_new_session=True, **options))
        return started[-1]

    yield start
    for child in started:
        child.kill()
        child.communicate()
