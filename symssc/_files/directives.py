"""What a file tells a model counter: a projection, a multiplier, weights, the kind of count.

These stand in comments, where prose may start with the same words. What is surely meant for a
counter and cannot be followed gives a warning or a refusal, and prose gives nothing.
"""

from __future__ import annotations

import re
from collections.abc import Callable

from symssc._files.reader import Reader, quoted
from symssc._terms.digits import integer
from symssc._terms.formula import Counting
from symssc._terms.limits import MAX_VARIABLE

# From the words of a list, whether a 0 closed it, and its line, to variables. None for prose.
Variables = Callable[[list[bytes], bool, int], list[int] | None]

_WEIGHT = rb"[+-]?\.?[0-9][-+./0-9ei]*"
_UNWEIGHTED = "the weights of literals are ignored: every model counts as one"


def is_weight_line(words: list[bytes]) -> bool:
    """`w LITERAL WEIGHT`, which a 0 may close."""
    return bool(re.fullmatch(rb"w \S+ %b( 0)?" % _WEIGHT, b" ".join(words).lower()))


class Directives:
    def __init__(self, reader: Reader, variables: Variables) -> None:
        self._reader, self._variables = reader, variables
        self.shown: set[int] | None = None
        self.is_projected = False
        self._multiplier: int | None = None
        self._has_weights = False
        self._refusal: tuple[int, str] | None = None

    def read(self, line: int, words: list[bytes]) -> None:
        """The words of a comment after its mark."""
        first, second, *_ = [*(word.lower() for word in words[:2]), b"", b""]
        if (first, second) == (b"p", b"show") or first == b"ind":
            self._read_projection(line, words[1 + (first == b"p") :], is_sure=first == b"p")
        elif (first, second) == (b"p", b"weight") or is_weight_line(words):
            self._has_weights = True
        elif first == b"weights":
            self._has_weights |= bool(re.fullmatch(_WEIGHT, second))
        elif first == b"t":
            self.is_projected |= second in (b"pmc", b"pwmc", b"wpmc")
            if second in (b"wmc", b"pwmc", b"wpmc", b"amc-complex"):
                self._refuse(line, f"the file asks for a weighted count ({second.decode()})")
        elif first == b"must" and second in (b"multiply", b"mutiply"):  # as Arjun once spelt it
            self._read_multiplier(line, b" ".join(words[3:]))

    def show(self, variables: list[int]) -> None:
        """Several projections add up."""
        self.shown = self.shown or set()
        self.shown.update(variables)

    def _read_projection(self, line: int, words: list[bytes], *, is_sure: bool) -> None:
        is_closed = words[-1:] == [b"0"]
        listed = [word for word in words if word != b"0"]
        if not (is_sure or is_closed or self._variables(listed[:1], False, line)):
            return
        if (variables := self._variables(listed, is_closed, line)) is None:
            self._reader.warn(line, "ignored a projection that is not a list of variables")
        else:
            self.show(variables)

    def _read_multiplier(self, line: int, text: bytes) -> None:
        found = re.fullmatch(rb"(?:([0-9]+)(?:/1)?|2(?:\*\*|\^)([0-9]{1,9}))(?: 0)?", text)
        if self._multiplier is not None:
            self._refuse(line, "the file gives the count a second multiplier")
        elif found and int(found[2] or 0) <= MAX_VARIABLE:
            self._multiplier = integer(found[1]) if found[1] else 1 << int(found[2])
        elif re.search(rb"[0-9]", text):
            self._refuse(line, f"the multiplier {quoted(text)} is no whole number within the limit")

    def _refuse(self, line: int, reason: str) -> None:
        self._refusal = self._refusal or (line, reason)

    def counting(self) -> Counting:
        """Only a count is refused or warned of, since none of this changes the models."""
        warnings, refusal = [_UNWEIGHTED] * self._has_weights, None
        if self._refusal and self._reader.lenient:
            warnings.insert(0, f"{self._reader.error(*self._refusal)}, which is ignored")
        elif self._refusal:
            refusal = f"{self._reader.error(*self._refusal)}; --lenient counts its plain models"
        multiplier = 1 if self._multiplier is None else self._multiplier
        return Counting(multiplier, self.is_projected, tuple(warnings), refusal)
