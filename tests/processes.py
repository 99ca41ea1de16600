"""Watching the processes that a test has started."""

import os
import time
from contextlib import suppress
from pathlib import Path


def wait_for(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.01)
    return value


def family(leader):
    """The living processes in the leader's session, oldest first."""
    found = []
    for pid in filter(str.isdigit, os.listdir("/proc")):
        with suppress(OSError):
            fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
            if int(fields[3]) == leader.pid and fields[0] != "Z":
                found.append((int(fields[19]), int(pid)))
    return [pid for _, pid in sorted(found)]
