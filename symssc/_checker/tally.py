"""A proof's size, and its steps by kind."""

from __future__ import annotations

from symssc._checker_kernel import Letters

_KINDS = {
    "clauses": b"+",
    "witness_steps": b"*",
    "deletions": b"dz",
    "stable_sets": b"s",
    "clusters": b"rq",
    "lex_leaders": b"x",
    "canonicity_clauses": b"m",
    "subproofs": b"i",
    "xors": b"y",
    "implied_constraints": b"k",
    "definitions": b"t",
    "sums": b"a",
    "restatements": b"b",
}


class Tally:
    """Takes a certificate as it is written, in pieces that may end anywhere. Checks nothing."""

    def __init__(self) -> None:
        self._letters = Letters()
        self._size = 0

    def feed(self, text: str | bytes) -> None:
        data = text.encode() if isinstance(text, str) else text
        self._size += len(data)
        self._letters.feed(data)

    def statistics(self) -> dict[str, int]:
        return statistics_of(self._size, self._letters)


def statistics_of(size: int, letters: Letters) -> dict[str, int]:
    counts = letters.counts
    steps = {kind: sum(counts[code] for code in codes) for kind, codes in _KINDS.items()}
    return {"bytes": size} | {kind: count for kind, count in steps.items() if count}


def describe(statistics: dict[str, int]) -> list[str]:
    """The text of the `c` lines."""
    return [f"proof {kind.replace('_', ' ')}: {count}" for kind, count in statistics.items()]
