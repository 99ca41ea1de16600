"""An order of the variables, and generators that fit it, whatever the numbering.

Lex-leader clauses are strong when each generator swaps things that are adjacent in the order, and
all agree on which way is first. In a matrix that orders both rows and columns: double-lex,
of Flener et al.
"""

from __future__ import annotations

from itertools import chain, groupby

from symssc._kernel import Cnf, Group
from symssc._symmetry.structure import by_chain
from symssc._terms.permutations import unpacked
from symssc._terms.switches import is_on
from symssc._terms.work import MILLISECOND, PYTHON_STEP, Task

# Conjugating only mends what the search got wrong.
_CONJUGATING_WORK = 80 * MILLISECOND


def adjacent_generators(cnf: Cnf, seed: int) -> Task[tuple[list[int], Group]]:
    """A literal of each variable that the generators move, in order, and the generators."""
    order, group = yield from by_chain(cnf, seed)
    conjugates = group.with_conjugates(_CONJUGATING_WORK) if is_on("conjugates") else group
    group = conjugates.nearest(order)
    if is_on("order by distance"):
        order = _outwards(order, _connecting(group))
    yield min(_CONJUGATING_WORK, 100 * conjugates.size) + 4 * PYTHON_STEP * group.size
    return order, conjugates.nearest(order)


def _connecting(group: Group) -> dict[int, list[int]]:
    """Each variable's images under the shortest generators that give the group's orbits.

    A longer one, such as a matrix's transposition, would only open short cuts. An image that
    gives an orbit both signs of a variable is left out, or the comparisons would zigzag.
    """
    images: dict[int, list[int]] = {}
    parent: dict[int, int] = {}

    def root(literal: int) -> int:
        while (above := parent.get(literal, literal)) != literal:
            parent[literal] = parent.get(above, above)
            literal = above
        return literal

    for _, alike in groupby(map(unpacked, sorted(group.generators(), key=len)), len):
        joining = [g for g in alike if any(abs(root(v)) != abs(root(to)) for v, to in g.items())]
        for variable, image in chain.from_iterable(moves.items() for moves in joining):
            if (first := root(variable)) != -(second := root(image)):
                parent[first], parent[-first] = second, -second
                images.setdefault(variable, []).append(image)
    return images


def _outwards(order: list[int], images: dict[int, list[int]]) -> list[int]:
    """Each orbit by the distance from its first literal, which also settles the signs."""
    rank = {abs(literal): i for i, literal in enumerate(order)}
    found: dict[int, int] = {}
    for first in order:
        layer = [first]
        while layer := [found.setdefault(abs(x), x) for x in layer if abs(x) not in found]:
            reached = [to if x > 0 else -to for x in layer for to in images.get(abs(x), ())]
            layer = sorted(reached, key=lambda x: rank[abs(x)])
    return list(found.values())
