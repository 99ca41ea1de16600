"""Isomorph rejection by canonical forms (McKay): one model of each orbit, with its size.

Cubes are split as for counting, but merged only if a symmetry of the whole formula joins them.
Once no symmetry keeps a cube, its models are simply listed. Either way a model is new only if its
canonical form is, and its orbit has the group's order over its stabiliser's.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from math import prod

from symssc._kernel import Cnf, Constraints, Group, KnownCubes, Labelling, verified_group
from symssc._model_counting.listing import Lister
from symssc._terms.permutations import packed
from symssc._terms.work import MILLISECOND, PYTHON_STEP, Task, limited

# After this, and some passes over the formula, a group is not known to be complete.
_GROUP_BUDGET = 4_000 * MILLISECOND
_GROUP_PASSES = 1000
# Where the formula's own group was too hard, those of its cubes get only this many passes.
_HASTY_PASSES = 200
# The search for a model of a symmetric cube ends here, since splitting may refute it sooner.
_WITNESS_BUDGET = 10 * MILLISECOND
_MODELS_A_BATCH = 16
# A model whose labelling took more passes than this is put on file, at up to so many times that
# cost, so that its images need no labelling.
_PASSES_WORTH_FILING = 200
_FILING_FACTOR = 8

# Gets a model and the size of its orbit, or None if that is not known. Returns whether to go on.
Found = Callable[[bytes, int | None], bool]


def labelled(
    constraints: Constraints, cube: Sequence[int] = (), symmetry: Sequence[int] = ()
) -> Labelling:
    return constraints.label(cube, symmetry, _GROUP_BUDGET + _GROUP_PASSES * constraints.size)


def as_group(labelling: Labelling, variables: int) -> Group:
    generators = [packed(dict(enumerate(each, 1))) for each in labelling.generators()]
    return verified_group(Cnf(variables, b""), generators)


class _Enough(Exception):
    pass


class Representatives:
    def __init__(self, constraints: Constraints, group: Labelling, seed: int, found: Found) -> None:
        self._constraints = constraints
        self._group = group
        self._order = prod(group.orbit_sizes)
        self._found = found
        self._shown = constraints.shown()
        self._lister = Lister(constraints, seed)
        self._known = KnownCubes(constraints)
        self._seen: set[bytes] = set()

    def exclude(self, points: Sequence[bytes]) -> None:
        """Their orbits are known already."""
        for point in points:
            self._is_new(self._label([v if point[v] else -v for v in self._shown]))

    def search(self, model: bytes | None = None) -> Task[None]:
        """A `model`, if one is at hand, comes first."""
        self._lister.start((), model)
        with suppress(_Enough):
            yield from self._search()

    def search_fixed(self, symmetries: Iterable[Sequence[int]]) -> Task[None]:
        """A short cut to the small orbits, which `search` meets late: a symmetry fixes each."""
        listers = deque[Lister]()
        for symmetry in symmetries:
            listers.append(Lister(self._constraints.fixed_by(symmetry)))
            yield 10 * self._constraints.size
        with suppress(_Enough):
            while listers:
                lister = listers.popleft()
                points = yield from limited(lister.some(_MODELS_A_BATCH), _WITNESS_BUDGET)
                if points:
                    yield from self._offer(points)
                    listers.append(lister)

    def _search(self) -> Task[None]:
        cubes: list[list[int]] = [[]]
        while cubes:
            cube = cubes.pop()
            self._lister.start(cube)
            leaders = b""
            if len(cube) < len(self._shown):
                labelling = self._label(cube) if cube else self._group
                yield labelling.work + PYTHON_STEP * 20
                if not self._is_new(labelling):
                    continue
                leaders = labelling.leaders()
            if not leaders:
                while points := (yield from self._lister.some(_MODELS_A_BATCH)):
                    yield from self._offer(points)
                continue
            # A model now prunes empty cubes, and lets the first orbits come at once.
            witnesses = yield from limited(self._lister.some(1), _WITNESS_BUDGET)
            if witnesses != []:
                yield from self._offer(witnesses or [])
                children, work = self._constraints.branch(cube, leaders)
                if not children and not cube:  # propagation alone may have set all that is shown
                    yield from self._offer_any()
                cubes += children
                yield work + PYTHON_STEP * sum(map(len, children)) // 4

    def _offer_any(self) -> Task[None]:
        self._lister.start()
        yield from self._offer((yield from self._lister.some(1)))

    def _offer(self, points: Sequence[bytes]) -> Task[None]:
        if self._group.complete and self._order == 1 and not self._seen:
            for point in points:
                self._report(point, 1)
            return
        for point in points:
            cube = [v if point[v] else -v for v in self._shown]
            work = PYTHON_STEP * (20 + len(cube) // 4) - self._known.work
            if not self._known.has_image_of(cube):
                labelling = self._label(cube)
                work += labelling.work
                if self._is_new(labelling):
                    sure = self._group.complete and labelling.complete
                    size = self._order // prod(labelling.orbit_sizes) if sure else None
                    self._report(point, size)
                    if sure and labelling.work > _PASSES_WORTH_FILING * self._constraints.size:
                        self._known.add(cube, _FILING_FACTOR * labelling.work)
            yield work + self._known.work

    def _report(self, point: bytes, size: int | None) -> None:
        if not self._found(point, size):
            raise _Enough

    def _label(self, cube: Sequence[int]) -> Labelling:
        if self._group.complete:
            return labelled(self._constraints, cube)
        return self._constraints.label(cube, (), _HASTY_PASSES * self._constraints.size)

    def _is_new(self, labelling: Labelling) -> bool:
        before = len(self._seen)
        self._seen.add(labelling.form)
        return len(self._seen) > before
