"""Reads MaxSAT: the format with a `p wcnf` header, that of 2022, and PySAT's WCNF+."""

from __future__ import annotations

import re
from array import array
from collections.abc import Iterable, Iterator
from itertools import chain
from math import inf

from symssc._files.dimacs import WEIGHTED_COUNT
from symssc._files.reader import Header, Reader, lines_of, quoted
from symssc._kernel import Cnf, renumbered_with
from symssc._terms.digits import integer
from symssc._terms.errors import InputError
from symssc._terms.formula import Formula, variables_of
from symssc._terms.limits import MAX_LITERALS, MAX_VARIABLE
from symssc._terms.linear import Linear
from symssc._terms.objective import Objective, Soft

# The first line that is neither a comment nor numbers tells the format, if it comes this soon.
_MOST_UNDECIDED_BYTES = 1 << 28
_TELLING_LINE = re.compile(rb"(?im)^[ \t]*([^-+0-9c\s].*)\n")
_NEGATIVE_START = re.compile(rb"(?m)^[ \t]*-")
_MAXSAT_LINE = re.compile(rb"(?i)p\s+wcnf\b|h\s[-+0-9\sw*<=>]+(c.*)?$")
_HEADER = re.compile(rb"p (cnf|wcnf\+?) ([0-9]{1,64}) ([0-9]{1,64})(?: ([0-9]\S*))?")
# As the MaxSAT Evaluation's files have it.
_STATED_COUNT = re.compile(rb'c\s*"ncls"\s*:\s*([0-9]{1,64})')
_WEIGHT = re.compile(rb"([+-]?[0-9]+)(?:\.([0-9]*))?(?:e\+?([0-9]{1,4}))?")
_LITERAL = re.compile(rb"[+-]?0*[1-9][0-9]{0,63}")
_LITERALS = re.compile(rb"(?:%b\s+)*+0" % _LITERAL.pattern)
_USUAL = re.compile(rb"\S+\s+" + _LITERALS.pattern)
_WORD = re.compile(rb"[<>=]+|[^\s<>=]+")
_COMMENT = re.compile(rb"(?i)(?:^c|(?<=\s)c(?!nf)).*|\x1a")
_RELATIONS = b"<=", b">=", b"<", b">", b"="

_Lines = Iterable[tuple[int, bytes]]


def is_wcnf(chunks: Iterator[bytes], *, is_named_so: bool) -> tuple[bool | None, Iterator[bytes]]:
    """None if it could be CNF as well. Also returns all the chunks again."""
    taken, size, unfinished, has_negative = [], 0, b"", False
    for chunk in chain(chunks, [b"\n"]):
        taken.append(chunk)
        text = unfinished + chunk
        if line := _TELLING_LINE.search(text):
            is_header = line[1][:1] in b"pP"
            found = bool(_MAXSAT_LINE.match(line[1])) or (is_named_so and not is_header)
            return found, chain(taken, chunks)
        has_negative = has_negative or bool(_NEGATIVE_START.search(text))
        # A line's kind shows at its start.
        unfinished = text[text.rfind(b"\n") + 1 :][:256]
        if (size := size + len(chunk)) > _MOST_UNDECIDED_BYTES:
            break
    return is_named_so or (False if has_negative else None), chain(taken, chunks)


def _is_closed(words: list[bytes]) -> bool:
    return len(words) > 1 and (words[-1] == b"0" or words[-2] in _RELATIONS)


