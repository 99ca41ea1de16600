"""Reads a certificate from top to bottom. The only way to acceptance is the empty clause."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain

from symssc._checker.lex_leader import LexLeaders
from symssc._checker.lines import Rejected, number_lists, require
from symssc._checker.stable_set import StableSet
from symssc._checker.xor import add_xor
from symssc._checker_kernel import Rules
from symssc._files.source import Source, name_of, read_chunks
from symssc._terms.errors import InputError, SymsscError
from symssc._terms.formula import Formula
from symssc._terms.limits import MAX_CERTIFICATE_BYTES, MAX_CERTIFICATE_LINE_BYTES
from symssc._terms.results import CheckResult

_HEADER = [b"p", b"ssc"]
_VERSIONS = ([b"1"], [b"2"])


def check_certificate(
    formula: Formula, source: Source, jobs: int, rules: Rules | None = None
) -> CheckResult:
    """`rules`, if given, are new ones whose counts the caller wants to read afterwards."""
    checker = _Checker(formula, jobs, rules or Rules())
    try:
        for text in _whole_lines(source):
            checker.feed(text)
    except SymsscError:
        raise
    except ValueError as fault:
        return CheckResult(reason=f"line {checker.rules.lines}: {fault}")
    if checker.block is not None or checker.rules.restating:
        return CheckResult(reason="the certificate ends inside a block")
    if not checker.rules.refuted:
        return CheckResult(reason="the certificate ends without deriving the empty clause")
    return CheckResult(reason=None)


def _whole_lines(source: Source) -> Iterator[bytes]:
    unfinished: list[bytes] = []
    for chunk in read_chunks(source, MAX_CERTIFICATE_BYTES):
        lines, newline, rest = chunk.replace(b"\r\n", b"\n").replace(b"\r", b"\n").rpartition(b"\n")
        if newline:
            yield b"".join([*unfinished, lines, newline])
            unfinished.clear()
        unfinished.append(rest)
        if sum(map(len, unfinished)) > MAX_CERTIFICATE_LINE_BYTES:
            limit = f"{MAX_CERTIFICATE_LINE_BYTES:,} bytes"
            raise InputError(f"{name_of(source)}: a line is longer than the limit of {limit}")
    yield b"".join([*unfinished, b"\n"])


class _Checker:
    def __init__(self, formula: Formula, jobs: int, rules: Rules) -> None:
        self.rules = rules
        self.rules.add_packed(formula._numbering.packed(formula._cnf))
        outer = formula._numbering.outer
        for weights, literals, bound in formula._linear:
            rules.add_linear(weights, outer(literals), bound)
        self._xors = [outer(xor) for xor in formula._xors]
        for literal in chain.from_iterable(self._xors):
            rules.is_fresh(literal)  # from here on it is not
        self.block: StableSet | LexLeaders | None = None
        self._jobs = jobs

    def feed(self, text: bytes) -> None:
        at = 0
        while True:
            if self.block is None:
                at = self.rules.feed(text, at)
            if at == len(text):
                return
            end = text.index(b"\n", at)
            self.rules.lines += 1
            line = text[at:end].strip()
            if line and not line.startswith(b"c"):
                self._read(line)
            at = end + 1

    def _read(self, line: bytes) -> None:
        letter, rest = line[:1], line[1:]
        require(not self.rules.refuted, "a step follows the empty clause")
        if self.block is not None and letter == b"e":
            require(number_lists(rest, 1) == [[]], "expected `e 0`")
            self.block.end()
            self.block = None
            self.rules.steps += 1
        elif self.block is not None:
            self.block.read(letter, rest)
        elif letter == b"p":
            words = line.split()
            require(words[:2] == _HEADER, "not a certificate: expected `p ssc VERSION`")
            require(words[2:] in _VERSIONS, "this release does not know the certificate's version")
            require(not self.rules.version and not self.rules.steps, "the header comes too late")
            self.rules.version = int(words[2])
        elif self.rules.version >= 2 and letter == b"y":
            # Later steps keep only the clauses satisfiable, not the XOR constraints.
            require(not self.rules.steps, "a `y` line must come before all other steps")
            add_xor(self.rules, self._xors, rest)
        elif self.rules.version and letter == b"s":
            self.block = StableSet(self.rules, rest, self._jobs)
        elif self.rules.version and letter == b"l":
            self.block = LexLeaders(self.rules, rest)
        else:
            raise Rejected("this kind of line has no place here")
