"""What the readers of all formats share: how they refuse, doubt and warn."""

from __future__ import annotations

from collections.abc import Iterator

from symssc._terms.errors import InputError, printable
from symssc._terms.formula import Formula
from symssc._terms.limits import MAX_TOKEN_BYTES

Header = tuple[int, int, int]  # its line, variables and constraints


def quoted(text: bytes) -> str:
    shown = printable(text[:MAX_TOKEN_BYTES].decode(errors="replace"))
    return f"`{shown}{'...' * (len(text) > MAX_TOKEN_BYTES)}`"


def lines_of(chunks: Iterator[bytes]) -> Iterator[bytes]:
    unfinished: list[bytes] = []
    for chunk in chunks:
        first, *others = chunk.split(b"\n")
        unfinished.append(first)
        if others:
            yield b"".join(unfinished)
            unfinished = [others.pop()]
            yield from others
    yield b"".join(unfinished).rstrip().removesuffix(b"\x1a")


class Reader:
    def __init__(self, name: str, lenient: bool) -> None:
        self.name = name
        self.lenient = lenient
        self.warnings: list[str] = []
        self.header: Header | None = None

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

    def compare_count(self, found: int, noun: str, stated: Header | None = None) -> None:
        """With the header's, or else with one that a comment has stated."""
        line, _, declared = self.header or stated or (0, 0, found)
        counts = f"the header declares {declared} {noun} but the file has {found}"
        if found < declared:
            self.doubt(line, f"{counts}, so it may be cut short")
        elif found > declared:
            self.warn(line, f"{counts}; all of them count")

    def require_at_most(self, line: int, count: int, noun: str, limit: int) -> None:
        if count > limit:
            raise self.error(line, f"{count:,} {noun} are more than the limit of {limit:,}")
