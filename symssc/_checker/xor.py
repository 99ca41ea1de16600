"""The clauses that a `y` line takes from an XOR constraint of the input."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product

from symssc._checker.lines import number_lists, require
from symssc._checker_kernel import Rules


def xor_clauses(
    rules: Rules, xors: Sequence[Sequence[int]], text: bytes
) -> tuple[int, list[list[int]]]:
    """The constraint's index, and its clauses."""
    (numbers,) = number_lists(text, 1)
    require(numbers and 0 < numbers[0] <= len(xors), "no XOR constraint has that number")
    literals, ties = xors[numbers[0] - 1], numbers[1:]
    require(len(ties) == max(0, len(literals) - 3), "expected three ties fewer than literals")
    require(all(map(rules.is_fresh, ties)), "a variable for a tie is not new")
    sums = [*literals[:1], *ties]
    links = [[sums[i], literals[i + 1], -tie] for i, tie in enumerate(ties)]
    return numbers[0] - 1, [
        [sign * literal for sign, literal in zip(signs, odd, strict=True)]
        for odd in [*links, [*sums[-1:], *literals[len(sums) :]]]
        for signs in product((1, -1), repeat=len(odd))
        if signs.count(-1) % 2 == 0
    ]
