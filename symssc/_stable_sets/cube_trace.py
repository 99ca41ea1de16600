"""The steps of Gen_SSC, laid out like Fig. 2 of the paper."""

from __future__ import annotations

from symssc._backends.run import Run
from symssc._stable_sets.cube_index import Cube
from symssc._stable_sets.notation import Notation, set_text

Clause = frozenset[int]


class CubeTrace:
    def __init__(self, run: Run, body: dict[Cube, Clause], boundary: list[Cube]) -> None:
        self._notation = Notation(run)
        self._body, self._boundary = body, boundary
        self._names: dict[Cube, str] = {}
        self._count = 0

    def _name(self, cube: Cube) -> str:
        if cube not in self._names:
            self._count += 1
            self._names[cube] = f"P{self._count}"
        return self._names[cube]

    def _define(self, cube: Cube) -> str:
        return f"{self._name(cube)} = {self._notation.cube(cube)}"

    def _covered(self, cube: Cube) -> str:
        text = self._notation.cube(cube)
        if cube in self._body:
            return f"{text} = {self._name(cube)} and {self._name(cube)} ∈ Body"
        return f"{text} is covered by Total"

    def sets(self) -> None:
        body, boundary = (set_text(list(map(self._name, s))) for s in (self._body, self._boundary))
        self._notation.say(f"  Body = {body}, Boundary = {boundary}")

    def initialise(self) -> None:
        self._notation.say("initialize:", *(f"  {self._define(cube)}" for cube in self._boundary))
        self.sets()

    def split(self, cube: Cube, variable: int, halves: list[Cube], kept: list[Cube]) -> None:
        name = self._name(cube)
        self._notation.say(f"splitting {name} on {self._notation.variable(variable)}:")
        for primes, half in enumerate(halves, 1):
            if "'" not in name:
                primed = name + "'" * primes
                if primed not in self._names.values():
                    self._names.setdefault(half, primed)
            self._notation.say(f"  {self._define(half) if half in kept else self._covered(half)}")
        self.sets()

    def merge(
        self, first: Cube, second: Cube, pivot: int, left: Clause, right: Clause, resolvent: Clause
    ) -> None:
        notation = self._notation
        cubes = ", ".join(sorted(map(self._name, (first, second))))
        parents = ", ".join(sorted(map(notation.clause_name, (left, right))))
        variable, name = notation.variable(pivot), notation.clause_name(resolvent)
        notation.say(
            f"merging cubes {cubes}:",
            f"  Merge({cubes}, {variable}) = {self._define(first & second)}",
            f"  {name} = Res({parents}, {variable}) = {notation.disjunction(resolvent)}",
            f"  F = F ∧ {name}",
        )

    def expand(self, cube: Cube, clause: Clause, neighbours: list[Cube], kept: list[Cube]) -> None:
        notation, name = self._notation, self._name(cube)
        notation.say(
            f"compute Nbhd({name}, {notation.clause_name(clause)}):",
            f"  g({name}) = {notation.clause(clause)}",
        )
        for literal, neighbour in zip(sorted(clause, key=abs), neighbours, strict=True):
            text = self._define(neighbour) if neighbour in kept else self._covered(neighbour)
            notation.say(f"  Nbhd({name}, {notation.variable(literal)}) = {text}")
        self.sets()

    def finish(self) -> None:
        self._notation.say("finish: Boundary = ∅, so Body is stable")
