"""Reads the decision problems of the pseudo-Boolean competition's format, OPB."""

from __future__ import annotations

import re
from collections.abc import Iterator

from symssc._files.reader import Reader, quoted
from symssc._kernel import Cnf, renumbered_with
from symssc._terms.digits import integer
from symssc._terms.errors import InputError
from symssc._terms.formula import Formula, variables_of
from symssc._terms.limits import MAX_LITERALS, MAX_TOKEN_BYTES, MAX_VARIABLE
from symssc._terms.linear import Linear

_LITERAL = re.compile(rb"~?x[0-9]+")
_NUMBER = re.compile(rb"[+-]?[0-9]+")
# Each token is one of these, so that spaces are needed only between two numbers.
_TOKEN = re.compile(rb"[+-]?[0-9]+(?![0-9.])|~?x[0-9]+\b|[<>=]+|[;*]|\w+:|[^\s;]+")
_LOOSE_SIGN = re.compile(rb"(?<=[+~-])\s+(?=[0-9x])")
_HEADER = re.compile(rb"\*\s*#variable\s*=\s*([0-9]{1,64})\s+#constraint\s*=\s*([0-9]{1,64})\b")
_START = re.compile(rb"(min|max|soft) ?:|[+-]? *[0-9.]+[ \t*]*~?x[0-9]|[^c]*[0-9]\s*;\s*$")
_RELATIONS = (b">=", b"<=", b"=")


def is_opb(head: bytes) -> bool:
    lines = [line for line in map(bytes.strip, head.lower().splitlines()) if line]
    first = next((line for line in lines if not line.startswith(b"*")), b"")
    if first.startswith((b"c", b"p ")):
        return False
    return bool(lines) and (lines[0].startswith(b"*") or _START.match(first) is not None)


def _lines(chunks: Iterator[bytes]) -> Iterator[bytes]:
    unfinished: list[bytes] = []
    for chunk in chunks:
        first, *others = chunk.split(b"\n")
        unfinished.append(first)
        if others:
            yield b"".join(unfinished)
            unfinished = [others.pop()]
            yield from others
    yield b"".join(unfinished).rstrip().removesuffix(b"\x1a")


