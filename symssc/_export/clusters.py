"""Reads a stable set, and puts it in the form that the export needs.

Variables are numbered afresh from 1. Those that no transport clause can reach are left out.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from symssc._checker.lines import Rejected, number_lists, permutation, require
from symssc._export.images import Images, permuted
from symssc._export_kernel import Transcriber
from symssc._terms.linear import Linear
from symssc._terms.permutations import image_of


class Cluster(NamedTuple):
    cube: list[int]  # a point is a cube too
    transport: list[int]
    source: Linear | None  # the constraint that stands in for the transport clause
    stabiliser: list[int]  # like all that follow, counted from 0
    neighbours: dict[int, tuple[int, int]]  # for a variable, a permutation and a cluster


class StableSet(NamedTuple):
    names: list[int]  # in the certificate, of the variables 1, 2, ...
    clusters: list[Cluster]
    permutations: dict[int, Images]  # those that the clusters use
    lemmas: list[list[int]]


class Block:
    """The lines as they stand."""

    def __init__(self, transcriber: Transcriber, lines: Iterable[tuple[bytes, bytes]]) -> None:
        self._origin: set[int] = set()
        self._permutations: list[Images] = []
        self._lemmas: list[list[int]] = []
        self._cubes: list[Cluster] = []
        self._points: list[Cluster] = []  # each with the flipped variables in place of its cube
        for letter, text in lines:
            self._read(transcriber, letter, text)
        # Each kind covers its own neighbours, so one is enough.
        self.clusters = self._points or self._cubes
        require(self.clusters, "the stable set is empty")

    def _read(self, transcriber: Transcriber, letter: bytes, text: bytes) -> None:
        if letter == b"g":
            self._permutations.append(permutation(text))
        elif letter in (b"r", b"q"):
            cube, transport = number_lists(text, 2)
            cluster = Cluster(
                list(dict.fromkeys(cube)), list(dict.fromkeys(transport)), None, [], {}
            )
            (self._points if letter == b"r" else self._cubes).append(cluster)
        else:
            (numbers,) = number_lists(text, 1)
            if letter == b"o":
                self._origin = set(numbers)
            elif letter == b"h":
                self._lemmas.append(numbers)
            elif letter == b"f" and self._points:
                self._points[-1].stabiliser.extend([number - 1 for number in numbers])
            elif letter == b"n" and self._points and len(numbers) == 3:
                self._points[-1].neighbours[numbers[0]] = (numbers[1] - 1, numbers[2] - 1)
            elif letter == b"u" and self._points and len(numbers) == 1:
                source = Linear.at_least(*transcriber.constraint(numbers[0]))
                self._points[-1] = self._points[-1]._replace(source=source)
            else:
                raise Rejected("this line has no place here in a stable set")

    def _used_permutations(self) -> dict[int, Images]:
        used = set()
        for cluster in self._points:
            used.update(cluster.stabiliser)
            for number, target in cluster.neighbours.values():
                require(0 <= target < len(self._points), f"there is no cluster {target + 1}")
                used.add(number)
        require(used <= set(range(len(self._permutations))), "a permutation is missing")
        return {number: self._permutations[number] for number in sorted(used)}

    def _literals(self) -> Iterator[int]:
        for cluster in self.clusters:
            yield from cluster.transport
            yield from cluster.source.literals if cluster.source else ()
        if not self._points:
            for literals in (*self._lemmas, *[cluster.cube for cluster in self._cubes]):
                yield from literals

    def renumbered(self) -> StableSet:
        permutations = self._used_permutations()
        names = sorted(_closure(set(map(abs, self._literals())), permutations.values()))
        inner = {variable: number for number, variable in enumerate(names, 1)}

        def renamed(literals: Iterable[int]) -> list[int]:
            return [image_of(inner, literal) for literal in literals]

        def point(flipped: list[int]) -> list[int]:
            true = self._origin.symmetric_difference(flipped)
            return [number if variable in true else -number for variable, number in inner.items()]

        clusters = [
            Cluster(
                point(cube) if self._points else renamed(cube),
                renamed(transport),
                source and permuted(inner, source),
                stabiliser,
                {inner[v]: move for v, move in neighbours.items() if v in inner},
            )
            for cube, transport, source, stabiliser, neighbours in self.clusters
        ]
        restricted: dict[int, Images] = {
            number: {inner[v]: image_of(inner, to) for v, to in images.items() if v in inner}
            for number, images in permutations.items()
        }
        lemmas = [] if self._points else list(map(renamed, self._lemmas))
        return StableSet(names, clusters, restricted, lemmas)


def _closure(variables: set[int], permutations: Iterable[Images]) -> set[int]:
    links: dict[int, set[int]] = {}
    for images in permutations:
        for variable, image in images.items():
            links.setdefault(variable, set()).add(abs(image))
    queue = list(variables)
    for variable in queue:
        fresh = links.get(variable, set()) - variables
        variables |= fresh
        queue += fresh
    return variables
