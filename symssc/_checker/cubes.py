"""The steps around a CDCL solver whose own search is trusted."""

from __future__ import annotations

from collections.abc import Iterable

from symssc._checker_kernel import Rules
from symssc._terms.formula import pack
from symssc._terms.linear import Linear

Cube = tuple[int, ...]


def follows_under(formula: bytes, cube: Cube, remainder: bytes) -> bool:
    """Whether the formula implies these clauses inside the cube. Both are packed."""
    rules = Rules()
    rules.add_packed(pack([literal] for literal in cube))
    rules.add_packed(formula)
    return rules.implies_packed(remainder)


def follow_from(constraint: Linear, clauses: bytes) -> bool:
    """Whether it implies these packed clauses, which a propagator gave the solver."""
    rules = Rules()
    rules.add_linear(*constraint)
    return rules.implies_packed(clauses)


class RefutedCubes:
    """Cubes without a model. The formula is refuted once they have merged into the empty cube."""

    def __init__(self, cubes: Iterable[Cube] = ()) -> None:
        self.cubes = set(cubes)

    @property
    def cover_all(self) -> bool:
        return () in self.cubes

    def add(self, cube: Cube) -> list[tuple[Cube, Cube]]:
        """Returns the pairs that merge, each into its cubes' common part."""
        merged = []
        while cube and (other := (*cube[:-1], -cube[-1])) in self.cubes:
            self.cubes.remove(other)
            merged.append((cube, other))
            cube = cube[:-1]
        self.cubes.add(cube)
        return merged
