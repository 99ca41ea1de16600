"""How a file spells its literals: as numbers, as x1, x2, ..., or by names of its own."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from functools import cached_property

from symssc._terms.errors import OptionError, shown


class Spelling:
    def __init__(self, file_format: str = "cnf", names: Sequence[str] | None = None) -> None:
        self.format, self.is_opb, self.names = file_format, file_format == "opb", names

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return {name: number for number, name in enumerate(self.names or (), 1)}

    def name(self, variable: int) -> str:
        """A variable past the file's own gets a name that none of them has."""
        if self.names and variable <= len(self.names):
            return self.names[variable - 1]
        return self.unused(f"x{variable}")

    def unused(self, name: str) -> str:
        while name in self._numbers:
            name += "_"
        return name

    def words(self, literals: Iterable[int]) -> list[str]:
        """As numbers, unless the file has names of its own."""
        if self.names is None:
            return list(map(str, literals))
        return [f"-{self.name(-x)}" if x < 0 else self.name(x) for x in literals]

    def literal(self, word: str) -> int:
        """From a word on the command line. A number always counts the variables from 1."""
        sign = -1 if word[:1] in ("-", "~") else 1
        name = word[word[:1] in ("-", "~", "+") :]
        number = re.fullmatch(f"{'x?' * (self.names is None)}0*([1-9][0-9]{{0,63}})", name)
        if variable := int(number[1]) if number else self._numbers.get(name):
            return sign * variable
        like = "'1 -2'" if self.names is None else "the file's own"
        raise OptionError(f"expected literals like {like}, not {shown(word)}")

    def variables(self, word: str) -> range:
        """From a variable, or from a span such as 5-9."""
        ends = [word] if word in self._numbers else word.split("-")
        try:
            span = range(self.literal(ends[0]), self.literal(ends[-1]) + 1)
            if span and span[0] > 0 and len(ends) <= 2:
                return span
        except OptionError:
            pass
        like = "'1 2 5-9'" if self.names is None else "the file's own"
        raise OptionError(f"expected variables like {like}, not {shown(word)}")
