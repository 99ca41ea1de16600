"""What the readers of all formats share: how they refuse, doubt and warn."""

from __future__ import annotations

from collections.abc import Iterator

from symssc._terms.errors import InputError, printable
from symssc._terms.formula import Formula
from symssc._terms.limits import MAX_TOKEN_BYTES, MAX_VARIABLE


def quoted(text: bytes) -> str:
    shown = printable(text[:MAX_TOKEN_BYTES].decode(errors="replace"))
    return f"`{shown}{'...' * (len(text) > MAX_TOKEN_BYTES)}`"


class Reader:
    def __init__(self, name: str, lenient: bool) -> None:
        self.name = name
        self.lenient = lenient
        self.warnings: list[str] = []
        self.shown: dict[int, None] | None = None
        self.header: tuple[int, int, int] | None = None  # its line, variables and constraints

    def read(self, chunks: Iterator[bytes]) -> Formula:
        raise NotImplementedError

    def error(self, line: int, message: str) -> InputError:
        return InputError(f"{self.name}: line {line}: {message}")

    def warn(self, line: int, message: str) -> None:
        self.warnings.append(f"{self.name}: line {line}: {message}")

    def doubt(self, line: int, message: str, remedy: str = "reads it as it stands") -> None:
        if not self.lenient:
            raise self.error(line, f"{message}; --lenient {remedy}")
        self.warn(line, message)

    def require_at_most(self, line: int, count: int, noun: str, limit: int) -> None:
        if count > limit:
            raise self.error(line, f"{count:,} {noun} are more than the limit of {limit:,}")

    def read_projection(self, line: int, words: list[bytes]) -> None:
        """The words of a comment after its mark. Several projections add up."""
        is_show = words[:2] == [b"p", b"show"]
        numbers = words[2:] if is_show else words[1:] if words[:1] == [b"ind"] else []
        if not is_show and not (numbers and numbers[0].isdigit()):
            return
        if all(
            n.isdigit() and len(n) <= MAX_TOKEN_BYTES and int(n) <= MAX_VARIABLE for n in numbers
        ):
            self.shown = self.shown or {}
            self.shown.update(dict.fromkeys(filter(None, map(int, numbers))))
        else:
            self.warn(line, "ignored a projection that is not a list of variables")

    def projection(self) -> tuple[int, ...] | None:
        return None if self.shown is None else tuple(sorted(self.shown))
