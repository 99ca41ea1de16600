"""What the user sees while a child works: its warnings, and on a terminal its progress."""

from __future__ import annotations

import signal
import time
from typing import Any

from symssc._cli.terminal import Terminated, relay_warning, show_progress
from symssc._scheduling.child import Notify

# A shorter run shows no progress, and a longer one not so often that it flickers.
_SECONDS, _REFRESH_SECONDS = 0.3, 0.1


class Watcher:
    """It also holds back the signal that ends a run, until the statistics are printed."""

    def __init__(self, *, quiet: bool) -> None:
        self.place = "reading"
        self.counts: dict[str, Any] = {}
        self._quiet, self._due = quiet, _SECONDS
        self._signal: int | None = None

    def listen(self, kind: str, value: Any) -> None:
        relay_warning(kind, value)
        if kind == "place":
            self.place = value
        elif kind == "progress":
            self.counts |= value
            self.place = self.counts.pop("engine")
        elif kind == "tick" and not self._quiet and value >= self._due:
            self._due = value + _REFRESH_SECONDS
            shown = "".join(f", {count:,} {noun}" for noun, count in self.counts.items() if count)
            show_progress(f"{value:.1f} s: {self.place}{shown}")

    def reason_for(self, ending: Terminated) -> str:
        if ending.signal == signal.SIGXCPU:
            return "CPU time limit"
        self._signal = ending.signal
        return "interrupted"

    def pass_signal_on(self) -> None:
        if self._signal is not None:
            raise Terminated(self._signal)


class Reporter:
    """Tells a `Watcher` where a child is in a proof."""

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
            self._notify("place", place.format(*numbers))
