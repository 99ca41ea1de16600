"""Burnside's lemma: the number of orbits is the mean number of models that a symmetry fixes.

Conjugate symmetries fix equally many, so one of each class is enough. In a group without factors,
two are conjugate if the formula has the same canonical form with either drawn into it, and that
labelling also gives the centraliser, hence the class's size. Classes are then sought at random
until their sizes add up to the group's order, so chance decides only how long it takes.
"""

from __future__ import annotations

from array import array
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import count
from math import lcm, prod
from random import Random

from symssc._kernel import Constraints, Labelling
from symssc._model_counting.orbits import as_group, labelled
from symssc._model_counting.partitions import classes_by_partitions
from symssc._model_counting.problem import Count
from symssc._symmetry.structure import factors_of
from symssc._terms.errors import InternalError
from symssc._terms.work import PYTHON_STEP, Task

Symmetry = list[int]


class _Wanderer:
    """A random walk in a group, whose elements soon are as good as uniform."""

    def __init__(self, group: Labelling, start: Symmetry) -> None:
        self._element = start
        # Tables in which a negative index finds its literal.
        self._generators = [
            array("i", [0, *images, *[-x for x in reversed(images)]])
            for images in group.generators()
        ]
        self.work = len(self._generators) * len(start) * PYTHON_STEP // 8

    def step(self, random: Random) -> Symmetry:
        random.shuffle(self._generators)
        for images in self._generators:
            if random.getrandbits(1):
                self._element = [images[x] for x in self._element]
        return self._element


def _cycles(symmetry: Symmetry) -> Iterator[list[int]]:
    """Of literals. A cycle that has a twin of complements stands for both."""
    seen = bytearray(len(symmetry) + 1)
    for start in range(1, len(seen)):
        if not seen[start]:
            cycle, literal = [start], symmetry[start - 1]
            while literal != start:
                cycle.append(literal)
                seen[abs(literal)] = True
                literal = symmetry[literal - 1] if literal > 0 else -symmetry[-literal - 1]
            yield cycle


def _prime_powers(symmetry: Symmetry) -> Iterator[Symmetry]:
    """Small classes are rarely hit by chance, but are powers of large ones."""
    cycles = list(_cycles(symmetry))
    order = lcm(*map(len, cycles))
    for prime in count(2):
        if order == 1:
            return
        if order % prime == 0:
            power = symmetry[:]
            for cycle in cycles:
                for i, literal in enumerate(cycle):
                    image = cycle[(i + prime) % len(cycle)]
                    power[abs(literal) - 1] = image if literal > 0 else -image
            yield power
        while order % prime == 0:
            order //= prime


def conjugacy_classes(
    constraints: Constraints, group: Labelling, seed: int
) -> Task[Iterable[tuple[Symmetry, int]]]:
    """Elements other than the identity, each with how many conjugates it stands for."""
    variables = range(1, constraints.variables + 1)
    factors = factors_of(as_group(group, constraints.variables))
    yield factors.work
    if (known := classes_by_partitions(factors.stars(), factors.others())) is not None:
        return (([each.get(v, v) for v in variables], size) for each, size in known if each)
    return (yield from _by_chance(constraints, group, seed))


def _by_chance(
    constraints: Constraints, group: Labelling, seed: int
) -> Task[list[tuple[Symmetry, int]]]:
    random = Random(seed)
    order = prod(group.orbit_sizes)
    classes: dict[bytes, tuple[Symmetry, int]] = {}
    identity = list(range(1, constraints.variables + 1))
    centralisers = [_Wanderer(group, identity)]
    candidates: list[Symmetry] = []
    wasted: Counter[int] = Counter()  # by hash: work on known classes, less that on glances
    missing = order - 1
    while missing > 0:
        if not candidates:
            # Stepping from a class into its centraliser favours no class over another (Jerrum).
            wanderer = random.choice(centralisers)
            candidates.append(wanderer.step(random))
            yield wanderer.work + 20 * PYTHON_STEP
        if (symmetry := candidates.pop()) == identity:
            continue
        # A known hash nearly always means a known class, so labelling it gets only half the work.
        glance = constraints.label((), symmetry, 0)
        yield glance.work
        wasted[glance.hash] -= glance.work
        if wasted[glance.hash] > 0:
            continue
        centraliser = labelled(constraints, (), symmetry)
        if centraliser.complete and centraliser.form not in classes:
            size = order // prod(centraliser.orbit_sizes)
            classes[centraliser.form] = symmetry, size
            missing -= size
            centralisers.append(_Wanderer(centraliser, symmetry))
            candidates += _prime_powers(symmetry)
        else:
            wasted[glance.hash] += centraliser.work
        yield centraliser.work + 20 * PYTHON_STEP
    return list(classes.values())


def burnside(
    constraints: Constraints,
    group: Labelling,
    total: int,
    count_models: Callable[[Constraints], Task[int]],
    seed: int,
) -> Task[Count]:
    """Requires a complete group, and the formula's number of models."""
    order = prod(group.orbit_sizes)
    missing = order - 1
    for symmetry, size in (yield from conjugacy_classes(constraints, group, seed)):
        total += size * (yield from count_models(constraints.fixed_by(symmetry)))
        missing -= size
        yield 4 * PYTHON_STEP * len(symmetry)
    orbits, rest = divmod(total, order)
    if rest or missing:
        raise InternalError("the conjugacy classes or their fixed models do not add up")
    return Count(orbits, "burnside")
