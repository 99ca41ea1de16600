"""Progress through a proof: a child says where it is, and the parent shows that on a terminal."""

from __future__ import annotations

import time
from typing import Any

from symssc._backends.process import Notify
from symssc._cli.terminal import relay_warning, show_progress

# The child speaks this often, and a shorter run shows no progress.
_SECONDS = 0.3


class Reporter:
    def __init__(self, notify: Notify) -> None:
        self._notify = notify
        self._due = 0.0

    def checked(self, line: int, lines: int) -> None:
        self._report("checking, line {:,} of {:,} read", line, lines)

    def converted(self, size: int) -> None:
        self._report("converting, {:,} bytes written", size)

    def _report(self, place: str, *numbers: int) -> None:
        if (now := time.monotonic()) >= self._due:
            self._due = now + _SECONDS
            self._notify("progress", place.format(*numbers))


def listener(*, quiet: bool) -> Notify:
    """Relays warnings too."""
    place = "reading"

    def listen(kind: str, value: Any) -> None:
        nonlocal place
        relay_warning(kind, value)
        if kind == "progress":
            place = value
        elif kind == "tick" and value >= _SECONDS and not quiet:
            show_progress(f"{value:.1f} s: {place}")

    return listen
