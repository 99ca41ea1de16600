"""A certificate of an optimum starts with a solution and its value, and refutes anything better."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import chain

from symssc._checker.lines import Rejected, number_lists, require
from symssc._terms.digits import integer
from symssc._terms.errors import shown
from symssc._terms.formula import Formula, clauses_of

_HEADERS = [[b"p", b"ssc", b"3"], [b"p", b"ssc", b"4"]]
_COMMENTS = rb"(?:[ \t]*(?:c.*)?\n)*+"
_LINE = re.compile(_COMMENTS + rb"[ \t]*(.+)\n")


def claim_of(
    formula: Formula, pieces: Iterator[bytes]
) -> tuple[Formula, int | None, Iterator[bytes]]:
    """What a certificate must refute, the optimum if it claims one, and the text that remains."""
    text, at, lines = b"", 0, list[bytes]()
    while len(lines) < 3 and (not lines or lines[0].split() in _HEADERS):
        if line := _LINE.match(text, at):
            lines.append(line[1].strip())
            at = line.end()
        elif (piece := next(pieces, None)) is None:
            break
        else:
            text += piece
    version = (
        _HEADERS.index(header) if (header := b" ".join(lines[:1]).split()) in _HEADERS else None
    )
    if version is None or (version and not b"".join(lines[1:2]).startswith(b"o")):
        return formula, None, chain([text], pieces)
    try:
        value, cost = _confirmed(formula, lines[1:])
    except Rejected as fault:
        raise Rejected(f"the solution: {fault}") from None
    # The line ends keep the lines' numbers.
    start = [b"p ssc 2", b"p ssc 4"][version] + b"\n" * text.count(b"\n", 0, at)
    return formula._better_than(cost), value, chain([start + text[at:]], pieces)


def _confirmed(formula: Formula, lines: list[bytes]) -> tuple[int, int]:
    """The value, and the cost."""
    claimed = re.fullmatch(rb"o\s+(-?[0-9]+)", lines[0]) if lines[1:] else None
    if claimed is None or not lines[1].startswith(b"v"):
        raise Rejected("expected `o VALUE`, and then `v LITERALS 0`")
    if (objective := formula._objective) is None:
        raise Rejected("the formula has no objective")
    listed = set(number_lists(lines[1][1:], 1)[0])
    require(listed.isdisjoint([-x for x in listed]), "it has a literal and its complement")
    names = formula._numbering.outer(range(1, formula._cnf.variables + 1))
    true = {v if name in listed else -v for v, name in enumerate(names, 1)}
    require(not any(map(true.isdisjoint, clauses_of(formula._cnf))), "it falsifies a clause")
    for number, constraint in enumerate(formula._linear, 1):
        total = sum([weight for weight, literal in constraint.terms if literal in true])
        require(total >= constraint.bound, f"it violates constraint {number}")
    parities = (sum(map(true.__contains__, xor)) % 2 for xor in formula._xors)
    require(all(parities), "it violates an XOR constraint")
    cost = sum([weight for weight, clause in objective.soft if true.isdisjoint(clause)])
    value = objective.sign * cost
    require(
        value == integer(claimed[1]), f"its value is {shown(value)}, not the one that is stated"
    )
    return value, cost
