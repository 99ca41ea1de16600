"""Plain text tables, and numbers and lists made short enough for them."""

from __future__ import annotations

from collections.abc import Collection, Sequence

_MAX_DIGITS = 24


def number(value: int) -> str:
    digits = str(value)
    if len(digits) <= _MAX_DIGITS:
        return f"{value:,}"
    return f"about {digits[0]}.{digits[1:4]}e{len(digits) - 1}"


def abridged(words: Sequence[str], most: int, between: str = " ") -> str:
    if len(words) > most:
        words = [*words[: most - 2], "...", words[-1]]
    return between.join(words)


def row_text(row: Sequence[str], widths: Sequence[int], right: Collection[int]) -> str:
    cells = (
        c.rjust(w) if i in right else c.ljust(w)
        for i, (c, w) in enumerate(zip(row, widths, strict=True))
    )
    return "  ".join(cells).rstrip()


def table(rows: Sequence[Sequence[str]], right: Collection[int]) -> list[str]:
    """`right` are the columns to align on the right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [row_text(row, widths, right) for row in rows]
