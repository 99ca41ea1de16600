"""What each variable says of a group's elements: "2 and 5 are adjacent", or "1 times 3 is 0"."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import reduce
from itertools import pairwise, product
from math import factorial, prod

from symssc._kernel import Factors, Group
from symssc._terms.naming import Factor, GroupStructure, Meaning
from symssc._terms.permutations import conjugate, image_of, unpacked

_Element = tuple[int, int]
_Images = dict[int, int]
# Each literal of an orbit with its elements, which play the same parts in the same order.
_Orbit = dict[int, tuple[_Element, ...]]


def structure_of(
    group: Group,
    found: Factors,
    shown: Sequence[int],
    order: int,
    outer: Callable[[Sequence[int]], list[int]],
) -> GroupStructure:
    """Factors, elements and kinds are numbered by their first variables."""
    moved = {tuple(sorted(set(map(abs, orbit)))) for orbit in group.orbits()}
    visible = set(shown)
    plain = GroupStructure(order, [outer(orbit) for orbit in sorted(moved) if orbit[0] in visible])
    stars = [[{}, *map(unpacked, star)] for star in found.stars()]
    paths = [[conjugate(later, star) for star, later in pairwise(each)] for each in stars]
    orbits: list[_Orbit] = []
    involving: dict[_Element, set[int]] = {}
    seen: set[int] = set()
    for v in shown if stars else ():
        if v not in seen and any(v in swap for path in paths for swap in path):
            first = [(f, p) for f, elements in enumerate(found.elements(v)) for p in elements]
            orbits.append(_orbit(v, tuple(first), paths))
            seen.update(map(abs, orbits[-1]))
    for orbit in orbits:
        for literal, elements in orbit.items():
            for element in elements:
                involving.setdefault(element, set()).add(abs(literal))
    members: dict[int, list[list[int]]] = {}
    numbers: dict[_Element, _Element] = {}
    for element in sorted(involving, key=lambda element: sorted(involving[element])):
        own = members.setdefault(element[0], [])
        numbers[element] = list(members).index(element[0]), len(own)
        own.append(outer(sorted(involving[element])))
    if order % prod(factorial(len(own)) for own in members.values()):
        return plain  # a factor shows only a quotient of itself
    meanings = _as_table(sorted(seen), paths, numbers)
    for kind, orbit in enumerate(() if meanings else orbits):
        meanings |= _in_order(orbit, kind, stars, numbers)
    others = list(map(unpacked, found.others()))
    is_direct = all(conjugate(stars[f][1], by) == stars[f][1] for f in members for by in others)
    named = dict(zip(outer(list(meanings)), meanings.values(), strict=True))
    return GroupStructure(
        order, plain.orbits, list(map(Factor, members.values())), is_direct, named
    )


def _orbit(first: int, elements: tuple[_Element, ...], paths: list[list[_Images]]) -> _Orbit:
    orbit, literals = {first: elements}, [first]
    for literal in literals:  # it grows meanwhile
        for factor, p in orbit[literal]:
            for q in range(max(p - 1, 0), min(p + 1, len(paths[factor]))):
                if (image := image_of(paths[factor][q], literal)) not in orbit:
                    swap = {(factor, q): (factor, q + 1), (factor, q + 1): (factor, q)}
                    orbit[image] = tuple([swap.get(each, each) for each in orbit[literal]])
                    literals.append(image)
    sign = 1 if 2 * sum(literal > 0 for literal in orbit) >= len(orbit) else -1
    return {sign * literal: elements for literal, elements in orbit.items()}


def _in_order(
    orbit: _Orbit, kind: int, stars: list[list[_Images]], numbers: dict[_Element, _Element]
) -> dict[int, Meaning]:
    """The first literal's elements ascend, and so do any that can trade places."""
    first, elements = next(iter(orbit.items()))

    def is_alike(i: int, j: int) -> bool:
        (factor, p), (other, q) = elements[i], elements[j]
        word = (
            [stars[factor][x] for x in ((p, q, p) if p and q else (p + q,))]
            if factor == other
            else []
        )
        return bool(word) and reduce(lambda x, images: image_of(images, x), word, first) == first

    places = sorted(range(len(elements)), key=lambda i: numbers[elements[i]])
    parts = dict.fromkeys(tuple(j for j in places if i == j or is_alike(i, j)) for i in places)
    return {
        literal: Meaning(
            kind, tuple(x for part in parts for x in sorted(numbers[own[i]] for i in part))
        )
        for literal, own in orbit.items()
    }


def _as_table(
    variables: list[int], paths: list[list[_Images]], numbers: dict[_Element, _Element]
) -> dict[int, Meaning]:
    """The group alone cannot tell that "a times a is b" and "a times b is c" are one table."""
    factors, size = {factor for factor, _ in numbers}, len(numbers)
    arities = [k for k in range(2, 9) if size**k == len(variables)]
    if len(factors) != 1 or not arities:
        return {}
    cells = dict(zip(variables, product(range(size), repeat=arities[0]), strict=True))
    for factor in factors:
        for q, images in enumerate(paths[factor]):
            (_, a), (_, b) = numbers[factor, q], numbers[factor, q + 1]
            for v, cell in cells.items():
                if cells.get(images.get(v, v)) != tuple([{a: b, b: a}.get(p, p) for p in cell]):
                    return {}
    return {v: Meaning(0, tuple([(0, p) for p in cell])) for v, cell in cells.items()}
