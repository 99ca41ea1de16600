"""Lex-leader clauses: keep only points that no generator makes lexicographically greater.

The greatest model is such a point, so satisfiability is kept (Crawford, Ginsberg, Luks and Roy).
Plain DSR cannot say this for several generators at once; the certificate has a rule for it.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

from symssc._kernel import Cnf, Group
from symssc._proofs.steps import Step, Writer
from symssc._terms.formula import pack
from symssc._terms.permutations import image_of, unpacked
from symssc._terms.switches import is_on

# Later positions of a lex-leader comparison matter only in the rare case that all earlier ones tie.
_LEX_POSITIONS = 50
# Products of generators spare conflicts where the group is no product of swaps. Together they move
# at most so much, and they cost more than they prune beyond so many positions.
_PRODUCTS, _PRODUCT_MOVES, _OTHERS_POSITIONS = 200, 200_000, 10


def some_products(group: Group) -> list[bytes]:
    most = min(_PRODUCTS, _PRODUCT_MOVES * len(group) // group.size)
    return group.products(most) if is_on("products of generators") else []


def compared_by(
    images: dict[int, int], order: list[int], rank: dict[int, int], most: int
) -> list[int]:
    """The second half of a swap is left out, since it ties whenever the first does."""
    return [
        order[rank[v]]
        for v in sorted(images, key=rank.__getitem__)
        if rank[abs(images[v])] >= rank[v] or images[abs(images[v])] != (v if images[v] > 0 else -v)
    ][:most]


def with_lex_leaders(
    cnf: Cnf, group: Group, order: list[int], room: float = math.inf, others: Sequence[bytes] = ()
) -> tuple[Cnf, Step]:
    """Other elements of the group are compared on a few literals only.

    Past `room` clauses they are left out, and then the generators' comparisons end sooner.
    """
    rank = {abs(literal): i for i, literal in enumerate(order)}
    elements = [
        (each, compared_by(unpacked(each), order, rank, _LEX_POSITIONS))
        for each in group.generators()
    ]
    for most in range(_LEX_POSITIONS, 0, -1):
        if (size := sum(3 * len(compared[:most]) - 2 for _, compared in elements)) <= room:
            break
    elements = [(each, compared[:most]) for each, compared in elements]
    for each in others:
        compared = compared_by(unpacked(each), order, rank, _OTHERS_POSITIONS)
        if (size := size + 3 * len(compared) - 2) <= room:
            elements.append((each, compared))
    clauses = Comparisons(cnf.variables)
    lines = [(each, compared, clauses.add(unpacked(each), compared)) for each, compared in elements]

    def write(writer: Writer) -> None:
        writer.line("l", order)
        for generator, compared, ties in lines:
            writer.permutation(generator)
            writer.line("x", compared, ties)
        writer.line("e", [])

    return clauses.added_to(cnf), write


class Comparisons:
    def __init__(self, top: int) -> None:
        self._top = top
        self._clauses: list[list[int]] = []

    def add(self, images: dict[int, int], compared: list[int]) -> list[int]:
        """Returns the new variables, each of which says that all positions so far tie."""
        ties = list(range(self._top + 1, self._top + len(compared)))
        self._top += len(ties)
        for i, literal in enumerate(compared):
            image, unless = image_of(images, literal), [-ties[i - 1]] if i else []
            self._clauses.append([*unless, literal, -image])
            if i < len(ties):
                self._clauses += ([*unless, literal, ties[i]], [*unless, -image, ties[i]])
        return ties

    def added_to(self, cnf: Cnf) -> Cnf:
        return cnf.extended(self._top, pack(self._clauses), [])
