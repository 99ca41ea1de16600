"""A group's structure: its factors Sym(n), what is left of it, and an order that suits both."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from symssc._kernel import (
    Cnf,
    Factors,
    Group,
    detect_along,
    natural_order,
    verified_group,
)
from symssc._symmetry.detection import detect, detection_budget
from symssc._terms.permutations import packed, product, unpacked
from symssc._terms.work import MILLISECOND, Task, finish

# The search for factors gets this much work. It takes a tenth of that on thousands of variables.
_FACTORS_WORK = 300 * MILLISECOND
# A graph's edge has two elements, and a vertex's colour one.
_ROW_ELEMENTS = 1.5
# The descent to a typical point takes about this many passes.
_DESCENT_PASSES = 30


class Structure(NamedTuple):
    order: list[int]  # of the problem's own variables, as far as they move
    helpers: list[int]  # the other variables that move
    # For each factor, the transpositions of its first element with each other one.
    stars: list[list[bytes]]
    others: list[bytes]  # with no factor, a strong generating set for the order
    involved: float = 0  # elements, by the average own variable
    elements: Callable[[int], list[list[int]]] | None = None  # a variable's, in each factor

    @property
    def has_rows(self) -> bool:
        """Whether the variables are like a matrix's cells, and not like the colours of a vertex."""
        return self.involved >= _ROW_ELEMENTS

    @property
    def table(self) -> list[bytes]:
        return [*(each for star in self.stars for each in star), *self.others]

    @property
    def sizes(self) -> list[int]:
        return [len(star) + 1 for star in self.stars]

    def opposite(self) -> Structure | None:
        """With false before true. None if a symmetry makes that the same."""
        first = (unpacked(other).get(abs(self.order[0]), 0) for other in self.others)
        if any((-x if self.order[0] > 0 else x) in self.order for x in first):
            return None
        return self._replace(order=[-literal for literal in self.order])


def cycle_of(star: list[bytes]) -> dict[int, int]:
    """It takes each element to the next, and with one transposition generates the factor."""
    return product(list(map(unpacked, star)))


def by_short_clauses(cnf: Cnf, short: Cnf) -> Structure | None:
    """They often have just the whole formula's group, and show it far sooner."""
    if not (found := finish(by_factors(cnf, detect(short)[0].group))):
        return None
    basis = [*found.others, *(x for star in found.stars for x in (star[0], packed(cycle_of(star))))]
    return found if len(verified_group(cnf, basis)) == len(basis) else None


def factors_of(group: Group) -> Factors:
    return Factors(group, _FACTORS_WORK)


def by_factors(cnf: Cnf, group: Group) -> Task[Structure | None]:
    factors = factors_of(group)
    yield factors.work + 2 * cnf.size
    return with_rows(cnf, group, factors, ())


def with_rows(cnf: Cnf, group: Group, factors: Factors, shown: Sequence[int]) -> Structure | None:
    """If variables are `shown`, they are the own ones."""
    if not (stars := factors.stars()):
        return None
    order, helpers, involved = factors.rows(cnf, group, shown)
    return Structure(order, helpers, stars, factors.others(), involved, factors.elements)


def by_chain(cnf: Cnf, seed: int) -> Task[tuple[list[int], Group]]:
    """An order by colour refinement, and generators that take its literals to near ones."""
    order, work = natural_order(cnf, cnf.local_minimum(seed))
    yield work + _DESCENT_PASSES * cnf.size
    group, work = detect_along(cnf, detection_budget(cnf), order)
    yield work
    return order, group
