"""Child processes, and a supervisor that can end any computation at once.

PySAT and pynauty hold the GIL and cannot be interrupted, so a limit is enforced from outside.
"""

from __future__ import annotations

import os
import pickle
import select
import signal
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any, TypeVar

from symssc._kernel import end_with_parent
from symssc._terms.errors import OptionError, SymsscError, cause

T = TypeVar("T")
Notify = Callable[[str, Any], None]

_LENGTH_BYTES = 8
_ENDING_SIGNALS = {signal.SIGINT, signal.SIGTERM, signal.SIGHUP}
# How often the supervisor looks at the clock and at memory.
_TICK_SECONDS = 0.02
# Killed workers let go of the pipe within milliseconds; this only bounds the wait.
_EXIT_WAIT_SECONDS = 0.5

is_child = False


class LimitReached(Exception):
    """The message says which limit."""


class Channel:
    """One end of a pair of pipes that carry pickled values."""

    def __init__(self, reading: int, writing: int) -> None:
        self.reading = reading
        self.writing = writing

    def send(self, value: object) -> None:
        data = pickle.dumps(value, pickle.HIGHEST_PROTOCOL)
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


class Child:
    """A forked process that runs `main` on its end of the channel, and dies with its parent."""

    def __init__(self, main: Callable[[Channel], None]) -> None:
        parent = os.getpid()
        # Until the child has its own handlers, a signal must not raise inside it.
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, _ENDING_SIGNALS)
        try:
            down, up = os.pipe(), os.pipe()
            self.channel, other = Channel(up[0], down[1]), Channel(down[0], up[1])
            self.pid = os.fork()
            if not self.pid:
                self._become(main, other, parent)
            other.close()
        except OSError as error:
            raise SymsscError(f"cannot start a process: {cause(error)}") from None
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)

    def _become(self, main: Callable[[Channel], None], channel: Channel, parent: int) -> None:
        global is_child
        try:
            is_child = True
            end_with_parent(parent)
            signal.signal(signal.SIGINT, signal.SIG_IGN)
            signal.signal(signal.SIGTERM, signal.SIG_DFL)
            signal.signal(signal.SIGHUP, signal.SIG_DFL)
            signal.pthread_sigmask(signal.SIG_UNBLOCK, _ENDING_SIGNALS)
            # A solver that runs out of memory prints its own last words.
            os.dup2(os.open(os.devnull, os.O_WRONLY), 2)
            self.channel.close()
            main(channel)
        finally:
            os._exit(0)

    def stop(self) -> int:
        """Kill the process and its descendants. Returns the signal that ended it, or 0."""
        status = 0
        with suppress(ProcessLookupError, ChildProcessError):
            os.kill(self.pid, signal.SIGKILL)
            status = os.waitpid(self.pid, 0)[1]
        # Its descendants hold the pipe too, so the pipe's end shows that all are gone.
        while readable([self.channel], _EXIT_WAIT_SECONDS):
            if not os.read(self.channel.reading, 1 << 16):
                break
        self.channel.close()
        return os.WTERMSIG(status) if os.WIFSIGNALED(status) else 0


def reply(channel: Channel, compute: Callable[[], object]) -> None:
    """Send the result of `compute`, or the exception that it raised."""
    try:
        channel.send(("result", compute()))
    except Exception as error:
        if not isinstance(error, SymsscError | MemoryError | OSError):
            import traceback

            error = RuntimeError(traceback.format_exc())
        channel.send(("error", error))


def _memory_bytes(pid: int) -> int:
    """Resident memory of a process and its descendants."""
    try:
        with open(f"/proc/{pid}/statm") as file:
            total = int(file.read().split()[1]) * os.sysconf("SC_PAGE_SIZE")
    except OSError:
        return 0
    with suppress(OSError), open(f"/proc/{pid}/task/{pid}/children") as file:
        total += sum(_memory_bytes(int(child)) for child in file.read().split())
    return total


def supervise(
    compute: Callable[[Notify], T],
    listen: Notify = lambda kind, value: None,
    *,
    timeout: float | None = None,
    memory_bytes: float | None = None,
) -> T:
    """Run `compute` in a child, and raise LimitReached if it passes a limit.

    What `compute` passes to its argument reaches `listen` here, and so do regular "tick"s.
    """
    if memory_bytes is not None and not os.path.exists("/proc/self/statm"):
        raise OptionError("a memory limit needs /proc, which this system lacks")
    start = next_tick = time.monotonic()

    def main(channel: Channel) -> None:
        reply(channel, lambda: compute(lambda kind, value: channel.send((kind, value))))

    child = Child(main)
    try:
        while True:
            if readable([child.channel], _TICK_SECONDS):
                try:
                    kind, value = child.channel.receive()
                except EOFError:
                    break
                if kind == "result":
                    return value  # type: ignore[no-any-return]
                if kind == "error":
                    raise value
                listen(kind, value)
            now = time.monotonic()
            if timeout is not None and now - start >= timeout:
                raise LimitReached("time limit")
            if now >= next_tick:
                next_tick = now + _TICK_SECONDS
                if memory_bytes is not None and _memory_bytes(child.pid) > memory_bytes:
                    raise LimitReached("memory limit")
                listen("tick", now - start)
    finally:
        ending = child.stop()
    how = signal.Signals(ending).name if ending else "an exit"
    raise SymsscError(f"the solving process was ended by {how}, perhaps for lack of memory")
