"""Sets of cubes as bit vectors, and the two tests of whether cubes cover another."""

from __future__ import annotations

from collections.abc import Iterable

from symssc._kernel import Cadical, Cnf

Cube = frozenset[int]


class CubeIndex:
    """Bit i of a vector stands for the i-th cube added."""

    def __init__(self) -> None:
        self.cubes: list[Cube] = []
        self.present = 0
        self.holding: dict[int, int] = {}  # by literal

    def add(self, cube: Cube) -> int:
        bit = 1 << len(self.cubes)
        self.cubes.append(cube)
        self.present |= bit
        for literal in cube:
            self.holding[literal] = self.holding.get(literal, 0) | bit
        return bit

    def containing(self, cube: Cube) -> int:
        """The cubes that contain this one: those with no literal that it lacks."""
        others = 0
        for literal in self.holding.keys() - cube:
            others |= self.holding[literal]
        return self.present & ~others

    def meeting(self, cube: Cube) -> int:
        apart = 0
        for literal in cube:
            apart |= self.holding.get(-literal, 0)
        return self.present & ~apart


class SubsetCoverage:
    """Section VI-B's cheap test, against only the cubes with at most one literal more.

    Such a cube covers half, and the test goes on with the other half. It may miss a cover.
    """

    def __init__(self, variables: int) -> None:
        self._index = CubeIndex()
        self._bits: dict[Cube, int] = {}

    def add(self, cube: Cube) -> None:
        if cube in self._bits:
            self._index.present |= self._bits[cube]
        else:
            self._bits[cube] = self._index.add(cube)

    def remove(self, cube: Cube) -> None:
        self._index.present &= ~self._bits[cube]

    def settle(self, cube: Cube) -> None:
        """The cube is in Total for good."""
        self.add(cube)

    def covers(self, cube: Cube) -> bool:
        index = self._index
        while meeting := index.meeting(cube):
            extra = {x: held & meeting for x, held in index.holding.items() if x not in cube}
            once = twice = 0
            for held in extra.values():
                twice |= once & held
                once |= held
            rest = {-x for x, held in extra.items() if held & ~twice}
            if meeting & ~once or any(-x in rest for x in rest):
                return True
            if not rest:
                break
            cube |= rest
        return False


class SatCoverage:
    """The exact test: the solver looks for a point of the cube that is outside all of Total."""

    def __init__(self, variables: int) -> None:
        self._solver = Cadical(Cnf(variables, b""), many_calls=True)
        self._last_variable = variables
        # Boundary cubes may leave again, so each has a literal that switches its clause on.
        self._switches: dict[Cube, int] = {}

    def _exclude(self, cube: Iterable[int]) -> None:
        self._solver.add([-literal for literal in cube])

    def add(self, cube: Cube) -> None:
        self._last_variable += 1
        self._switches[cube] = self._last_variable
        self._exclude([self._last_variable, *cube])

    def remove(self, cube: Cube) -> None:
        self._exclude([self._switches.pop(cube)])

    def settle(self, cube: Cube) -> None:
        self._exclude(cube)

    def covers(self, cube: Cube) -> bool:
        return not self._solver.solve([*self._switches.values(), *cube])
