"""The symmetric part of an almost symmetric formula: the constraints whose orbits are whole under
permutations that nearly keep it. The others are *strays*. A refutation of any part holds for all.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from symssc._kernel import Cnf, NearSymmetries, Witnesses, detect_along, rough_kinds, short_part
from symssc._proofs.reduction import Reduction
from symssc._proofs.steps import Step, uses_linear_rules
from symssc._symmetry.detection import detection_budget
from symssc._terms.formula import Formula, constrained, occurring, pack
from symssc._terms.linear import System
from symssc._terms.systems import joined, parted
from symssc._terms.work import MILLISECOND, PYTHON_STEP, Progress, Task, limited

# The share of what it moves that a permutation may lose. A holiday costs a few percent, and
# constraints that break symmetry on purpose up to half. The latter also admit chance likenesses.
_TOLERANCES = (0.1, 0.2, 0.35, 0.55)
_LATER = 6  # so many times slower are the searches after the first
# With fewer of the variables moved, the part's symmetry is local. So much more is progress.
_LEAST_MOVED, _GROWTH = 0.5, 0.02
# A kind of constraint is rare with this share of the literals, and large with this of the clauses.
_RARE, _MOST_RARE, _LARGE = 0.15, 5, 0.05
_MOST_STATED, _REFINING_PASSES = 16, 15
# A part has at least this much of the size, and at most this much of the classes.
_LEAST_SIZE, _GAIN = 0.25, 0.75
# A formula with fewer classes of variables has no strays: one makes four of a matrix.
_FEWEST_CLASSES = 4
# A formula's skeleton lacks its chains, and in a large formula the long clauses if they are nearly
# all of it. Without its strays, a class of its variables has at least so many members on average.
_LARGE_SIZE, _SHORT_ROOM, _SHORT_SHARE, _CLASS_SIZE = 200_000, 10_000, 0.3, 3
_SKELETON_WORK = 100 * MILLISECOND  # for each search there, since adders look like chains too
_IMAGE_WORK, _IMAGE_PASSES = 5 * MILLISECOND, 10


class Images(NamedTuple):
    """Of a part's model: one that violates few strays, the least and the greatest."""

    points: list[bytes]
    moved: set[int]  # the other variables may be the strays' own


def may_have_part(system: System) -> bool:
    """Not if its variables are nearly all alike already."""
    return bool(system.linear) or rough_kinds(system.cnf) >= _FEWEST_CLASSES


