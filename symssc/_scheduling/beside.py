"""A job in a child of its own beside a run, such as another solver. It is charged by the clock."""

from __future__ import annotations

import os
import signal
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from symssc._scheduling.child import Notify, readable
from symssc._scheduling.supervisor import start_child
from symssc._scheduling.usage import running


def _send(pids: list[int], number: int) -> None:
    for pid in pids:
        with suppress(ProcessLookupError):
            os.kill(pid, number)


class Beside:
    """On one core it runs only in its turns, while the rest of the run is paused."""

    def __init__(self, compute: Callable[[Notify], object], is_one_core: bool) -> None:
        self.child, self._is_one_core = start_child(compute, ()), is_one_core
        self.has_ended = False

    @contextmanager
    def turn(self, others: int | None) -> Iterator[None]:
        """`others` is the process that leads the rest."""
        paused = running(others) if others and self._is_one_core else []
        _send(paused, signal.SIGSTOP)
        try:
            yield
        finally:
            _send(paused, signal.SIGCONT)

    def events(self, seconds: float) -> list[tuple[str, Any]]:
        """Lets it run so long. The last event of all is its "result", or an "error"."""
        end, events = time.monotonic() + seconds, list[tuple[str, Any]]()
        _send([self.child.pid], signal.SIGCONT)
        while not self.has_ended and readable([self.child.channel], max(end - time.monotonic(), 0)):
            try:
                kind, value = self.child.channel.receive()
            except EOFError:
                kind, value = "error", "its process has ended"
            events.append((kind, value[0] if kind == "result" else value))
            self.has_ended = kind in ("result", "error")
        _send([self.child.pid] * self._is_one_core, signal.SIGSTOP)
        return events

    def close(self) -> None:
        self.child.stop()
