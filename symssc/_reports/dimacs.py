"""Writes a formula as DIMACS."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

from symssc._kernel import Cnf
from symssc._terms.formula import Clauses, pack

_BATCH = 4096


def dimacs_text(clauses: Clauses, variables: int, count: int, shuffle: int | None) -> Iterator[str]:
    """In pieces. Only a formula to shuffle is held in memory, and then packed."""
    yield f"p cnf {variables} {count}\n"
    if shuffle is not None:
        cnf = Cnf(variables, pack(clauses)).shuffled(shuffle)
        yield from (cnf.text(first, first + _BATCH) for first in range(0, count, _BATCH))
        return
    stream = iter(clauses)
    while packed := pack(islice(stream, _BATCH)):
        yield Cnf(variables, packed).text(0, _BATCH)
