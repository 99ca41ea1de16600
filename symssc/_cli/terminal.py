"""Standard output and standard error."""

from __future__ import annotations

import os
import signal
import stat
import sys
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import TYPE_CHECKING, NoReturn

from symssc._files.formats import read_dimacs
from symssc._files.output import OutputFile, writing
from symssc._scheduling.child import LimitReached, Notify
from symssc._terms.errors import SymsscError, printable
from symssc._terms.formula import Formula
from symssc._terms.options import assumed_by, require_positive

if TYPE_CHECKING:
    from argparse import Namespace

_ERASE_LINE = "\r\x1b[K"
_ENDINGS = signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGXCPU
# An output gets this long after the time limit or a signal.
_GRACE_SECONDS = 1
_LONGEST_ALARM = 10**8

_deadline: float | None = None
_held: int | None = None
_progress_shown = False
_diverted = False


class Terminated(BaseException):
    """Ctrl-C, SIGTERM, SIGHUP or SIGXCPU arrived."""

    def __init__(self, signal: int) -> None:
        self.signal = signal


def on_endings(handler: Callable[[int, object], None] | signal.Handlers) -> None:
    for ending in _ENDINGS:
        if ending != signal.SIGHUP or signal.getsignal(ending) != signal.SIG_IGN:  # as under nohup
            signal.signal(ending, handler)


def terminate(number: int, _: object) -> NoReturn:
    on_endings(signal.SIG_IGN)  # a second signal must not cut the cleaning up short
    raise Terminated(number)


def hold(number: int, _: object) -> None:
    """While a solution is printed, a signal only sets a time limit."""
    global _held
    if _held is None:
        _held = number
        limit_time(_GRACE_SECONDS)


def limit_time(seconds: float | None) -> None:
    """A supervisor limits only its child, and this process too can wait on a pipe."""
    global _deadline
    if require_positive("timeout", seconds) and seconds:
        _deadline = time.monotonic() + min(seconds, _LONGEST_ALARM)
        signal.signal(signal.SIGALRM, _time_is_up)
        _set_alarm()


def _set_alarm() -> None:
    if _deadline is not None:
        left = max(_deadline - time.monotonic(), 0)
        signal.setitimer(signal.ITIMER_REAL, left + _GRACE_SECONDS, _GRACE_SECONDS)


def _time_is_up(*_: object) -> NoReturn:
    raise LimitReached("time limit") if _held is None else Terminated(_held)


def input_is_redirected() -> bool:
    """Whether standard input is a file or a pipe, and not a terminal or the null device."""
    try:
        return not stat.S_ISCHR(os.fstat(0).st_mode)
    except OSError:
        return False


def divert(*outputs: str | None) -> None:
    """If one of the outputs is standard output, leave that to it: `emit` takes standard error."""
    global _diverted
    _diverted = not outputs or "-" in outputs


def emit(text: str | Iterable[str]) -> None:
    """Write to standard output now, so that a full disk is found while it can be reported."""
    show_progress("")
    _set_alarm()
    name, stream = ("standard error", sys.stderr) if _diverted else ("standard output", sys.stdout)
    if stream is None:
        raise SymsscError(f"{name} is closed")
    with writing(name):
        for piece in [text] if isinstance(text, str) else text:
            stream.buffer.write(piece.encode(stream.encoding, "backslashreplace"))
        stream.buffer.flush()


def write_output(path: str | None, text: Iterable[str], watch: Callable[[], object] = bool) -> None:
    """To standard output as it comes, or else to the file as a whole."""
    if path is None or path == "-":
        emit(text)
        return
    with OutputFile(path, watch) as output:
        output.write_whole(text)


def emit_lines(lines: Iterable[str]) -> None:
    emit(f"{line}\n" for line in lines)


def tell(line: str) -> None:
    """A line on standard error."""
    show_progress("")
    _set_alarm()
    with suppress(OSError, AttributeError, LimitReached):
        sys.stderr.write(f"{line}\n")


def complain(kind: str, message: object) -> None:
    tell(f"symssc: {kind}: {printable(message)}")


def read_formula(args: Namespace, notify: Notify) -> Formula:
    """With the units of `--assume`, if the command has that option."""
    formula = read_dimacs(args.file, lenient=args.lenient, wcnf=args.wcnf)
    for warning in formula.warnings:
        notify("warning", warning)
    return formula._assuming(assumed_by(getattr(args, "assume", ()), formula._spelling))


def relay_warning(kind: str, value: object) -> None:
    if kind == "warning":
        complain(kind, value)


def show_progress(text: str) -> None:
    """One line that is rewritten in place, and only on a terminal. An empty text erases it."""
    global _progress_shown
    if (text or _progress_shown) and os.isatty(2):
        _progress_shown = bool(text)
        with suppress(OSError):
            os.write(
                2, (_ERASE_LINE + text[: (os.get_terminal_size(2).columns or 80) - 1]).encode()
            )
