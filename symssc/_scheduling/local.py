"""Workers on this machine. They are forked, so they inherit the formula rather than receive it."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

from symssc._scheduling.child import Channel, Child, readable, reply
from symssc._scheduling.usage import memory_hint
from symssc._terms.errors import SymsscError

# A task that has killed this many workers would kill the next one too.
_MAX_ATTEMPTS = 4


class _Job(NamedTuple):
    ticket: int
    function: Callable[[Any, Any], Any]
    argument: Any
    attempts: int = 0


class LocalWorkers:
    """The standard process pools either hang or give up all tasks when one worker is killed."""

    def __init__(self, size: int, shared: object) -> None:
        self.size = size
        self._shared = shared
        self._idle: list[Child] = []
        self._busy: dict[Channel, tuple[Child, _Job]] = {}
        self._waiting: deque[_Job] = deque()

    def _serve(self, channel: Channel) -> None:
        while True:
            function, argument = channel.receive()
            reply(channel, partial(function, self._shared, argument))

    def submit(self, ticket: int, function: Callable[[Any, Any], Any], argument: Any) -> None:
        self._waiting.append(_Job(ticket, function, argument))
        self._hand_out()

    def _hand_out(self) -> None:
        while self._waiting and len(self._busy) < self.size:
            worker = self._idle.pop() if self._idle else Child(self._serve)
            job = self._waiting.popleft()
            self._busy[worker.channel] = worker, job
            with suppress(BrokenPipeError):  # `next_done` finds that the worker is gone
                worker.channel.send((job.function, job.argument))

    def has_done(self, seconds: float) -> bool:
        return bool(readable(self._busy, seconds))

    def next_done(self) -> tuple[int, Any]:
        while True:
            self._hand_out()
            channel = readable(self._busy, None)[0]
            worker, job = self._busy[channel]
            try:
                kind, value = channel.receive()
            except EOFError:
                del self._busy[channel]
                worker.stop()
                if job.attempts + 1 == _MAX_ATTEMPTS:
                    message = f"a task lost {_MAX_ATTEMPTS} workers{memory_hint()}"
                    raise SymsscError(message) from None
                self._waiting.appendleft(job._replace(attempts=job.attempts + 1))
                continue
            del self._busy[channel]
            self._idle.append(worker)
            if kind == "error":
                raise value
            return job.ticket, value

    def close(self) -> None:
        for worker in (*self._idle, *(worker for worker, _ in self._busy.values())):
            worker.stop()
        self._idle.clear()
        self._busy.clear()
