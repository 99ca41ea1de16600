"""The report of `symssc ph`, in terms of pigeons and holes."""

from __future__ import annotations

import math
from collections.abc import Iterator

from symssc._reports.competition import status_line
from symssc._reports.table import abridged, number, table
from symssc._terms.picture import Picture, PictureRow
from symssc._terms.results import Result

_MAX_ROWS = 25
_ROWS_AT_EACH_END = 6
_MAX_SEATS = 8
_ROUTES = {
    "sympy": "exact route: pynauty's group, sympy's least images",
    "refine": "quick route: colour refinement, and canonical forms",
}


def seat(variable: int, holes: int) -> tuple[int, int]:
    """The pigeon and the hole, counted from 1."""
    pigeon, hole = divmod(abs(variable) - 1, holes)
    return pigeon + 1, hole + 1


def transport_text(clause: list[int], holes: int) -> str:
    if not clause:
        return "the empty clause"
    seats = [seat(literal, holes) for literal in clause]
    pigeons, hole = sorted({pigeon for pigeon, _ in seats}), seats[0][1]
    if min(clause) > 0 and len(pigeons) == 1 and len(clause) == holes:
        return f"pigeon {pigeons[0]} needs a hole"
    if max(clause) < 0 and len(clause) == len(pigeons) == 2 and seats[1][1] == hole:
        return f"not both {pigeons[0]} and {pigeons[1]} in hole {hole}"
    return abridged([_seat_text(literal, holes) for literal in clause], _MAX_SEATS // 2, " or ")


def _seat_text(literal: int, holes: int) -> str:
    return "{}{}:{}".format("-" * (literal < 0), *seat(literal, holes))


def pigeonhole_report(pigeons: int, holes: int, clauses: int, result: Result) -> Iterator[str]:
    size = f"{pigeons * holes:,} variables, {clauses:,} clauses"
    yield f"PH({pigeons},{holes}): {pigeons} pigeons, {holes} holes, {size}"
    if result.group_order is not None:
        product = math.factorial(pigeons) * math.factorial(holes)
        factors = f" = {pigeons}! x {holes}!" if result.group_order == product else ""
        yield f"Symmetry group: order {number(result.group_order)}{factors}"
    yield f"Engine: {result.engine}" + (f" ({_ROUTES[result.canon]})" if result.canon else "")
    yield ""
    if result.status == "SAT":
        yield from _seating(result.model or [], holes)
        yield "The seating was checked against the clauses."
    elif result.status == "UNSAT":
        if result._picture is not None:
            yield from _clusters(result._picture, result.clusters or 0, holes)
        yield from _totals(result)
        yield f"The certificate was {'' if result.checked else 'not '}checked."
    else:
        so_far = "" if result.clusters is None else f", at {result.clusters:,} clusters"
        yield f"Stopped: {result.reason}{so_far}."
    yield status_line(result).strip()


def _seating(model: list[int], holes: int) -> Iterator[str]:
    first_holes = dict(seat(literal, holes) for literal in reversed(model) if literal > 0)
    for pigeon, hole in sorted(first_holes.items()):
        yield f"pigeon {pigeon} sits in hole {hole}"
    yield "" if first_holes else "There is no pigeon to seat."


def _totals(result: Result) -> Iterator[str]:
    if result.clusters is None:
        return
    clusters = f"{result.clusters:,} cluster{'s' * (result.clusters != 1)}"
    if result.points is not None:
        yield f"Stable set: {clusters}, {number(result.points)} points in all."
    else:
        yield f"Stable set: {clusters}." + " Counting their points would take too long." * bool(
            result.canon
        )


def _clusters(picture: Picture, count: int, holes: int) -> Iterator[str]:
    def cells(index: int, row: PictureRow) -> list[str]:
        seats = abridged([_seat_text(literal, holes) for literal in row.literals], _MAX_SEATS)
        return [
            str(index),
            seats or ("nobody seated" if picture.kind == "points" else "the whole space"),
            transport_text(row.transport, holes),
            "-" if row.size is None else number(row.size),
            abridged(list(map(str, row.neighbours)), _MAX_SEATS),
        ]

    numbered = list(enumerate(picture.rows, 1))
    tail = []
    if count > _MAX_ROWS:
        tail = numbered[-_ROWS_AT_EACH_END:] if len(numbered) == count else []
        numbered = numbered[:_ROWS_AT_EACH_END]
    first = "representative" if picture.kind == "points" else "cube"
    heading = ["cluster", f"{first} (pigeon:hole)", "transport clause", "size", "neighbours"]
    lines = table([heading, *(cells(*entry) for entry in numbered + tail)], right=(0, 3))
    if hidden := count - len(numbered) - len(tail):
        lines.insert(1 + len(numbered), f"    ...  {hidden:,} clusters not shown")
    yield from lines
    yield ""
