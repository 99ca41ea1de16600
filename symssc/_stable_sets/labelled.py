"""The quick route with canonical forms behind it: the fewest clusters, and their sizes."""

from __future__ import annotations

from collections.abc import Sequence
from math import prod

from symssc._kernel import Cnf, Constraints, Labelling, maps_point, verified_group
from symssc._proofs.stable_set import Cluster
from symssc._stable_sets.clustering import Refinement, flipped
from symssc._terms.errors import InternalError
from symssc._terms.formula import occurring
from symssc._terms.permutations import image_of, packed
from symssc._terms.systems import parted
from symssc._terms.work import MILLISECOND

# For all labellings together, beside so many times the search's own work.
_BUDGET, _TIMES_THE_SEARCH = 1000 * MILLISECOND, 2
# The kernel's labelling adds weights up in 64 bits.
_MOST_WEIGHT = 2**62


class Labelled(Refinement):
    def __init__(self, cnf: Cnf) -> None:
        super().__init__(cnf)
        system, self._spent = parted(cnf), 0
        self._variables = sorted(occurring(system))
        fits = all(max(sum(c.weights), c.bound) < _MOST_WEIGHT for c in system.linear)
        self._constraints = Constraints(*system, [], []) if fits else None
        if whole := self._label(None):
            self.order = prod(whole.orbit_sizes)

    def _label(self, point: bytes | None) -> Labelling | None:
        left = _BUDGET + _TIMES_THE_SEARCH * self.work - self._spent
        if self._constraints is None or left < 0:
            return None
        cube = [v if point[v] else -v for v in self._variables] if point else []
        labelling = self._constraints.label(cube, (), left)
        self._spent += labelling.work
        return labelling if labelling.complete else None

    def witness(self, point: bytes, other: bytes) -> bytes | None:
        if (quick := super().witness(point, other)) is not None:
            return quick
        source, target = self._label(point), self._label(other)
        if not source or not target or source.form != target.form:
            return None
        there, names = source.names(), target.names()
        back = {abs(names[v - 1]): v if names[v - 1] > 0 else -v for v in self._variables}
        witness = packed({v: image_of(back, there[v - 1]) for v in self._variables})
        if not verified_group(self.cnf, [witness]) or not maps_point(witness, point, other):
            raise InternalError("equal canonical forms gave a wrong witness")
        return witness

    def size(self, point: bytes) -> int | None:
        labelling = self._label(point) if self.order else None
        return self.order // prod(labelling.orbit_sizes) if labelling and self.order else None

    def sizes(self, body: Sequence[Cluster]) -> list[int | None]:
        """The flips that join two clusters can be counted from either side."""
        known: dict[int, int | None] = {}
        for cluster in body:
            size = known[cluster.number] = known.get(cluster.number) or self.size(cluster.point)
            for variable, target, _ in cluster.neighbours:
                if size and target not in known:
                    ends = cluster.point, flipped(cluster.point, variable)
                    there, back = (self.witnesses.orbit_size(end, variable) for end in ends)
                    known[target] = back and size * there // back
        return [known[cluster.number] for cluster in body]
