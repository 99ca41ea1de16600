"""Permutations of literals, packed for the kernel or spread out for people."""

from __future__ import annotations

from array import array
from collections.abc import Mapping, Sequence


def packed(images: Mapping[int, int]) -> bytes:
    """From each variable's image. Variables that stay in place may be left out."""
    moves = (number for v in sorted(images) if images[v] != v for number in (v, images[v]))
    return array("i", moves).tobytes()


def moved_variables(permutation: bytes) -> list[int]:
    return memoryview(permutation).cast("i")[::2].tolist()


def unpacked(permutation: bytes) -> dict[int, int]:
    numbers = memoryview(permutation).cast("i")
    return dict(zip(numbers[::2], numbers[1::2], strict=True))


def cycles(permutation: bytes) -> list[list[int]]:
    """Of each cycle and that of the complements, only the one that starts with a variable."""
    images = unpacked(permutation)
    seen: set[int] = set()
    found = []
    for start in images:
        if start in seen:
            continue
        cycle = [start]
        while (image := images[cycle[-1]] if cycle[-1] > 0 else -images[-cycle[-1]]) != start:
            cycle.append(image)
        seen.update(map(abs, cycle))
        found.append(cycle)
    return found


def image_of(images: Mapping[int, int], literal: int) -> int:
    return images.get(literal, literal) if literal > 0 else -images.get(-literal, -literal)


def product(words: Sequence[Mapping[int, int]]) -> dict[int, int]:
    """Of permutations that are applied in turn."""
    images: dict[int, int] = {}
    for each in reversed(words):
        get = images.get
        images |= {v: get(to, to) if to > 0 else -get(-to, -to) for v, to in each.items()}
    return {v: to for v, to in images.items() if v != to}


def conjugate(images: Mapping[int, int], by: Mapping[int, int]) -> dict[int, int]:
    pairs = ((image_of(by, v), image_of(by, to)) for v, to in images.items())
    return {abs(x): to if x > 0 else -to for x, to in pairs}
