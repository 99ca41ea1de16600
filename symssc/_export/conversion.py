"""Converts a certificate from top to bottom, as it is read."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator

from symssc._checker.formats import ProofText
from symssc._checker.lines import Rejected, require
from symssc._checker.optimum import claim_of
from symssc._export.beside import with_readable_names
from symssc._export.lex_leader import lex_leaders
from symssc._export.stable_set import stable_set
from symssc._export_kernel import Transcriber
from symssc._files.source import Source, name_of
from symssc._terms.errors import InputError, SymsscError
from symssc._terms.formula import Formula
from symssc._terms.spelling import Spelling

# VeriPB's version for each name of a proof format.
FORMATS = {"veripb": "3.0", "veripb1": "1.2"}

_BLOCKS = {b"s": stable_set, b"l": lex_leaders}


def convert(
    formula: Formula, source: Source, write: Callable[[str], object], version: str
) -> Formula:
    """Write the certificate as a VeriPB proof of version "1.2" or "3.0". No step is checked.

    Returns the formula that it refutes, which for an optimum has the bound as a constraint.
    """
    formula = with_readable_names(formula)
    try:
        formula, _, pieces = claim_of(formula, iter(ProofText(source)))
    except Rejected as fault:
        raise InputError(f"{name_of(source)}: {fault}") from None
    if formula.names is not None:
        write = _renaming(formula._spelling, write)
    transcriber = Transcriber(version, len(formula._cnf) + len(formula._linear), write)
    transcriber.load(formula._numbering.packed(formula._cnf))
    for constraint in formula._linear:
        literals = tuple(formula._numbering.outer(constraint.literals))
        transcriber.load_linear(constraint._replace(literals=literals))
    try:
        _Conversion(transcriber, pieces).run()
    except SymsscError:
        raise
    except ValueError as fault:
        raise InputError(f"{name_of(source)}: line {transcriber.line}: {fault}") from None
    return formula


def _renaming(spelling: Spelling, write: Callable[[str], object]) -> Callable[[str], object]:
    """Each variable of a proof is a letter and a number. VeriPB knows the file's by their names."""

    def name(found: re.Match[str]) -> str:
        return spelling.name(int(found[2])) if found[1] == "x" else spelling.unused(found[0])

    return lambda text: write(re.sub(r"\b([a-z])([0-9]+)\b", name, text))


class _Conversion:
    def __init__(self, transcriber: Transcriber, texts: Iterator[bytes]) -> None:
        self._transcriber, self._texts = transcriber, texts
        self._text, self._at = b"", 0

    def run(self) -> None:
        """Up to the first contradiction, after which VeriPB needs nothing more."""
        transcriber = self._transcriber
        while not transcriber.contradictory and self._refill():
            self._at = transcriber.feed(self._text, self._at)
            if self._at < len(self._text):
                self._read(*self._line())
        transcriber.finish()
        if transcriber.contradictory:
            transcriber.proof.conclude()
        transcriber.proof.flush()
        require(transcriber.contradictory, "the certificate ends without a refutation")

    def _read(self, letter: bytes, rest: bytes) -> None:
        if letter in _BLOCKS:
            _BLOCKS[letter](self._transcriber, rest, iter(self._block_line, None))
        elif letter == b"i":
            raise Rejected("a subproof has no export; solve again with --proof-format veripb")
        elif letter == b"j":
            raise Rejected("a list of models is no refutation")
        elif letter != b"p" or rest.split() not in ([b"ssc", v] for v in (b"1", b"2", b"4")):
            raise Rejected("this kind of line has no place here")

    def _refill(self) -> bool:
        if self._at == len(self._text):
            self._text, self._at = next(filter(None, self._texts), b""), 0
        return bool(self._text)

    def _line(self) -> tuple[bytes, bytes]:
        """The next one that is no comment: its letter, and the rest."""
        while True:
            require(self._refill(), "the certificate ends inside a block")
            start, self._at = self._at, self._text.index(b"\n", self._at) + 1
            self._transcriber.line += 1
            line = self._text[start : self._at].strip()
            if line and not line.startswith(b"c"):
                return line[:1], line[1:]

    def _block_line(self) -> tuple[bytes, bytes] | None:
        line = self._line()
        return None if line[0] == b"e" else line
