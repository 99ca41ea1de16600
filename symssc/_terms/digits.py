"""Integers to and from decimal text, past the number of digits that Python will convert."""

from __future__ import annotations

from functools import cache, partial

# The lowest limit that a program can set with sys.set_int_max_str_digits.
_SAFE_DIGITS = 640
_SAFE_BITS = 3 * _SAFE_DIGITS


def integer(text: bytes) -> int:
    """`text` is digits, perhaps after a sign."""
    if len(text) <= _SAFE_DIGITS:
        return int(text)
    if text.startswith(b"-"):
        return -integer(text[1:])
    half = len(text) // 2
    scale: int = 10**half
    return integer(text[:-half]) * scale + integer(text[-half:])


def decimal(number: int) -> str:
    """Python's own conversion is quadratic, and the decimal module multiplies far faster."""
    if number.bit_length() <= _SAFE_BITS:
        return str(number)
    from decimal import MAX_EMAX, MAX_PREC, Context, Decimal

    exact = Context(prec=MAX_PREC, Emax=MAX_EMAX)
    power = cache(partial(exact.power, 2))

    def converted(part: int) -> Decimal:
        if part.bit_length() <= _SAFE_BITS:
            return Decimal(part)
        half = 1 << (part.bit_length() - 1).bit_length() - 1
        return exact.fma(converted(part >> half), power(half), converted(part & (1 << half) - 1))

    return "-" * (number < 0) + str(converted(abs(number)))


def with_commas(number: int) -> str:
    digits = decimal(number)
    first = len(digits) % 3 or 3
    return ",".join([digits[:first], *(digits[at : at + 3] for at in range(first, len(digits), 3))])
