"""Integers to and from decimal text, past the number of digits that Python will convert."""

from __future__ import annotations

# The lowest limit that a program can set with sys.set_int_max_str_digits.
_SAFE_DIGITS = 640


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
    digits = number.bit_length() * 3 // 10  # a little too few
    if digits <= _SAFE_DIGITS // 2:
        return str(number)
    if number < 0:
        return f"-{decimal(-number)}"
    high, low = divmod(number, 10 ** (digits // 2))
    return decimal(high) + decimal(low).zfill(digits // 2)
