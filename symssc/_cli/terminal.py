"""Standard output and standard error."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from symssc._backends.process import Notify
from symssc._files.formats import read_dimacs
from symssc._files.output import writing
from symssc._terms.errors import SymsscError, printable
from symssc._terms.formula import Formula

if TYPE_CHECKING:
    from argparse import Namespace

_ERASE_LINE = "\r\x1b[K"

_progress_shown = False


class Terminated(BaseException):
    """Ctrl-C, SIGTERM or SIGHUP arrived."""

    def __init__(self, signal: int) -> None:
        self.signal = signal


def emit(text: str | Iterable[str]) -> None:
    """Write to standard output now, so that a full disk is found while it can be reported."""
    show_progress("")
    if sys.stdout is None:
        raise SymsscError("standard output is closed")
    with writing("standard output"):
        for piece in [text] if isinstance(text, str) else text:
            sys.stdout.buffer.write(piece.encode(sys.stdout.encoding, "backslashreplace"))
        sys.stdout.buffer.flush()


def emit_lines(lines: Iterable[str]) -> None:
    emit(f"{line}\n" for line in lines)


def tell(line: str) -> None:
    """A line on standard error."""
    show_progress("")
    with suppress(OSError, AttributeError):
        sys.stderr.write(f"{line}\n")


def complain(kind: str, message: object) -> None:
    tell(f"symssc: {kind}: {printable(message)}")


def read_formula(args: Namespace, notify: Notify) -> Formula:
    formula = read_dimacs(args.file, lenient=args.lenient)
    for warning in formula.warnings:
        notify("warning", warning)
    return formula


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


def __getattr__(name: str) -> Any:
    if name != "Parser":
        raise AttributeError(name)
    from symssc._cli.parser import Parser

    return Parser
