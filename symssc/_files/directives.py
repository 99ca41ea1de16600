"""What a file tells a model counter: a projection, a multiplier, weights, the kind of count.

These stand in comments, where prose may start with the same words. What is surely meant for a
counter and cannot be followed is refused, and prose gives nothing.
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
_COMMAS = re.compile(rb"[0-9x,]+")


def is_weight_line(words: list[bytes]) -> bool:
    """`w LITERAL WEIGHT`, which a 0 may close."""
    return bool(re.fullmatch(rb"w \S+ %b( 0)?" % _WEIGHT, b" ".join(words).lower()))


class Directives:
    def __init__(self, reader: Reader, variables: Variables) -> None:
        self._reader, self._variables = reader, variables
        self.shown: set[int] | None = None
        self.projected_line = 0  # where the file says that it is projected
        self._multiplier: int | None = None
        self._weight_line = 0
        self._is_unweighted = False  # by the file's own word
        self._refusal: tuple[int, str] | None = None
        self._projection_refusal: str | None = None

    def read(self, line: int, words: list[bytes]) -> None:
        """The words of a comment after its mark."""
        first, second, *_ = [*(word.lower() for word in words[:2]), b"", b""]
        if (first, second) == (b"p", b"show") or first == b"ind":
            self._read_projection(line, words[1 + (first == b"p") :], is_sure=first == b"p")
        elif re.fullmatch(
            rb"p weight|weights " + _WEIGHT, b"%b %b" % (first, second)
        ) or is_weight_line(words):
            self._weight_line = self._weight_line or line
        elif first == b"t":
            self._is_unweighted |= second in (b"mc", b"pmc")
            if second in (b"pmc", b"pwmc", b"wpmc"):
                self.projected_line = line
            if second in (b"wmc", b"pwmc", b"wpmc", b"amc-complex"):
                self._refuse(line, f"the file asks for a weighted count ({second.decode()})")
        elif first == b"must" and second in (b"multiply", b"mutiply"):  # as Arjun once spelt it
            self._read_multiplier(line, b" ".join(words[3:]))

    def show(self, variables: list[int]) -> None:
        """Several projections add up."""
        self.shown = self.shown or set()
        self.shown.update(variables)

    def _read_projection(self, line: int, words: list[bytes], *, is_sure: bool) -> None:
        parts = (word.split(b",") if _COMMAS.fullmatch(word) else [word] for word in words)
        words = [word for part in parts for word in part if word]
        is_closed = words[-1:] == [b"0"]
        listed = [word for word in words if word != b"0"]
        if not (is_sure or is_closed or self._variables(listed[:1], False, line)):
            return
        if (variables := self._variables(listed, is_closed, line)) is None:
            self.doubt_projection(line, "the projection is not a list of variables")
        else:
            self.show(variables)

    def doubt_projection(self, line: int, reason: str) -> None:
        if self._reader.lenient:
            self._reader.warn(line, f"{reason}, which is ignored")
        elif self._projection_refusal is None:
            remedy = "give --project, or --lenient to ignore it"
            self._projection_refusal = f"{self._reader.error(line, reason)}; {remedy}"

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
        if self._weight_line and not self._is_unweighted:
            self._refuse(self._weight_line, "the file gives weights to literals")
        if self.projected_line and self.shown is None:
            reason = "the file asks for a projection but shows no variable"
            self.doubt_projection(self.projected_line, reason)
        warnings, refusal = [], None
        if self._refusal and self._reader.lenient:
            warnings.append(f"{self._reader.error(*self._refusal)}, which is ignored")
        elif self._refusal:
            refusal = f"{self._reader.error(*self._refusal)}; --lenient counts its plain models"
        multiplier = 1 if self._multiplier is None else self._multiplier
        is_projected = bool(self.projected_line)
        return Counting(multiplier, is_projected, (*warnings,), refusal, self._projection_refusal)
