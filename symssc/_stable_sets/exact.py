"""The exact route: pynauty finds the group, and sympy takes each point to its orbit's least image.

This is Linton's method. A point is a set of literals. Step by step, one of its members is sent
to the first literal of its orbit, which then stays fixed, and the least images so far are kept.
The number of ways to reach the final image gives the size of the orbit.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

from symssc._kernel import Cnf, maps_point, verified_group
from symssc._stable_sets.clustering import BeyondReach, Clustering
from symssc._symmetry.nauty import QUICK_VERTICES, NautyGraph, small_graph
from symssc._terms.errors import InternalError
from symssc._terms.permutations import packed, unpacked
from symssc._terms.work import PYTHON_STEP

# PH(16,15) takes half a minute, and pynauty's time grows with the cube of this.
_REACH_VERTICES = 800
# Each candidate costs a descent of its own; this many make one point take seconds.
_REACH_CANDIDATES = 20_000

_Image = tuple[int, ...]  # sorted positions in the domain


def exact_route(cnf: Cnf, forced: bool) -> LeastImages | None:
    graph = small_graph(cnf, _REACH_VERTICES if forced else QUICK_VERTICES)
    if graph is None and forced:
        raise BeyondReach(f"its graph has more than {_REACH_VERTICES} vertices")
    return None if graph is None else LeastImages(graph)


class _Path(NamedTuple):
    ways: int
    elements: tuple[Any, ...]  # sympy permutations, in the order applied


class _Canonical(NamedTuple):
    image: _Image
    path: _Path
    size: int


class _Stabiliser:
    """The subgroup that fixes some positions, as a node in a tree that grows on demand."""

    def __init__(self, route: LeastImages, fixed: tuple[int, ...]) -> None:
        from sympy.combinatorics import PermutationGroup

        self._route, self._fixed = route, fixed
        generators, _, _ = route.stabilising(*([route.domain[i]] for i in fixed))
        self.first = list(range(len(route.domain)))  # of each position's orbit
        self.orbit_size: dict[int, int] = {}
        self._children: dict[int, tuple[_Stabiliser, dict[int, Any]]] = {}
        if generators:
            self._group = PermutationGroup([route.to_sympy(g) for g in generators])
            for orbit in self._group.orbits():
                if len(orbit) > 1:
                    least = min(orbit)
                    self.orbit_size[least] = len(orbit)
                    for position in orbit:
                        self.first[position] = least

    def pattern(self, image: _Image) -> list[int]:
        """The same for all images that this subgroup joins."""
        return sorted(map(self.first.__getitem__, image))

    def next_orbit(self, image: _Image) -> int | None:
        """The orbit that holds fewest of the image's members, which keeps the branching low."""
        counts = Counter(map(self.first.__getitem__, image))
        movable = [(count, first) for first, count in counts.items() if first in self.orbit_size]
        return min(movable)[1] if movable else None

    def step(self, first: int) -> tuple[_Stabiliser, dict[int, Any]]:
        """The stabiliser of `first`, and elements that take each member of its orbit there."""
        if first not in self._children:
            pairs = self._group.orbit_transversal(first, pairs=True)
            child = _Stabiliser(self._route, (*self._fixed, first))
            self._children[first] = child, {position: ~element for position, element in pairs}
            self._route.count(len(pairs) * len(self.first) // 2)
        return self._children[first]


def _apply(element: Any, image: _Image) -> _Image:
    return tuple(sorted(map(element.array_form.__getitem__, image)))


class LeastImages(Clustering):
    route = "sympy"

    def __init__(self, graph: NautyGraph) -> None:
        super().__init__(graph.cnf)
        self._graph = graph
        self._work = 0
        self._known: dict[bytes, _Canonical] = {}
        self.order = graph.order()
        # Of two complementary orbits the rarer one is enough, and few of its literals are true.
        _, orbit_of, _ = graph.stabiliser()
        rank = {literal: (graph.occurrences[literal], orbit_of[literal]) for literal in orbit_of}
        self.domain = [literal for literal in graph.literals if rank[literal] <= rank[-literal]]
        self._position = {literal: i for i, literal in enumerate(self.domain)}
        self._root = _Stabiliser(self, ())

    @property
    def work(self) -> int:
        return self._work

    def count(self, python_steps: int) -> None:
        self._work += PYTHON_STEP * python_steps

    def stabilising(self, *cells: Sequence[int]) -> tuple[list[bytes], dict[int, int], float]:
        self.count(self._graph.vertices**2 // 2)
        return self._graph.stabiliser(*cells)

    def to_sympy(self, permutation: bytes) -> Any:
        from sympy.combinatorics import Permutation

        images = unpacked(permutation)
        images |= {-variable: -image for variable, image in images.items()}
        return Permutation(
            [self._position[images.get(literal, literal)] for literal in self.domain]
        )

    def _true_literals(self, point: bytes) -> list[int]:
        return [literal for literal in self.domain if point[abs(literal)] == (literal > 0)]

    def _canonical(self, point: bytes) -> _Canonical:
        if point in self._known:
            return self._known[point]
        group = self._root
        image = tuple(self._position[literal] for literal in self._true_literals(point))
        candidates = {image: _Path(1, ())}
        index = 1  # of `group` in the whole group
        while (first := group.next_orbit(next(iter(candidates)))) is not None:
            index *= group.orbit_size[first]
            child, transversal = group.step(first)
            moved = [
                (_apply(transversal[member], image), path, transversal[member])
                for image, path in candidates.items()
                for member in image
                if member in transversal
            ]
            if len(moved) > _REACH_CANDIDATES:
                raise BeyondReach("its points have too many near-least images")
            candidates, group = self._least(child, moved), child
        ((image, path),) = candidates.items()
        self._known[point] = _Canonical(image, path, index // path.ways)
        return self._known[point]

    def _least(
        self, group: _Stabiliser, moved: list[tuple[_Image, _Path, Any]]
    ) -> dict[_Image, _Path]:
        """Keep the images of least pattern, and only one of any that prove equivalent."""
        least = min(group.pattern(image) for image, _, _ in moved)
        self.count(len(moved) * (30 + 2 * len(least)))
        moved = [entry for entry in moved if group.pattern(entry[0]) == least]
        kept: dict[_Image, _Path] = {}
        by_leaf: dict[_Image, _Image] = {}
        for image, path, element in moved:
            if image not in kept and len(moved) > 1:
                image = by_leaf.setdefault(self._some_leaf(group, image), image)
            if image in kept:
                kept[image] = kept[image]._replace(ways=kept[image].ways + path.ways)
            else:
                kept[image] = _Path(path.ways, (*path.elements, element))
        return kept

    def _some_leaf(self, group: _Stabiliser, image: _Image) -> _Image:
        """One descent without branching. Images that reach the same leaf are equivalent."""
        while (first := group.next_orbit(image)) is not None:
            group, transversal = group.step(first)
            image = _apply(next(transversal[m] for m in image if m in transversal), image)
            self.count(30 + 2 * len(image))
        return image

    def key(self, point: bytes) -> Hashable:
        return self._canonical(point).image

    def representative(self, point: bytes) -> bytes:
        canonical = self._canonical(point)
        members = set(canonical.image)
        values = bytearray(point)
        for position, literal in enumerate(self.domain):
            values[abs(literal)] = (position in members) == (literal > 0)
        self._known[bytes(values)] = canonical._replace(path=_Path(canonical.path.ways, ()))
        return bytes(values)

    def witness(self, point: bytes, other: bytes) -> bytes:
        """Requires that `other` is the representative."""
        first, *rest = self._canonical(point).path.elements
        for element in rest:
            first *= element  # sympy applies the left factor first
        images = zip(self.domain, map(self.domain.__getitem__, first.array_form), strict=True)
        witness = packed({abs(source): to if source > 0 else -to for source, to in images})
        if not verified_group(self.cnf, [witness]) or not maps_point(witness, point, other):
            raise InternalError("sympy returned a wrong witness")
        return witness

    def stabiliser(self, point: bytes, clause: Sequence[int]) -> tuple[list[bytes], list[int]]:
        if self.order == 1 or len(clause) < 2:
            return super().stabiliser(point, clause)
        generators, orbit_of, _ = self.stabilising(self._true_literals(point))
        if not all(maps_point(generator, point, point) for generator in generators):
            raise InternalError("pynauty returned a map that moves the point")
        leaders = {orbit_of[literal]: abs(literal) for literal in reversed(clause)}
        return generators if len(leaders) < len(clause) else [], sorted(leaders.values())

    def size(self, point: bytes) -> int:
        return self._canonical(point).size
