"""The conjugacy classes of a group with factors, from the partitions of their sizes.

Each element is one of the few that keep the order of all elements, times a member of each factor.
Up to conjugacy, only one factor in each cycle of factors needs a member, and only its cycles count.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import accumulate, pairwise
from math import factorial, prod

from symssc._terms.permutations import conjugate, packed, product, unpacked

_Images = dict[int, int]

# More would repeat too many classes.
_MOST_COSETS = 48


def _partitions(total: int, largest: int) -> Iterator[tuple[int, ...]]:
    if not total:
        yield ()
    for first in range(min(total, largest), 0, -1):
        yield from ((first, *rest) for rest in _partitions(total - first, first))


def _class_size(lengths: tuple[int, ...]) -> int:
    return factorial(sum(lengths)) // (
        prod(lengths) * prod(map(factorial, Counter(lengths).values()))
    )


def _choices(sizes: Sequence[int]) -> Iterator[tuple[tuple[int, ...], ...]]:
    if not sizes:
        yield ()
    for first in _partitions(sizes[0], sizes[0]) if sizes else ():
        yield from ((first, *rest) for rest in _choices(sizes[1:]))


def classes_by_partitions(
    stars: list[list[bytes]], others: list[bytes]
) -> Iterator[tuple[_Images, int]] | None:
    """Elements, each with how many conjugates it stands for. None for other kinds of group."""
    cosets: dict[bytes, _Images] = {b"": {}}
    for coset in (listed := list(cosets.values())):  # it grows meanwhile
        for other in map(unpacked, others):
            if cosets.setdefault(packed(new := product([coset, other])), new) is new:
                listed.append(new)
        if len(listed) > _MOST_COSETS:
            return None
    return _classes([list(map(unpacked, star)) for star in stars], listed) if stars else None


def _classes(stars: list[list[_Images]], cosets: list[_Images]) -> Iterator[tuple[_Images, int]]:
    paths = [[conjugate(later, each) for each, later in pairwise([{}, *star])] for star in stars]
    firsts = [star[0] for star in stars]
    moves = [[firsts.index(conjugate(first, coset)) for first in firsts] for coset in cosets]

    @cache
    def member(factor: int, lengths: tuple[int, ...]) -> _Images:
        """A product of neighbours' transpositions, with a gap after each cycle."""
        ends = set(accumulate(lengths))
        return product([swap for p, swap in enumerate(paths[factor], 1) if p not in ends])

    for coset, to in zip(cosets, moves, strict=True):
        cycles = {f: cycle for f in range(len(stars)) if f == min(cycle := _cycle(to, f))}
        free = prod(factorial(len(stars[f]) + 1) ** (len(cycle) - 1) for f, cycle in cycles.items())
        for choice in _choices([len(stars[f]) + 1 for f in cycles]):
            alike = {choice} if coset else {tuple([choice[f] for f in move]) for move in moves}
            if choice == max(alike):
                element = product([*map(member, cycles, choice), coset])
                yield element, free * len(alike) * prod(map(_class_size, choice))


def _cycle(to: list[int], first: int) -> list[int]:
    cycle = [first]
    while to[cycle[-1]] != first:
        cycle.append(to[cycle[-1]])
    return cycle
