"""Child processes that die with their parent, and the pipes to them."""

from __future__ import annotations

import math
import os
import pickle
import select
import signal
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from symssc._kernel import end_with_parent
from symssc._scheduling.usage import cpu_limit, memory_hint, memory_is_capped, memory_is_tight
from symssc._terms.errors import SymsscError, cause

Notify = Callable[[str, Any], None]

_LENGTH_BYTES = 8
_ENDING_SIGNALS = {signal.SIGINT, signal.SIGTERM, signal.SIGHUP}
# How C and C++ end when they get no memory; 0 is an exit.
_FAILED_ALLOCATION = {0, signal.SIGABRT, signal.SIGSEGV, signal.SIGBUS}
# Killed workers let go of the pipe within milliseconds; this only bounds the wait.
_EXIT_WAIT_SECONDS = 0.5

_upwards: Channel | None = None


class LimitReached(Exception):
    """The message says which limit."""


class Channel:
    """One end of a pair of pipes that carry pickled values."""

    def __init__(self, reading: int, writing: int) -> None:
        self.reading = reading
        self.writing = writing

    @classmethod
    def pair(cls) -> tuple[Channel, Channel]:
        down, up = os.pipe(), os.pipe()
        return cls(up[0], down[1]), cls(down[0], up[1])

    def send(self, value: object) -> None:
        self.send_pickled(pickle.dumps(value, pickle.HIGHEST_PROTOCOL))

    def send_pickled(self, data: bytes) -> None:
        rest = memoryview(len(data).to_bytes(_LENGTH_BYTES, "little") + data)
        while rest:
            rest = rest[os.write(self.writing, rest) :]

    def receive(self) -> Any:
        """Raises EOFError if the other end is gone."""
        return pickle.loads(self._read(int.from_bytes(self._read(_LENGTH_BYTES), "little")))

    def _read(self, count: int) -> bytearray:
        data = bytearray()
        while len(data) < count:
            more = os.read(self.reading, min(count - len(data), 1 << 16))
            if not more:
                raise EOFError
            data += more
        return data

    def close(self) -> None:
        os.close(self.reading)
        os.close(self.writing)


def readable(channels: Iterable[Channel], seconds: float | None) -> list[Channel]:
    by_descriptor = {channel.reading: channel for channel in channels}
    poll = select.poll()
    for descriptor in by_descriptor:
        poll.register(descriptor, select.POLLIN)
    return [by_descriptor[d] for d, _ in poll.poll(None if seconds is None else 1000 * seconds)]


@contextmanager
def starting() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise SymsscError(f"cannot start a process: {cause(error)}") from None
    except EOFError:
        raise SymsscError("cannot start a process: the fork server has ended") from None


def import_all(names: Iterable[str]) -> None:
    """What a child has imported, so that the next fork need not."""
    for name in names:
        with suppress(Exception):
            __import__(name)


def tell(kind: str, value: object) -> None:
    """To the parent, which passes it on to the supervisor. Each pipe has one writer."""
    if _upwards is not None:
        _upwards.send((kind, value))


def _detach(parent: int) -> None:
    """A child dies with its parent, and leaves Ctrl-C to it."""
    end_with_parent(parent)
    sys.set_int_max_str_digits(0)  # weights, orders and counts can be longer than Python likes
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    for number in (signal.SIGTERM, signal.SIGCHLD, signal.SIGXCPU):
        signal.signal(number, signal.SIG_DFL)
    if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # as under nohup
        signal.signal(signal.SIGHUP, signal.SIG_DFL)
    signal.pthread_sigmask(signal.SIG_UNBLOCK, _ENDING_SIGNALS)
    # A solver that runs out of memory prints its own last words.
    os.dup2(os.open(os.devnull, os.O_WRONLY), 2)


class Child:
    """A forked process that runs `main` on its end of the channel, and dies with its parent."""

    def __init__(self, main: Callable[[Channel], None], *, is_leader: bool = False) -> None:
        """A leader has a process group of its own, which can be paused as one."""
        parent, self._is_leader = os.getpid(), is_leader
        # Until the child has its own handlers, a signal must not raise inside it.
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, _ENDING_SIGNALS)
        try:
            with starting():
                self.channel, other = Channel.pair()
                self.pid = os.fork()
            if is_leader:  # on both sides, since either may come first
                os.setpgid(self.pid, 0)
            if not self.pid:
                self._become(main, other, parent)
            other.close()
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)

    def _become(self, main: Callable[[Channel], None], channel: Channel, parent: int) -> None:
        try:
            _detach(parent)
            self.channel.close()
            main(channel)
        finally:
            os._exit(0)

    def stop(self) -> int:
        """Kill the process and its descendants. Returns the signal that ended it, or 0."""
        ending = self._kill()
        # Its descendants hold the pipe too, so the pipe's end shows that all are gone.
        while readable([self.channel], _EXIT_WAIT_SECONDS):
            if not os.read(self.channel.reading, 1 << 16):
                break
        self.channel.close()
        return ending

    def _kill(self) -> int:
        status = 0
        with suppress(ProcessLookupError, ChildProcessError):
            os.kill(-self.pid if self._is_leader else self.pid, signal.SIGKILL)
            status = os.waitpid(self.pid, 0)[1]
            while self._is_leader:  # its children are ours by then
                os.waitpid(-self.pid, 0)
        return os.WTERMSIG(status) if os.WIFSIGNALED(status) else 0


def reply(channel: Channel, compute: Callable[[], object]) -> None:
    """Send the result of `compute`, or the exception that it raised."""
    global _upwards
    _upwards = channel
    try:
        channel.send(("result", compute()))
    except Exception as error:
        # Libraries that cannot get memory fail in all kinds of ways, ImportError among them.
        if not isinstance(error, SymsscError | LimitReached) and memory_is_tight():
            error = MemoryError()
        elif not isinstance(error, SymsscError | LimitReached | MemoryError | OSError):
            import traceback

            error = RuntimeError(traceback.format_exc())
        channel.send(("error", error))


def failure(ending: int) -> Exception:
    """Why a solving process ended without an answer, given the signal that ended it."""
    if ending == signal.SIGXCPU or (ending == signal.SIGKILL and cpu_limit() < math.inf):
        return LimitReached("CPU time limit")
    if ending in _FAILED_ALLOCATION and memory_is_capped():
        return LimitReached("out of memory")
    if ending == signal.SIGABRT:
        return LimitReached("the solver aborted")
    how = signal.Signals(ending).name if ending else "an exit"
    if ending in _ENDING_SIGNALS:  # a harness may send it to the children first
        return LimitReached(f"the solving process was ended by {how}")
    hint = memory_hint() if ending == signal.SIGKILL else ""
    return SymsscError(f"the solving process was ended by {how}{hint}")
