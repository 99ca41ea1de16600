"""The syntax that the blocks of a certificate share."""

from __future__ import annotations

from symssc._checker_kernel import MAX_VARIABLE

_NUMBER_BYTES = b"0123456789- \t\r"


class Rejected(ValueError):
    """The message says what is wrong with the certificate."""


def require(condition: object, complaint: str) -> None:
    if not condition:
        raise Rejected(complaint)


def number_lists(text: bytes, count: int) -> list[list[int]]:
    """`count` lists of integers, each ending in 0."""
    words = text.split()
    try:
        require(not text.translate(None, _NUMBER_BYTES) and max(map(len, words)) < 12, "")
        numbers = list(map(int, words))
    except ValueError:
        raise Rejected("expected integers") from None
    require(max(map(abs, numbers)) <= MAX_VARIABLE, "a number is out of range")
    require(numbers.count(0) == count and not numbers[-1], f"expected {count} list(s), ending in 0")
    lists, start = [], 0
    for _ in range(count):
        end = numbers.index(0, start)
        lists.append(numbers[start:end])
        start = end + 1
    return lists


def permutation(text: bytes) -> dict[int, int]:
    """A `g` line: pairs of a variable and its image, which must permute the variables named."""
    (numbers,) = number_lists(text, 1)
    require(len(numbers) % 2 == 0, "the permutation ends in half a pair")
    variables, images = numbers[::2], numbers[1::2]
    require(
        len(set(variables)) == len(variables) and sorted(variables) == sorted(map(abs, images)),
        "the permutation is not a bijection",
    )
    return dict(zip(variables, images, strict=True))


def negated(literals: list[int] | frozenset[int]) -> list[int]:
    return [-literal for literal in literals]
