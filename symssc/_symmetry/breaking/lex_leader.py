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
from symssc._terms.permutations import unpacked
from symssc._terms.switches import is_on

# Products of generators that get lex-leader clauses too: they halve the conflicts or better where
# the group is no product of swaps, and break even where it is. Together they move at most so much.
_PRODUCTS = 200
_PRODUCT_MOVES = 200_000
# The many products of generators cost more than they prune beyond this.
_OTHERS_POSITIONS = 10

# Later positions of a lex-leader comparison matter only in the rare case that all earlier ones tie.
_LEX_POSITIONS = 50


def some_products(group: Group) -> list[bytes]:
    count = min(_PRODUCTS, _PRODUCT_MOVES * len(group) // group.size)
    return group.products(count) if is_on("products of generators") else []


def _compared(element: bytes, order: list[int], rank: dict[int, int], most: int) -> list[int]:
    """The second half of a swap is left out, since it ties whenever the first does."""
    images = unpacked(element)
    return [
        order[rank[v]]
        for v in sorted(images, key=rank.__getitem__)
        if rank[abs(images[v])] >= rank[v] or images[abs(images[v])] != (v if images[v] > 0 else -v)
    ][:most]


def with_lex_leaders(
    cnf: Cnf, group: Group, order: list[int], others: Sequence[bytes] = (), room: float = math.inf
) -> tuple[Cnf, Step]:
    """Other elements of the group, if given, are compared on a few literals only.

    Past `room` clauses they are left out, and then the generators' comparisons end sooner.
    """
    rank = {abs(literal): i for i, literal in enumerate(order)}
    elements = [(each, _compared(each, order, rank, _LEX_POSITIONS)) for each in group.generators()]
    for most in range(_LEX_POSITIONS, 0, -1):
        if (size := sum(3 * len(compared[:most]) - 2 for _, compared in elements)) <= room:
            break
    elements = [(each, compared[:most]) for each, compared in elements]
    for each in others:
        compared = _compared(each, order, rank, _OTHERS_POSITIONS)
        if (size := size + 3 * len(compared) - 2) <= room:
            elements.append((each, compared))
    clauses: list[list[int]] = []
    lines = []
    top = cnf.variables
    for generator, compared in elements:
        images = unpacked(generator)
        ties = list(range(top + 1, top + len(compared)))
        top += len(ties)
        for i, literal in enumerate(compared):
            image = images[literal] if literal > 0 else -images[-literal]
            unless = [-ties[i - 1]] if i else []
            clauses.append([*unless, literal, -image])
            if i < len(ties):
                clauses += ([*unless, literal, ties[i]], [*unless, -image, ties[i]])
        lines.append((generator, compared, ties))

    def write(writer: Writer) -> None:
        writer.line("l", order)
        for generator, compared, ties in lines:
            writer.permutation(generator)
            writer.line("x", compared, ties)
        writer.line("e", [])

    return cnf.extended(top, pack(clauses), []), write
