"""Converts a certificate from top to bottom, as it is read."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator

from symssc._checker.formats import ProofText
from symssc._checker.lines import Rejected, number_lists, require
from symssc._export import linear
from symssc._export.database import Database
from symssc._export.lex_leader import lex_leaders
from symssc._export.proof import Proof
from symssc._export.stable_set import stable_set
from symssc._files.source import Source, name_of
from symssc._terms.errors import InputError, OptionError, SymsscError
from symssc._terms.formula import Formula

# VeriPB's version for each name of a proof format.
FORMATS = {"veripb": "3.0", "veripb1": "1.2"}

_CLAUSE = re.compile(rb"\s*[-0-9cd]")  # clauses may come next
_BLOCKS = {b"s": stable_set, b"l": lex_leaders}
_LINEAR_STEPS = {b"k": linear.implied, b"t": linear.definition, b"a": linear.derivation}


def require_convertible(formula: Formula) -> None:
    """A proof refers to the constraints of its input by number, so VeriPB must read that input."""
    if formula._xors:
        raise OptionError("VeriPB reads no XOR constraints; use the proof format ssc")
    if formula._linear and len(formula._cnf):
        raise OptionError(
            "VeriPB reads clauses beside linear constraints only as OPB; "
            "give the formula in OPB, or use the proof format ssc"
        )


def convert(formula: Formula, source: Source, write: Callable[[str], object], version: str) -> None:
    """Write the certificate as a VeriPB proof of version "1.2" or "3.0". No step is checked."""
    require_convertible(formula)
    proof = Proof(write, version, len(formula._cnf) + len(formula._linear))
    try:
        _Conversion(Database(formula, proof), iter(ProofText(source))).run()
    except SymsscError:
        raise
    except ValueError as fault:
        raise InputError(f"{name_of(source)}: line {proof.clauses.line}: {fault}") from None
    proof.conclude()


class _Conversion:
    def __init__(self, database: Database, texts: Iterator[bytes]) -> None:
        self._database, self._clauses, self._texts = database, database.clauses, texts
        self._text, self._at = b"", 0

    def run(self) -> None:
        """Up to the first contradiction, after which VeriPB needs nothing more."""
        while self._copy_clauses():
            letter, rest = self._line()
            if letter in _BLOCKS:
                _BLOCKS[letter](self._database, rest, iter(self._block_line, None))
            elif letter in _LINEAR_STEPS:
                _LINEAR_STEPS[letter](self._database, rest)
            elif letter == b"z":
                self._database.forget(*number_lists(rest, 1))
            elif letter == b"b":
                self._restate(*number_lists(rest, 1))
            elif letter != b"p" or rest.split() not in ([b"ssc", b"1"], [b"ssc", b"2"]):
                raise Rejected("this kind of line has no place here")

    def _restate(self, numbers: list[int]) -> None:
        kept = list(map(self._database.linear, numbers))
        self._database.secure_facts()
        if self._clauses.contradictory:
            return
        self._clauses.begin_restating()
        if self._copy_clauses():
            require(self._block_line() is None, "this kind of line has no place in a restatement")
            self._database.restate(kept)

    def _copy_clauses(self) -> bool:
        """Up to a line of another kind. Returns False at a contradiction."""
        database, clauses = self._database, self._clauses
        while not clauses.contradictory:
            if not self._refill():
                if not clauses.is_open:
                    database.secure_facts()
                    require(clauses.contradictory, "the certificate ends without a refutation")
                    break
                self._text, self._at = b"0", 0
            has_linear = bool(database.numbers)
            if has_linear and _CLAUSE.match(self._text, self._at):
                database.proof.watch()
            self._at, rules, stop = clauses.feed(self._text, self._at, database.secured, has_linear)
            if rules:
                database.proof.write(rules)
            if stop == "l":
                return True
            if stop == "d":
                database.secure_facts()
            elif stop == "w":
                linear.witness_step(database, clauses.clause, clauses.witness)
        return False

    def _refill(self) -> bool:
        if self._at == len(self._text):
            self._text, self._at = next(self._texts, b""), 0
        return bool(self._text)

    def _line(self) -> tuple[bytes, bytes]:
        """The next one that is no comment: its letter, and the rest."""
        while True:
            require(self._refill(), "the certificate ends inside a block")
            start, end = self._at, self._text.index(b"\n", self._at)
            # The line end is passed only later, so that a fault names this line.
            self._at = max(end, start + 1)
            self._clauses.line += start == end
            line = self._text[start:end].strip()
            if line and not line.startswith(b"c"):
                return line[:1], line[1:]

    def _block_line(self) -> tuple[bytes, bytes] | None:
        line = self._line()
        return None if line[0] == b"e" else line
