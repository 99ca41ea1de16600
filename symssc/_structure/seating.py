"""Pigeons that reach fewer holes than they number, so that Hall's condition fails.

New variables fill in the seats that are missing, and the result is as symmetric as PH(n+1, n).
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

from symssc._kernel import Cnf
from symssc._proofs.steps import Step, derived
from symssc._structure.definitions import Definitions
from symssc._terms.formula import pack

# The filled-in formula has half the cube of this many clauses.
MAX_PIGEONS = 260

Clause = list[int]


class Pigeonhole(NamedTuple):
    cnf: Cnf
    steps: list[Step]  # after them, its clauses are implied


def overcrowded(
    variables: int, pigeons: list[Clause], hole_of: dict[int, int], steps: Sequence[Step] = ()
) -> Pigeonhole | None:
    """After `steps`, propagation must show that two pigeons' literals of a hole conflict."""
    crowd = _crowd([{hole_of[literal] for literal in pigeon} for pigeon in pigeons])
    if not 0 < len(crowd) <= MAX_PIGEONS:
        return None
    cnf, definitions = _filled_in(variables, [pigeons[i] for i in crowd], hole_of)
    return Pigeonhole(cnf, [*steps, definitions])


def _crowd(reach: list[set[int]]) -> list[int]:
    """Pigeons that together reach one hole fewer than they number, or an empty list."""
    tenant: dict[int, int] = {}
    seat: dict[int, int] = {}
    for newcomer in range(len(reach)):
        queue = [newcomer]
        came_from: dict[int, int] = {}
        free = None
        for pigeon in queue:
            for hole in reach[pigeon] - came_from.keys():
                came_from[hole] = pigeon
                if hole in tenant:
                    queue.append(tenant[hole])
                else:
                    free = hole
            if free is not None:
                break
        if free is None:
            return queue
        while free is not None:
            pigeon = came_from[free]
            tenant[free] = pigeon
            seat[pigeon], free = free, seat.get(pigeon)
    return []


def _filled_in(variables: int, pigeons: list[Clause], hole_of: dict[int, int]) -> tuple[Cnf, Step]:
    """A seat that is not exactly one literal becomes a new variable, the OR of its literals."""
    holes = sorted({hole_of[literal] for pigeon in pigeons for literal in pigeon})
    seats: dict[int, list[Clause]] = {hole: [[] for _ in pigeons] for hole in holes}
    for index, pigeon in enumerate(pigeons):
        for literal in pigeon:
            seats[hole_of[literal]][index].append(literal)
    new = Definitions(variables)
    columns = []
    for hole in seats.values():
        column = []
        for first, second in combinations(filter(None, hole), 2):
            if len(first) + len(second) > 2:
                new.clauses += ([-a, -b] for a in first for b in second)
        for members in hole:
            if len(members) == 1:
                column.append(members[0])
                continue
            seat = new.any_of(*members)
            column.append(seat)
            if members:
                others = (b for rival in hole if rival is not members for b in rival)
                new.clauses += ([-seat, -b] for b in others)
        columns.append(column)
    cnf = Cnf(0, b"").extended(new.variables, pack(zip(*columns, strict=True)), columns)
    return cnf, derived(*new.clauses)
