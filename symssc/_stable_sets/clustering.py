"""The ways to tell whether two points belong to one cluster."""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence

from symssc._kernel import Cnf, Witnesses
from symssc._proofs.stable_set import Cluster

# A point of a stable set that will be small has few kinds of neighbour.
FEW_NEIGHBOURS = 12


class BeyondReach(Exception):
    """A route would take too long. The message says why."""


def flipped(point: bytes, variable: int) -> bytes:
    neighbour = bytearray(point)
    neighbour[variable] ^= 1
    return bytes(neighbour)


class Clustering:
    """Each point is a cluster of its own, unless a subclass knows better."""

    route: str | None = None
    order: int | None = None

    def __init__(self, cnf: Cnf) -> None:
        self.cnf = cnf

    @property
    def work(self) -> int:
        return 0

    def transport(self, point: bytes) -> list[int] | None:
        """A clause that the point falsifies; None for a model."""
        return self.cnf.transport_clause(point)

    def key(self, point: bytes) -> Hashable:
        """Equal for points of one cluster."""
        return point

    def representative(self, point: bytes) -> bytes:
        return point

    def witness(self, point: bytes, other: bytes) -> bytes | None:
        """A verified symmetry that takes one point to a different one with the same key."""
        return None

    def stabiliser(self, point: bytes, clause: Sequence[int]) -> tuple[list[bytes], list[int]]:
        """Verified symmetries that fix the point, and one variable of the clause an orbit."""
        return [], [abs(literal) for literal in clause]

    def size(self, point: bytes) -> int | None:
        return 1

    def sizes(self, body: Sequence[Cluster]) -> list[int | None]:
        return [self.size(cluster.point) for cluster in body]


class Refinement(Clustering):
    """The route that needs no group. A missed witness only costs a second cluster."""

    route = "refine"

    def __init__(self, cnf: Cnf, max_neighbours: float = math.inf) -> None:
        super().__init__(cnf)
        self._max_neighbours = max_neighbours
        self.witnesses = Witnesses(cnf)

    def __reduce__(self) -> tuple[type[Refinement], tuple[Cnf]]:
        return type(self), (self.cnf,)

    @property
    def work(self) -> int:
        return self.witnesses.work

    def key(self, point: bytes) -> Hashable:
        return self.witnesses.key(point)

    def witness(self, point: bytes, other: bytes) -> bytes | None:
        return self.witnesses.between(point, other)

    def stabiliser(self, point: bytes, clause: Sequence[int]) -> tuple[list[bytes], list[int]]:
        generators, leaders = self.witnesses.stabiliser(point, clause)
        if len(set(leaders)) > self._max_neighbours:
            raise BeyondReach("a point has too many kinds of neighbour")
        return generators, list(dict.fromkeys(leaders))

    def size(self, point: bytes) -> int | None:
        return None
