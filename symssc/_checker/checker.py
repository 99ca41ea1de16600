"""Applies a certificate's steps from top to bottom. The only way to acceptance is a conflict."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import chain

from symssc._checker.formats import UnknownFormat
from symssc._checker.lex_leader import LexLeaders
from symssc._checker.lines import Rejected, number_lists, permutation, require
from symssc._checker.listing import Listing
from symssc._checker.stable_set import StableSet
from symssc._checker.xor import xor_clauses
from symssc._checker_kernel import Rules
from symssc._terms.errors import SymsscError
from symssc._terms.formula import Formula, pack
from symssc._terms.linear import System

_HEADER = [b"p", b"ssc"]
_VERSIONS = ([b"1"], [b"2"], [b"4"])


class Images:
    """The lines after a subproof."""

    def __init__(self, rules: Rules, *, is_trusted: bool) -> None:
        rules.end_subproof(is_trusted)
        self._rules, self.end = rules, rules.add_lemmas

    def read(self, letter: bytes, text: bytes) -> None:
        require(letter == b"g", "after a subproof, expected `g` or `e`")
        self._rules.add_image(permutation(text))


class Checker:
    def __init__(self, formula: Formula, jobs: int, rules: Rules) -> None:
        self.rules = rules
        self._input = formula._numbering.packed(formula._cnf)
        self.rules.add_packed(self._input)
        outer = formula._numbering.outer
        for weights, literals, bound in formula._linear:
            rules.add_linear(weights, outer(literals), bound)
        self._xors = [outer(xor) for xor in formula._xors]
        for literal in chain.from_iterable(self._xors):
            rules.is_fresh(literal)  # from here on it is not
        self.xor_of: list[int] = []  # for each clause that `y` lines have added
        self.block: StableSet | LexLeaders | Images | None = None
        self.listing: Listing | None = None
        self._formula, self._numbering, self._jobs = formula, formula._numbering, jobs

    def read(self, text: Iterable[bytes], place: str = "line") -> None:
        """Returns only if the text refutes the formula."""
        for lines in text:
            self.feed(lines, place)
            self.rules.progress(self.rules.line, self.rules.lines)
        self.require_refuted(place)

    def feed(self, lines: bytes, place: str = "line") -> None:
        """Takes whole lines."""
        with self._placed(place):
            self._feed(lines)

    def require_refuted(self, place: str = "line") -> None:
        require(not self.rules.depth, "the certificate ends inside a subproof")
        with self._placed(place):
            refuted = self.rules.finish()
        self._require_closed()
        require(not self.listing or not self.listing.is_open, "a list needs a lex-leader block")
        require(refuted, "the certificate ends without deriving the empty clause")

    def require_implied(self, system: System) -> None:
        """Returns only if the system has a model whenever the formula has."""
        require(not self.rules.depth, "the certificate ends inside a subproof")
        self._require_following(system)

    def trust(self, system: System) -> None:
        """Ends a subproof on a solver's word that the system has no model. No line can do that."""
        self._require_following(system)
        with self._placed("line"):
            self.block = Images(self.rules, is_trusted=True)

    def _require_following(self, system: System) -> None:
        self._require_closed()
        rules, numbering = self.rules, self._numbering
        clauses = numbering.packed(system.cnf).removeprefix(self._input if rules.has_input else b"")
        with self._placed("line"):
            follows = rules.implies_packed(clauses) and all(
                rules.implies_linear(weights, numbering.outer(literals), bound)
                for weights, literals, bound in system.linear
            )
        require(follows, "the derived formula does not follow from the steps")

    def _require_closed(self) -> None:
        is_open = self.block is not None or self.rules.restating
        require(not is_open, "the certificate ends inside a block")

    @contextmanager
    def _placed(self, place: str) -> Iterator[None]:
        try:
            yield
        except (SymsscError, UnknownFormat):
            raise
        except ValueError as fault:
            raise Rejected(f"{place} {self.rules.line}: {fault}") from None

    def _feed(self, text: bytes) -> None:
        at = 0
        while True:
            if self.block is None:
                at = self.rules.feed(text, at)
            if at == len(text):
                return
            end = text.index(b"\n", at)
            self.rules.line = self.rules.lines = self.rules.lines + 1
            line = text[at:end].strip()
            if line[:1] == b"m" and isinstance(self.block, LexLeaders) and self.rules.version >= 4:
                self.rules.lines -= 1
                end = self.block.feed(text, at) - 1
            elif line and not line.startswith(b"c"):
                self.rules.letters.feed(line[:1] + b"\n")
                self._read(line)
            at = end + 1

    def _read(self, line: bytes) -> None:
        letter, rest = line[:1], line[1:]
        if self.block is None and self.rules.depth and letter in (b"g", b"e"):
            self.block = Images(self.rules, is_trusted=False)
        if self.block is not None and letter == b"e":
            require(number_lists(rest, 1) == [[]], "expected `e 0`")
            self.block.end()
            is_first = self.listing and self.listing.is_open and not self.rules.depth
            if self.listing and is_first and isinstance(self.block, LexLeaders):
                self.listing.close(self.block)
            self.block = None
            self.rules.steps += 1
        elif self.block is not None:
            self.block.read(letter, rest)
        elif letter == b"p":
            words = line.split()
            require(words[:2] == _HEADER, "not a certificate: expected `p ssc VERSION`")
            require(not self.rules.version and not self.rules.steps, "the header comes too late")
            if words[2:] not in _VERSIONS:
                raise UnknownFormat("a certificate of a version that this release does not know")
            self.rules.version = int(words[2])
        elif (
            self.rules.version >= 4 and letter == b"j" and not self.listing and not self.rules.steps
        ):
            self.listing = Listing(self._formula, self.rules, rest)
        elif self.listing and letter == b"v" and not self.rules.steps:
            self.listing.read(rest)
        elif self.rules.version >= 2 and letter == b"y":
            # Later steps keep only the clauses satisfiable, not the XOR constraints.
            require(not self.rules.steps, "a `y` line must come before all other steps")
            index, clauses = xor_clauses(self.rules, self._xors, rest)
            self.rules.add_packed(pack(clauses))
            self.xor_of += [index] * len(clauses)
        elif self.rules.version and letter == b"s":
            self.block = StableSet(self.rules, rest, self._jobs)
        elif self.rules.version and letter == b"l":
            self.block = LexLeaders(self.rules, rest)
        else:
            raise Rejected("this kind of line has no place here")
