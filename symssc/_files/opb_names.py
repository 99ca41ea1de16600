"""The variables of an OPB file. They go by their order of appearance until the file has ended.

Only then is it known whether they are x1, x2, ..., which keep their numbers, or have other names.
"""

from __future__ import annotations

import re
from itertools import count, islice

from symssc._files.reader import Reader, quoted
from symssc._terms.errors import printable
from symssc._terms.limits import MAX_TOKEN_BYTES, MAX_UNNAMED, MAX_VARIABLE

# A `-` belongs to a name unless it starts the next term, as in `+1 a-2 b` and `1x1-2x2`.
NAME = (
    rb"[xX][0-9]+(?=-[0-9]+[xX][0-9])"
    rb"|[A-Za-z_$\x80-\xff](?:[^\0-\x20;~*<>=+!-]|!(?!=)|-(?![0-9]+[\s*~]+[A-Za-z_$\x80-\xff]))*"
)
LITERAL = re.compile(rb"~?(?:%b)" % NAME)
_NUMBERED = re.compile(rb"[xX]0*([1-9][0-9]*)")
_INDEXED = re.compile(r"(\D+)([0-9]{1,64})")


class Names:
    def __init__(self, reader: Reader) -> None:
        self._reader = reader
        self.literals: dict[bytes, int] = {}  # by token
        self._lines: dict[bytes, int] = {}  # where each name first stands
        self._spellings: dict[bytes, bytes] = {}  # of x1, x2, ..., by their digits
        self._has_own = False

    def literal(self, token: bytes, line: int) -> int | None:
        """None for a token that is no literal."""
        if token not in self.literals:
            numbered = _NUMBERED.fullmatch(name := token.removeprefix(b"~"))
            if not numbered and not LITERAL.fullmatch(token):
                return None
            # Two spellings of one number, like x1 and X1, are two names.
            self._has_own |= not numbered or self._spellings.setdefault(numbered[1], name) != name
            self._lines[name] = line
            self.literals[name] = number = len(self._lines)
            self.literals[b"~" + name] = -number
        return self.literals[token]

    def is_variable(self, word: bytes) -> bool:
        """Whether a word of a comment surely is a variable, or its negation."""
        return word in self.literals or bool(_NUMBERED.fullmatch(word.removeprefix(b"~")))

    def listed(self, words: list[bytes], is_closed: bool, line: int) -> list[int] | None:
        """The literals of a comment. A closed list may add names to those that a file has."""
        is_sure = all(map(self.is_variable, words))
        may_add = is_closed and self._has_own and any(map(self.is_variable, words))
        if not (is_sure or (may_add and all(map(LITERAL.fullmatch, words)))):
            return None
        return [self.literal(word, line) or 0 for word in words]

    def shown(self, words: list[bytes], is_closed: bool, line: int) -> list[int] | None:
        """The variables of a projection, in which 7 stands for x7."""
        names = [self._spelling(word) if word.isdigit() else word for word in words]
        numbers = (name for name, word in zip(names, words, strict=True) if word.isdigit())
        if self._has_own and not all(name in self.literals for name in numbers):
            return None
        return None if b"~" in b"".join(words) else self.listed(names, is_closed, line)

    def _spelling(self, number: bytes) -> bytes:
        return self._spellings.get(number.lstrip(b"0"), b"x" + number)

    def numbered(self, declared: int | None) -> tuple[list[int], tuple[str, ...] | None]:
        """Each variable's number, after an unused 0, and the names if the file has its own."""
        if not self._has_own:
            return [0, *self._as_numbered(declared)], None
        given = [printable(name.decode(errors="backslashreplace")) for name in self._lines]
        unnamed = 0 if declared is None else declared - len(given)
        if unnamed < 0:
            line = list(self._lines.values())[unnamed]
            self._reader.warn(line, f"{len(given)} names are more than the declared {declared}")
        self._reader.require_at_most(1, unnamed, "variables without a name", MAX_UNNAMED)
        names = _in_order(given, max(unnamed, 0))
        numbers = {name: number for number, name in enumerate(names, 1)}
        if len(numbers) < len(names):
            raise self._reader.error(1, "two names differ only in how a character is escaped")
        return [0, *map(numbers.__getitem__, given)], names

    def _as_numbered(self, declared: int | None) -> list[int]:
        numbers = []
        for name, line in self._lines.items():
            digits = name.lstrip(b"xX0")
            if len(digits) > MAX_TOKEN_BYTES or (number := int(digits)) > MAX_VARIABLE:
                limit = f"the limit of {MAX_VARIABLE:,} variables"
                raise self._reader.error(line, f"{quoted(name)} is past {limit}")
            numbers.append(number)
        if declared is not None and (top := max(numbers, default=0)) > declared:
            message = f"x{top} is above the declared count, {declared}"
            self._reader.warn(self._lines[self._spelling(b"%d" % top)], message)
        return numbers


def _in_order(given: list[str], unnamed: int) -> tuple[str, ...]:
    """With made-up names for those that have none. Names like v1, v2, ... go by their index."""
    matches = [match for name in given if (match := _INDEXED.fullmatch(name))]
    are_indexed = len(matches) == len(given)
    prefix = matches[0][1] if are_indexed else "x"
    taken = set(given)
    spare = (name for number in count(1) if (name := f"{prefix}{number}") not in taken)
    names = [*given, *islice(spare, unnamed)]
    if are_indexed:
        names.sort(key=lambda name: (stem := name.rstrip("0123456789"), int(name[len(stem) :])))
    return tuple(names)