class OpbReader(Reader):
    def __init__(self, name: str, lenient: bool) -> None:
        super().__init__(name, lenient)
        self.linear: list[Linear] = []
        self.count = self.size = 0
        self.top = self.top_line = 0
        # The statement so far, and the line of each token.
        self.tokens: list[bytes] = []
        self.lines: list[int] = []
        self.literals: dict[bytes, int] = {}  # saves converting a name again

    def read(self, chunks: Iterator[bytes]) -> Formula:
        for line, text in enumerate(_lines(chunks), 1):
            for piece in self.pieces(line, text.lower()):
                tokens = _TOKEN.findall(_LOOSE_SIGN.sub(b"", piece))
                self.tokens += tokens
                self.lines += [line] * len(tokens)
                if piece.endswith(b";"):
                    self.end_statement()
        if self.tokens:
            line = self.lines[-1]
            self.tokens.append(b";")
            self.lines.append(line)
            self.end_statement()
            self.doubt(line, "the last constraint does not end in `;`, so it may be cut short")
        top = max(self.top, self.compare_with_header())
        numbered = renumbered_with(Cnf(0, b""), top, variables_of(self.linear, ()))
        formula = Formula(*numbered, self.warnings)._constrain(self.linear, ())
        formula._format, formula._shown = "opb", self.projection()
        return formula

    def pieces(self, line: int, text: bytes) -> Iterator[bytes]:
        """The line, cut after each `;`. A comment starts a line or follows a `;`."""
        at = 0
        while at < len(text):
            end = text.find(b";", at) + 1 or len(text)
            piece = text[at:end].lstrip()
            if piece.startswith(b"*"):
                self.read_comment(line, text[at:].lstrip())
                return
            yield piece
            at = end

    def read_comment(self, line: int, text: bytes) -> None:
        if not (header := _HEADER.match(text)):
            self.read_projection(line, text[1:].split())
        elif self.header is not None:
            raise self.error(line, "a second header: these may be two files in one")
        else:
            self.header = line, int(header[1]), int(header[2])
            self.require_at_most(line, self.header[1], "variables", MAX_VARIABLE)

    def end_statement(self) -> None:
        if self.tokens not in ([b";"], [b"min:", b";"]):
            self.read_constraint()
        self.tokens, self.lines = [], []

    def read_constraint(self) -> None:
        tokens = self.tokens
        terms: list[tuple[int, int]] = []
        at = int(tokens[0].startswith(b"@"))  # a label
        while tokens[at] not in _RELATIONS:
            if not _NUMBER.fullmatch(tokens[at]):
                raise self.error(self.lines[at], self.describe_fault(at, bool(terms)))
            weight = integer(tokens[at])
            at += 2 if tokens[at + 1] == b"*" else 1
            terms.append((weight, self.literals.get(tokens[at]) or self.new_literal(at)))
            at += 1
        relation, bound = tokens[at : at + 2]
        if not _NUMBER.fullmatch(bound):
            raise self.expected("an integer bound", at + 1)
        if tokens[at + 2] != b";":
            found = quoted(tokens[at + 2])
            raise self.error(self.lines[at + 1], f"expected `;` after the bound, found {found}")
        self.count += 1
        self.size += len(terms) + 1
        if self.size > MAX_LITERALS:
            raise self.error(self.lines[at], f"more literals than the limit of {MAX_LITERALS:,}")
        if relation != b"<=":
            self.linear.append(Linear.at_least(terms, integer(bound)))
        if relation != b">=":
            self.linear.append(Linear.at_most(terms, integer(bound)))

    def new_literal(self, at: int) -> int:
        token = self.tokens[at]
        digits = token.lstrip(b"~x0")
        if not _LITERAL.fullmatch(token) or not digits:
            raise self.expected("a literal such as `x1` or `~x1`", at)
        if len(digits) > MAX_TOKEN_BYTES or (variable := int(digits)) > MAX_VARIABLE:
            limit = f"the limit of {MAX_VARIABLE:,} variables"
            raise self.error(self.lines[at], f"{quoted(token)} is past {limit}")
        if variable > self.top:
            self.top, self.top_line = variable, self.lines[at]
        return self.literals.setdefault(token, -variable if token.startswith(b"~") else variable)

    def expected(self, what: str, at: int) -> InputError:
        return self.error(self.lines[at], f"expected {what}, found {quoted(self.tokens[at])}")

    def describe_fault(self, at: int, after_term: bool) -> str:
        token = self.tokens[at]
        if token in (b"min:", b"max:", b"min", b"max"):
            return f"{quoted(token)} states an objective, and symssc does not optimise"
        if token == b"soft:" or token.startswith(b"["):
            return "this file has soft constraints (WBO), and symssc does not optimise"
        if after_term and _LITERAL.fullmatch(token):
            product = quoted(b" ".join(self.tokens[at - 1 : at + 1]))
            return f"{product} is a product of literals, and only linear constraints are read"
        if _LITERAL.fullmatch(token.lstrip(b"+-")):
            return f"{quoted(token)} lacks a weight"
        return f"expected an integer weight, `>=`, `<=` or `=`, found {quoted(token)}"

    def compare_with_header(self) -> int:
        """Returns the declared number of variables."""
        if self.header is None and not self.count:
            raise InputError(f"{self.name}: the file is empty: it has no header and no constraint")
        line, variables, declared = self.header or (0, self.top, self.count)
        counts = f"the header declares {declared} constraints but the file has {self.count}"
        if self.count < declared != len(self.linear):  # some writers count an equality twice
            self.doubt(line, f"{counts}, so it may be cut short")
        elif self.count > declared:
            self.warn(line, f"{counts}; all of them count")
        if self.top > variables:
            self.warn(self.top_line, f"x{self.top} is above the declared count, {variables}")
        return variables
