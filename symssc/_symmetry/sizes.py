"""A formula at smaller sizes: without what involves the last elements of its factors."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import accumulate
from typing import NamedTuple

from symssc._kernel import Cnf, verified_group
from symssc._symmetry.structure import Structure
from symssc._terms.formula import clauses_of, pack
from symssc._terms.linear import Linear, System
from symssc._terms.permutations import conjugate, image_of, packed, product, unpacked
from symssc._terms.systems import joined
from symssc._terms.work import PYTHON_STEP, Task


class Size(NamedTuple):
    elements: tuple[int, ...]  # of each factor that the sum involves
    system: System  # it follows from the formula without the sum
    sources: list[Linear]  # of its constraints, at the next size
    total: Linear  # what is left of the sum, with no bound
    # They keep all that, and take the last size to each other way of leaving out an element.
    symmetries: list[dict[int, int]]
    ways: int  # so many, the last size included, leave out an element of the same factor
    repeats: int  # of those ways, so many or more hold each term of the sum

    def at_least(self, bound: int) -> Linear:
        return self.total._replace(bound=bound)


def image(constraint: Linear, images: dict[int, int]) -> Linear:
    return Linear.at_least(
        [(w, image_of(images, x)) for w, x in constraint.terms], constraint.bound
    )


def sizes_of(rest: System, total: Linear, structure: Structure) -> Task[list[Size]]:
    """Ascending, up to the formula itself. Each step adds an element to the smallest factor."""
    assert structure.elements is not None
    involved = [[], *map(structure.elements, range(1, rest.cnf.variables + 1))]
    widths = [
        max(len(involved[abs(x)][f]) for x in total.literals) for f in range(len(structure.stars))
    ]
    steps = sorted((p, f) for f, n in enumerate(structure.sizes) if widths[f] for p in range(n))
    index = {step: i for i, step in enumerate(steps)}
    first = [
        max([index.get((p, f), 0) for f, own in enumerate(elements) for p in own], default=0)
        for elements in involved
    ]
    first += reversed(first[1:])  # so that a negative index finds its literal
    gained: list[list[list[int]]] = [[] for _ in steps]
    for clause in clauses_of(rest.cnf):
        gained[max(map(first.__getitem__, clause), default=0)].append(clause)
    stars = [[{}, *map(unpacked, star)] for star in structure.stars]
    others = list(map(unpacked, structure.others))

    def within(constraint: Linear, step: int) -> Linear:
        lost = sum([w for w, x in constraint.terms if first[x] > step])
        return Linear.at_least(
            [t for t in constraint.terms if first[t[1]] <= step], constraint.bound - lost
        )

    sizes: list[Size] = []
    for i, ((p, f), clauses) in enumerate(zip(steps, accumulate(map(pack, gained)), strict=True)):
        weakened = {within(c, i): within(c, i + 1) for c in rest.linear}
        weakened = {weaker: source for weaker, source in weakened.items() if weaker.bound > 0}
        system = System(Cnf(rest.cnf.variables, clauses), list(weakened))
        part = within(total, i)._replace(bound=0)
        swaps = [conjugate(stars[f][p], stars[f][q]) for q in range(p)]
        # A sum with a bound of 1 would pass for a clause.
        cnf = joined(system._replace(linear=[*weakened, part._replace(bound=sum(part.weights))]))
        if len(verified_group(cnf, list(map(packed, swaps)))) < len(swaps):
            sizes.clear()  # among so few elements, those that a variable involves are ambiguous
        kept = [each for each in others if len(verified_group(cnf, [packed(each)]))]
        more = [product([swap, other]) for other in kept for swap in [{}, *swaps]]
        symmetries = list(_distinct(sizes[-1].total, [*swaps, *more])) if sizes else []
        counts = tuple(sum(g == h for _, h in steps[: i + 1]) for g, w in enumerate(widths) if w)
        repeats = p + 1 - widths[f] if len(symmetries) >= p else 0
        sizes.append(
            Size(counts, system, list(weakened.values()), part, symmetries, p + 1, repeats)
        )
        sums = sum([len(c.literals) for c in rest.linear]) * 10
        yield PYTHON_STEP * (sums + (len(swaps) + len(more)) * (len(part.literals) + 50)) + cnf.size
    return sizes


def _distinct(total: Linear, symmetries: list[dict[int, int]]) -> Iterator[dict[int, int]]:
    seen = {frozenset(total.terms)}
    for images in symmetries:
        if (moved := frozenset([(w, image_of(images, x)) for w, x in total.terms])) not in seen:
            seen.add(moved)
            yield images
