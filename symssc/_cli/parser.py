"""The parser that every command starts from."""

from __future__ import annotations

import argparse
import re
from functools import partial
from typing import Any, NoReturn

from symssc._cli.terminal import emit
from symssc._terms.errors import OptionError

_HELP_WIDTH = 100


class Parser(argparse.ArgumentParser):
    def __init__(self, command: str, description: str, epilog: str | None = None) -> None:
        # With the width given, argparse need not import shutil to ask for it.
        formatter = partial(argparse.RawDescriptionHelpFormatter, width=_HELP_WIDTH)
        super().__init__(
            f"symssc {command}",
            description=description,
            epilog=epilog,
            formatter_class=formatter,
            allow_abbrev=False,  # a prefix that works today would break when an option is added
        )

    def error(self, message: str) -> NoReturn:
        raise OptionError(f"{message}; see `{self.prog} --help`")

    def print_help(self, file: Any = None) -> None:
        emit(self.format_help())

    def add_reading(self) -> None:
        self.add_argument("--wcnf", action="store_true", help="read the file as MaxSAT")
        self.add_argument("--lenient", action="store_true", help="read a file that may be damaged")

    def add_no_check(self) -> None:
        self.add_argument("--no-check", action="store_true", help="trust symssc's own steps")

    def add_assume(self) -> None:
        what = "take these as true, like '1 -2'"
        self.add_argument(
            "--assume", type=words_of, action="extend", default=[], metavar="LITERALS", help=what
        )

    def parse_args(self, args: Any = None, namespace: Any = None) -> Any:
        return super().parse_args(_with_literals_joined(args), namespace)

    def parse_intermixed_args(self, args: Any = None, namespace: Any = None) -> Any:
        return super().parse_intermixed_args(_with_literals_joined(args), namespace)

    def add_jobs(self) -> None:
        self.add_argument("--jobs", type=_jobs, default=1, metavar="N", help="processes, or `auto`")

    def add_memory_limit(self) -> None:
        what = "give up beyond this: 500, 500M, 2G"
        self.add_argument("--memory-limit", type=_mebibytes, metavar="SIZE", help=what)

    def add_timeout(self, what: str, default: float | None = None) -> None:
        self.add_argument("--timeout", type=float, default=default, metavar="SECONDS", help=what)


def _with_literals_joined(words: list[str]) -> list[str]:
    """argparse would take the literals `-1,2` for an option."""
    joined: list[str] = []
    for word in words:
        joined.append(f"{joined.pop()}={word}" if joined[-1:] == ["--assume"] else word)
    return joined


def _jobs(text: str) -> int | str:
    return int(text) if text.isascii() and text.isdigit() else text


def _mebibytes(text: str) -> float:
    amount = text.upper().removesuffix("B").removesuffix("I")
    units = {"K": 2**-10, "M": 1, "G": 2**10, "T": 2**20}
    try:
        return float(amount[:-1]) * units[amount[-1]] if amount[-1:] in units else float(amount)
    except ValueError:
        raise argparse.ArgumentTypeError(f"expected a size like 500M or 2G, not {text!r}") from None


def words_of(text: str) -> list[str]:
    """As a `v` or `c p show` line has them, or with commas, which a name may hold in brackets."""
    words = re.findall(r"(?:[\[({][^\s\])}]*[\])}]|[^\s,])+", text)
    return words[:-1] if words[-1:] == ["0"] else words
