"""A pipe whose name does not outlive its maker, even one that is killed."""

from __future__ import annotations

import os
import signal
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

from symssc._files.output import scratch_folder

# A shell, since a fork of this process would count twice against a memory limit.
_REMOVER = ["/bin/sh", "-c", 'read line; command -p rm -f -- "$0"']


@contextmanager
def named_pipe() -> Iterator[str]:
    """A run is stopped with SIGKILL, so another process stands by to remove the name."""
    name = os.path.join(scratch_folder(), f"symssc-{os.urandom(8).hex()}")
    with ExitStack() as stack:
        reading, writing = os.pipe()  # it ends when this process does
        stack.callback(os.close, writing)
        stack.callback(os.close, reading)
        with suppress(OSError):  # without a shell, only a kill leaves the name
            its_input = [(os.POSIX_SPAWN_DUP2, reading, 0)]
            pid = os.posix_spawn(
                _REMOVER[0], [*_REMOVER, name], {}, file_actions=its_input, setpgroup=0
            )
            stack.callback(os.waitpid, pid, 0)
            stack.callback(os.kill, pid, signal.SIGKILL)
        os.mkfifo(name, 0o600)
        stack.callback(os.unlink, name)
        yield name
