"""Child processes, and a supervisor that can end any computation at once.

Compiled solvers cannot be interrupted, and abort when memory runs out, so every run has a process
of its own and its limits are enforced from outside.
"""

from __future__ import annotations

import math
import os
import pickle
import select
import signal
import sys
import time
from collections.abc import Callable, Generator, Iterable, Sequence
from contextlib import closing, suppress
from functools import partial
from typing import Any, TypeVar

from symssc._backends.usage import cpu_limit, memory_is_capped, usage
from symssc._kernel import end_with_parent, start_program
from symssc._terms.errors import OptionError, SymsscError, cause

T = TypeVar("T")
Notify = Callable[[str, Any], None]

_LENGTH_BYTES = 8
_ENDING_SIGNALS = {signal.SIGINT, signal.SIGTERM, signal.SIGHUP}
# How often the supervisor looks at the clock and at memory.
_TICK_SECONDS = 0.02
# Killed workers let go of the pipe within milliseconds; this only bounds the wait.
_EXIT_WAIT_SECONDS = 0.5

_imported_by_children: list[str] = []


class LimitReached(Exception):
    """The message says which limit."""


class Channel:
    """One end of a pair of pipes that carry pickled values."""

    def __init__(self, reading: int, writing: int) -> None:
        self.reading = reading
        self.writing = writing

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
        try:
            _detach(parent)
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


class _Interpreter(Child):
    """A new Python, which finds the same modules as this one and waits for a pickled job."""

    def __init__(self, inherit: Sequence[int]) -> None:
        try:
            down, up = os.pipe(), os.pipe()
        except OSError as error:
            raise SymsscError(f"cannot start a process: {cause(error)}") from None
        self.channel, other = Channel(up[0], down[1]), Channel(down[0], up[1])
        code = (
            f"import sys; sys.path[:] = {[os.fspath(folder) for folder in sys.path]!r}\n"
            f"from {__name__} import _serve_pickled\n"
            f"_serve_pickled({other.reading}, {other.writing}, {os.getpid()})"
        )
        try:
            kept = [other.reading, other.writing, *inherit]
            self.pid = start_program([sys.executable, "-c", code], -1, -1, kept)
        except OSError as error:
            self.channel.close()
            raise SymsscError(f"cannot start a process: {cause(error)}") from None
        finally:
            other.close()


def reply(channel: Channel, compute: Callable[[], object]) -> None:
    """Send the result of `compute`, or the exception that it raised."""
    try:
        channel.send(("result", compute()))
    except Exception as error:
        # Libraries that cannot get memory fail in all kinds of ways, ImportError among them.
        if memory_is_capped() and not isinstance(error, SymsscError | LimitReached):
            error = MemoryError()
        elif not isinstance(error, SymsscError | LimitReached | MemoryError | OSError):
            import traceback

            error = RuntimeError(traceback.format_exc())
        channel.send(("error", error))


def _has_other_threads() -> bool:
    return len(sys._current_frames()) > 1


def _serve_one(compute: Callable[[Notify], object], channel: Channel) -> None:
    known = set(sys.modules)

    def computed() -> object:
        value = compute(lambda kind, value: channel.send((kind, value)))
        return value, [name for name in sys.modules if name not in known]

    reply(channel, computed)


def _serve_pickled(reading: int, writing: int, parent: int) -> None:
    """The main function of a new interpreter."""
    channel = Channel(reading, writing)
    _detach(parent)
    _serve_one(lambda notify: channel.receive()(notify), channel)
    os._exit(0)


def _start(compute: Callable[[Notify], object], inherit: Sequence[int]) -> Child:
    """A fork would copy the locks that other threads hold, and nobody would release them."""
    if not _has_other_threads():
        # So a program that calls again and again pays for its imports twice, not every time.
        while _imported_by_children:
            with suppress(Exception):
                __import__(_imported_by_children.pop(0))
        return Child(partial(_serve_one, compute))
    job = pickle.dumps(compute, pickle.HIGHEST_PROTOCOL)
    child = _Interpreter(inherit)
    try:
        with suppress(BrokenPipeError):  # the supervisor finds that it is gone
            child.channel.send_pickled(job)
    except BaseException:
        child.stop()
        raise
    return child


def failure(ending: int) -> Exception:
    """Why a solving process ended without an answer, given the signal that ended it."""
    if ending == signal.SIGXCPU or (ending == signal.SIGKILL and cpu_limit() < math.inf):
        return LimitReached("CPU time limit")
    if ending == signal.SIGABRT or memory_is_capped():  # how C++ reports a failed allocation
        return LimitReached("out of memory")
    how = signal.Signals(ending).name if ending else "an exit"
    return SymsscError(f"the solving process was ended by {how}, perhaps for lack of memory")


def supervise(
    compute: Callable[[Notify], T],
    listen: Notify = lambda kind, value: None,
    *,
    timeout: float | None = None,
    memory_bytes: float | None = None,
    inherit: Sequence[int] = (),
) -> T:
    """Run `compute` in a child, and raise LimitReached if it passes a limit.

    What `compute` passes to its argument reaches `listen` here, and so do regular "tick"s. In a
    program with threads, `compute` is pickled, and only the descriptors in `inherit` stay open.
    """
    events = supervised(compute, timeout=timeout, memory_bytes=memory_bytes, inherit=inherit)
    with closing(events):
        while True:
            try:
                event = next(events)
            except StopIteration as end:
                return end.value  # type: ignore[no-any-return]
            listen(*event)


def supervised(
    compute: Callable[[Notify], T],
    *,
    timeout: float | None = None,
    memory_bytes: float | None = None,
    inherit: Sequence[int] = (),
) -> Generator[tuple[str, Any], None, T]:
    """The same for a caller that takes the events as it needs them."""
    if memory_bytes is not None and not os.path.exists("/proc/self/statm"):
        raise OptionError("a memory limit needs /proc, which this system lacks")
    start = next_tick = time.monotonic()
    most_seconds, most_memory = cpu_limit(), memory_bytes or math.inf
    child = _start(compute, inherit)
    try:
        while True:
            if readable([child.channel], _TICK_SECONDS):
                try:
                    kind, value = child.channel.receive()
                except EOFError:
                    break
                if kind == "result":
                    _imported_by_children[:] = value[1]
                    return value[0]  # type: ignore[no-any-return]
                if kind == "error":
                    raise value
                yield kind, value
            now = time.monotonic()
            if timeout is not None and now - start >= timeout:
                raise LimitReached("time limit")
            if now >= next_tick:
                next_tick = now + _TICK_SECONDS
                if min(most_seconds, most_memory) < math.inf:
                    # The system counts each process apart, but `ulimit -t` means the whole run.
                    seconds, memory = usage(child.pid)
                    if seconds >= most_seconds:
                        raise LimitReached("CPU time limit")
                    if memory > most_memory:
                        raise LimitReached("memory limit")
                yield "tick", now - start
    finally:
        ending = child.stop()
    raise failure(ending)