class WcnfReader(Reader):
    def __init__(self, name: str, lenient: bool) -> None:
        super().__init__(name, lenient)
        self.hard = array("i")
        self.linear: list[Linear] = []
        self.soft: list[Soft] = []
        self.top_weight: float = inf  # from which a clause is hard
        self.is_weighted = self.is_blank = True
        self.stated: Header | None = None  # by a comment, in place of a header
        self.count = self.size = self.highest = 0

    def read(self, chunks: Iterator[bytes]) -> Formula:
        lines = self.lines(chunks)
        for line, text in lines:
            if text.startswith(b"p"):
                self.read_header(line, text)
            elif _USUAL.fullmatch(usual := text if self.is_weighted else b"1 " + text):
                mark, *literals, _ = usual.split()
                self.add(line, mark, literals)
            else:
                self.read_rest([(line, text), *lines])
        if self.is_blank:  # comments alone are a problem, by the format of 2022
            raise InputError(f"{self.name}: the file is empty: it has no header and no clause")
        self.compare_count(self.count, "clauses", self.stated)
        line, variables, _ = self.header or (0, self.highest, 0)
        if self.highest > variables:
            self.warn(line, f"variable {self.highest} is above the declared count, {variables}")
        objective, cnf = Objective(self.soft), Cnf(self.highest, self.hard.tobytes())
        numbered = renumbered_with(cnf, variables, variables_of(self.linear, (), objective))
        formula = Formula(*numbered, self.warnings)._constrain(self.linear, (), objective)
        formula._format = "wcnf" if self.header else "wcnf-2022"
        return formula

    def lines(self, chunks: Iterator[bytes]) -> Iterator[tuple[int, bytes]]:
        for line, text in enumerate(lines_of(chunks), 1):
            self.is_blank = self.is_blank and not text.strip()
            if kept := _COMMENT.sub(b"", text).strip().lower():
                yield line, kept
            elif stated := _STATED_COUNT.search(text):
                self.stated = line, 0, int(stated[1])

    def read_header(self, line: int, text: bytes) -> None:
        """Under `p cnf`, every clause is soft and weighs 1."""
        if self.header or self.count:
            raise self.error(line, "a header must come once, before the clauses")
        if not (header := _HEADER.fullmatch(b" ".join(text.split()))):
            raise self.error(line, f"expected `p wcnf VARIABLES CLAUSES TOP`, found {quoted(text)}")
        self.header = line, int(header[2]), int(header[3])
        self.require_at_most(line, self.header[1], "variables", MAX_VARIABLE)
        self.is_weighted = header[1] != b"cnf"
        self.top_weight = self.weight(line, header[4]) if header[4] and self.is_weighted else inf

    def read_rest(self, lines: _Lines) -> None:
        """A clause may go on in the next line, but a lost 0 would turn a weight into a literal."""
        statements = list(self.cut(lines, wraps=False))
        unclosed = [line for line, words in statements if not _is_closed(words)]
        left = (self.header or self.stated or (0, 0, -1))[2] - self.count
        is_sure = not unclosed
        if unclosed and len(statements) != left:
            statements = list(self.cut(lines, wraps=True))
            is_sure = len(statements) == left and all(_is_closed(words) for _, words in statements)
        for line, words in statements:
            self.read_statement(line, words)
        if not is_sure:
            self.doubt(unclosed[0], "the line does not end in 0, so it may be cut short")

    def cut(self, lines: _Lines, *, wraps: bool) -> Iterator[tuple[int, list[bytes]]]:
        """Into statements, each with its first line."""
        first, words = 0, list[bytes]()
        for line, text in lines:
            if words and (not wraps or text.startswith(b"h")):
                yield first, words
                words = []
            # People close a relation with 0, as they do every other line.
            for word in _WORD.findall(re.sub(rb"([<>=]\s*\S+)\s+0$", rb"\1", text)):
                if not words:
                    first, words = line, [] if self.is_weighted else [b"1"]
                words.append(word)
                if _is_closed(words):
                    yield first, words
                    words = []
        if words:
            yield first, words

    def read_statement(self, line: int, statement: list[bytes]) -> None:
        mark, *words = statement
        if mark == b"p":
            raise self.error(line, "a header must come once, before the clauses")
        is_hard = mark == b"h" or self.weight(line, mark) >= self.top_weight
        if not words[1:] or words[-2] not in _RELATIONS:
            self.add(line, mark, self.checked(line, words[: len(words) - _is_closed(statement)]))
            return
        if not is_hard:
            raise self.error(line, "in WCNF+ only hard constraints have a relation; use WBO")
        *terms, relation, bound = words
        pairs = [(b"1", b"", term) for term in terms]
        if terms[:1] == [b"w"]:
            pairs = [term.rpartition(b"*") for term in terms[1:]]
        literals = self.counted(line, self.checked(line, [pair[2] for pair in pairs]))
        weights = [self.weight(line, pair[0] or b"1") for pair in pairs]
        sum_ = list(zip(weights, literals, strict=True))
        self.linear += Linear.related(sum_, relation.decode(), self.weight(line, bound))

    def checked(self, line: int, words: list[bytes]) -> list[bytes]:
        if (odd := next((word for word in words if not _LITERAL.fullmatch(word)), None)) is None:
            return words
        raise self.error(line, f"{quoted(odd)} is not a literal")

    def counted(self, line: int, words: list[bytes]) -> tuple[int, ...]:
        literals = tuple(map(int, words))
        self.highest = max(self.highest, max(literals, default=0), -min(literals, default=0))
        self.count, self.size = self.count + 1, self.size + len(words) + 1
        self.require_at_most(line, self.highest, "variables", MAX_VARIABLE)
        self.require_at_most(line, self.size, "literals", MAX_LITERALS)
        return literals

    def add(self, line: int, mark: bytes, words: list[bytes]) -> None:
        literals = self.counted(line, words)
        if mark == b"h" or (weight := self.weight(line, mark)) >= self.top_weight:
            self.hard.extend((*literals, 0))
        else:
            self.soft.append((weight, literals))

    def weight(self, line: int, word: bytes) -> int:
        """PySAT writes a whole number as 2.0 or 1e+20 if it was given one so."""
        if word.isdigit():
            return integer(word)
        if found := _WEIGHT.fullmatch(word):
            decimals = (found[2] or b"").rstrip(b"0")
            if (zeros := int(found[3] or 0) - len(decimals)) >= 0:
                return integer(found[1] + decimals + b"0" * zeros)
        if word == b"w":
            raise self.error(line, WEIGHTED_COUNT)
        raise self.error(line, f"expected `h` or a whole weight, found {quoted(word)}")