class Parts:
    def __init__(self, system: System, seed: int, doubt: int = 1) -> None:
        self._system, self._cnf = system, joined(system)
        self._near = NearSymmetries(self._cnf, seed % 2**64)
        self._needed: list[int] = []
        self._paid, self._doubt, self._seed = 0, doubt, seed
        self._all_classes = 0
        self._gaining: list[int] = []  # strays that need no refinement of the whole

    def _work(self) -> int:
        before, self._paid = self._paid, self._near.work
        return self._paid - before

    def searches(
        self, formula: Formula | None, tolerances: int | None = None
    ) -> Iterator[Task[list[int]]]:
        """Each gives strays by their places, clauses first. Later ones give more.

        A formula is given if the system has its constraints as they were stated. `tolerances`
        limits the searches by permutations.
        """
        if formula is not None and formula._kinds:
            yield self._by_stated_kinds(formula)
        rest = self._near.without(chains) if (chains := self._near.chains()) else self._cnf
        if rest.size >= _LEAST_SIZE * self._system.size:
            short = short_part(rest, _SHORT_ROOM) if rest.size > _LARGE_SIZE else rest
            if (is_short := short.size < _SHORT_SHARE * rest.size) or chains:
                yield self._in_skeleton(short if is_short else rest, chains)
        yield self._by_kinds(self._near.rare_kinds(int(_RARE * self._system.size))[:_MOST_RARE])
        yield from map(self._by_permutations, _TOLERANCES[:tolerances])

    def _in_skeleton(self, skeleton: Cnf, chains: list[int]) -> Task[list[int]]:
        """The chains, and the skeleton's strays. A chain's first comparison is one of those."""
        inner, strays = Parts(parted(skeleton), self._seed, self._doubt), list[int]()
        for search in inner.searches(None, tolerances=2) if may_have_part(inner._system) else ():
            found = yield from limited(search, _SKELETON_WORK)
            if found and (yield from inner.gains(found)):
                strays = found
                break
        few = len(occurring(inner._system)) / _CLASS_SIZE
        if (strays or chains) and (yield from inner._classes(strays)) <= few:
            kept = self._near.places(inner._near.without(strays))
            self._gaining = sorted({*chains, *self._near.places(skeleton)}.difference(kept))
        return self._gaining

    def _by_stated_kinds(self, formula: Formula) -> Task[list[int]]:
        """The formula keeps only those that spoil it, which saves time under the next bound."""
        stated, inner = [], formula._numbering.inner
        for kind in sorted(formula._kinds, key=lambda kind: len(kind[0]))[:_MOST_STATED]:
            cnf = Cnf(self._system.cnf.variables, pack(map(inner, kind[0])))
            sums = [each._replace(literals=tuple(inner(each.literals))) for each in kind[1]]
            stated.append((kind, self._near.places(joined(constrained(System(cnf), sums)))))
            yield PYTHON_STEP * cnf.size + self._system.size
        strays = yield from self._by_kinds([places for _, places in stated if places])
        dropped = set(strays)
        formula._kinds[:] = [kind for kind, places in stated if places and dropped >= {*places}]
        return strays

    def _by_kinds(self, kinds: list[list[int]]) -> Task[list[int]]:
        """Starts without any, and takes back each under which refinement stays coarse."""
        yield self._work()
        if not kinds or (whole := (yield from self._whole_classes())) < _FEWEST_CLASSES:
            return []
        strays = {each for kind in kinds for each in kind}
        if (now := (yield from self._classes(strays))) > whole / 2:
            return []
        for kind in sorted(kinds, key=len, reverse=True):
            # A large kind may bring many classes of its own, as the edges of a graph do.
            is_large = len(kind) > _LARGE * len(self._system.cnf)
            most = max(min(2 * now + 4, whole / 2), is_large * whole / 3)
            if (fewer := strays.difference(kind)) and (
                classes := (yield from self._classes(fewer))
            ) <= most:
                strays, now = fewer, classes
        return sorted(strays)

    def gains(self, strays: Sequence[int]) -> Task[bool]:
        """Whether enough is left without them, and refinement then tells fewer variables apart."""
        if strays == self._gaining:
            return True
        if self._near.without(strays).size < _LEAST_SIZE * self._system.size:
            return False
        return (yield from self._classes(strays)) <= _GAIN * (yield from self._whole_classes())

    def _whole_classes(self) -> Task[int]:
        self._all_classes = self._all_classes or (yield from self._classes([]))
        return self._all_classes

    def _classes(self, strays: Iterable[int]) -> Task[int]:
        refined = Witnesses(self._near.without([*strays]))
        yield refined.work + _REFINING_PASSES * self._system.size
        return refined.kinds

    def _by_permutations(self, tolerance: float) -> Task[list[int]]:
        """It is charged more where it has less hope, so that it takes fewer turns."""
        known, is_first = self._near.moved_share, tolerance == _TOLERANCES[0]
        while self._near.extend(tolerance):
            work = self._work() * self._doubt * (1 if is_first else _LATER)
            has_grown = (moved := self._near.moved_share) > min(known + _GROWTH, _LEAST_MOVED)
            known = moved if has_grown else known
            yield Progress(work) if is_first and has_grown and self._near.inexact else work
        strays = self.strays()
        yield self._work()
        return strays

    def strays(self) -> list[int]:
        """Under the permutations so far that keep the needed constraints."""
        return self._near.strays(self._needed) if self._near.moved_share >= _LEAST_MOVED else []

    def without(self, strays: Sequence[int]) -> Reduction:
        rest = parted(self._near.without(strays))
        steps: list[Step] = [uses_linear_rules, lambda writer: writer.linear.restate(rest)]
        return Reduction.of_system(self._system).then(rest.cnf, steps, linear=rest.linear)

    def images(self, model: bytes, part: System, strays: Sequence[int]) -> Task[Images]:
        """The strays that the first violates are needed from now on."""
        cnf, budget = joined(part), _IMAGE_WORK + _IMAGE_PASSES * self._system.size
        group, work = detect_along(cnf, detection_budget(cnf), sorted(occurring(part)))
        nearest, violated = self._near.descend(model, group, strays, budget)
        self._needed += violated
        yield work + self._work() + budget
        points = [nearest, *[group.sorted(model, first, budget) for first in (False, True)]]
        return Images(points, {abs(x) for orbit in group.orbits() for x in orbit})
