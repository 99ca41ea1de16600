"""The order encoding (Crawford and Baker; Tamura et al.): short sums as clauses on thresholds."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from itertools import groupby, product

from symssc._terms.limits import MAX_VARIABLE
from symssc.cpmpy._terms import Ordered

# A literal that is never written.
TRUE = MAX_VARIABLE + 1

# A term's values, each with literals that are all false only if the term is at most that.
Ceilings = list[tuple[int, list[int]]]


def reaches(weight: int, part: Ordered, least: int) -> int:
    """The literal for: this multiple is at least so much."""
    if weight > 0:
        return _from(part, bisect_left(part.image, -(-least // weight)))
    return -_from(part, bisect_right(part.image, least // weight))


def _from(part: Ordered, index: int) -> int:
    return TRUE if not index else part.steps[index - 1] if index <= len(part.steps) else -TRUE


def ceilings_of(weight: int, part: Ordered) -> Ceilings:
    return [(weight * value, [reaches(weight, part, weight * value + 1)]) for value in part.image]


def sum_clauses(
    weight: int, last: Ordered, others: Sequence[Ceilings], least: int
) -> Iterator[list[int]]:
    """What the other terms leave, the last must supply. Two terms take a clause for each value."""
    for choice in product(*others):
        if (needed := reaches(weight, last, least - sum([most for most, _ in choice]))) != TRUE:
            yield [needed, *[x for _, escapes in choice for x in escapes]]


def channel_clauses(part: Ordered) -> Iterator[list[int]]:
    """Between the thresholds and the values."""
    for index, literal in enumerate(part.scope[0]):
        here, above = _from(part, index), _from(part, index + 1)
        yield from ([-literal, here], [-literal, -above], [literal, -here, above])


def digit_clauses(part: Ordered, bits: Sequence[int]) -> Iterator[list[int]]:
    """Between the thresholds and the binary digits of the distance from the least value."""
    for place, bit in enumerate(bits):
        first = 0
        for digit, run in groupby([value - part.image[0] >> place & 1 for value in part.image]):
            before, first = first, first + len(list(run))
            yield [-_from(part, before), _from(part, first), bit if digit else -bit]
