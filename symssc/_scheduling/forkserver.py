"""A second interpreter that forks for a program with threads.

A fork would copy the locks that other threads hold, and nobody would release them. It would also
die with the thread that made it. The server of `multiprocessing` does not serve: it runs the
program's main module again, and its children outlive a program that is killed.
"""

from __future__ import annotations

import atexit
import fcntl
import gc
import os
import pickle
import resource
import signal
import socket
import sys
import threading
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from functools import partial

from symssc._kernel import start_program
from symssc._scheduling.child import Channel, Child, import_all, starting

_LIMITS = [value for name, value in vars(resource).items() if name.startswith("RLIMIT_")]
_MOST_DESCRIPTORS = 16
# What a small formula needs. The server learns of all else only with the call after its first use.
_USUAL_MODULES = (
    "_api.run",
    "_checker.checker",
    "_cutting_planes.search",
    "_portfolio.auto",
    "_recovery.recover",
    "_search.cdcl",
    "_stable_sets.points",
    "_symmetry.breaking.fixing",
    "_xor.search",
)


class _Server:
    """The connection. The server ends when it closes, and its children go on."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._socket: socket.socket | None = None
        self._surroundings: object = None

    def request(self, descriptors: Sequence[int]) -> None:
        with self._lock:
            if self._socket is not None and self._surroundings == _surroundings():
                with suppress(OSError):  # somebody has killed it
                    socket.send_fds(self._socket, [b"."], descriptors)
                    return
            self.close()
            self._surroundings, self._socket = _surroundings(), _started()
            socket.send_fds(self._socket, [b"."], descriptors)

    def close(self) -> None:
        if self._socket is not None:
            self._socket.close()
            self._socket = None

    def forget(self) -> None:
        """In a fork of the program, which needs a server of its own."""
        self.close()
        self._lock = threading.Lock()


_server = _Server()
atexit.register(_server.close)
os.register_at_fork(after_in_child=_server.forget)


class ServedChild(Child):
    """Runs `main` in a fork of the server, with standard input and the descriptors in `inherit`."""

    def __init__(
        self, main: Callable[[Channel], None], inherit: Sequence[int], imports: Sequence[str]
    ) -> None:
        job = pickle.dumps(main, pickle.HIGHEST_PROTOCOL)
        numbers = [*inherit]
        with suppress(OSError):
            numbers += [0] * os.get_inheritable(0)
        with ExitStack() as on_failure, starting():
            with ExitStack() as theirs:
                ends: list[int] = []
                self.channel, self._keeper = (_connect(on_failure, theirs, ends) for _ in range(2))
                _server.request([*ends, *numbers])
            self._keeper.send((numbers, imports))
            self.pid = self._keeper.receive()
            with suppress(BrokenPipeError):  # the supervisor finds that it is gone
                self.channel.send_pickled(job)
            on_failure.pop_all()

    def _kill(self) -> int:
        try:
            self._keeper.send(None)
            return int(self._keeper.receive())
        except (OSError, EOFError):
            return signal.SIGKILL  # the child has died with its keeper
        finally:
            self._keeper.close()


def _connect(ours: ExitStack, theirs: ExitStack, ends: list[int]) -> Channel:
    channel, other = Channel.pair()
    ours.callback(channel.close)
    theirs.callback(other.close)
    ends += other.reading, other.writing
    return channel


def _surroundings() -> object:
    """What a child inherits, and the program may have changed since the server started."""
    limits = list(map(resource.getrlimit, _LIMITS))
    return [*sys.path], dict(os.environ), limits, os.stat(".")[1:3]


def _started() -> socket.socket:
    ours, theirs = socket.socketpair()
    # The fork frees it from the thread that starts it, and leaves the program no child to reap.
    code = (
        f"import os, sys; sys.path[:] = {[os.fspath(folder) for folder in sys.path]!r}\n"
        f"if not os.fork(): __import__('importlib').import_module({__name__!r})"
        f"._serve({theirs.fileno()})"
    )
    with theirs:
        pid = start_program([sys.executable, "-c", code], -1, -1, [theirs.fileno()])
    with suppress(ChildProcessError):
        os.waitpid(pid, 0)
    return ours


def _serve(descriptor: int) -> None:
    """The main function of the server. It holds none of the program's files open."""
    connection = socket.socket(fileno=fcntl.fcntl(descriptor, fcntl.F_DUPFD_CLOEXEC, 3))
    for standard in range(3):
        os.dup2(os.open(os.devnull, os.O_RDWR), standard)
    os.closerange(3, connection.fileno())
    os.closerange(connection.fileno() + 1, os.sysconf("SC_OPEN_MAX"))
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    import_all(f"symssc.{name}" for name in _USUAL_MODULES)
    gc.freeze()  # or each child's first collection would copy every page
    while received := socket.recv_fds(connection, 1, _MOST_DESCRIPTORS)[1]:
        channel, control, kept = Channel(*received[:2]), Channel(*received[2:4]), received[4:]
        with suppress(OSError, EOFError):
            numbers, imports = control.receive()
            import_all(imports)
            if not os.fork():
                try:
                    connection.close()
                    _keep(control, channel, dict(zip(numbers, kept, strict=True)))
                finally:
                    os._exit(0)
        for each in received:
            os.close(each)
    os._exit(0)


def _keep(control: Channel, channel: Channel, kept: dict[int, int]) -> None:
    """The parent of one child, until the program asks how the child ended, or ends itself."""
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    child = Child(partial(_run, control, channel, kept))
    for each in (channel.reading, channel.writing, *kept.values()):
        os.close(each)
    control.send(child.pid)
    control.receive()
    control.send(child._kill())


def _run(control: Channel, channel: Channel, kept: dict[int, int], unused: Channel) -> None:
    """The job knows its descriptors by the numbers that they have in the program."""
    control.close()
    unused.close()
    given = [channel.reading, channel.writing, *kept.values()]
    above = max(2, *given, *kept) + 1
    reading, writing, *moved = (fcntl.fcntl(each, fcntl.F_DUPFD_CLOEXEC, above) for each in given)
    for each in given:
        os.close(each)
    for number, each in zip(kept, moved, strict=True):
        os.dup2(each, number)
    channel = Channel(reading, writing)
    channel.receive()(channel)
