"""Reads MaxSAT: the format with a `p wcnf` header, and that of 2022 with its `h` lines."""

from __future__ import annotations

import re
from array import array
from collections.abc import Iterator
from itertools import chain
from math import inf

from symssc._files.dimacs import WEIGHTED_COUNT
from symssc._files.reader import Reader, lines_of, quoted
from symssc._kernel import Cnf, renumbered_with
from symssc._terms.digits import integer
from symssc._terms.errors import InputError
from symssc._terms.formula import Formula, variables_of
from symssc._terms.limits import MAX_LITERALS, MAX_VARIABLE
from symssc._terms.objective import Objective, Soft

# The first line that is neither a comment nor numbers tells the format, if it comes this soon.
_MOST_UNDECIDED_BYTES = 1 << 28
_TELLING_LINE = re.compile(rb"(?im)^[ \t]*([^-+0-9c\s].*)\n")
_MAXSAT_LINE = re.compile(rb"(?i)p\s+wcnf\b|h\s[-+0-9\s]+(c.*)?$")
_HEADER = re.compile(rb"p (w?cnf) ([0-9]{1,64}) ([0-9]{1,64})(?: ([0-9]+))?")
_WEIGHT = re.compile(rb"[+-]?[0-9]+")
_LITERAL = re.compile(rb"[+-]?0*[1-9][0-9]{0,63}")
_LITERALS = re.compile(rb"(?:%b\s+)*0" % _LITERAL.pattern)
_COMMENT = re.compile(rb"(?i)(?:^c|(?<=\s)c(?!nf)).*|\x1a")


def is_wcnf(chunks: Iterator[bytes], *, is_named_so: bool) -> tuple[bool, Iterator[bytes]]:
    """Also returns all the chunks again. The name counts only where no line tells."""
    taken, size, unfinished = [], 0, b""
    for chunk in chain(chunks, [b"\n"]):
        taken.append(chunk)
        text = unfinished + chunk
        if line := _TELLING_LINE.search(text):
            is_header = line[1][:1] in b"pP"
            found = bool(_MAXSAT_LINE.match(line[1])) or (is_named_so and not is_header)
            return found, chain(taken, chunks)
        # A line's kind shows at its start.
        unfinished = text[text.rfind(b"\n") + 1 :][:256]
        if (size := size + len(chunk)) > _MOST_UNDECIDED_BYTES:
            break
    return is_named_so, chain(taken, chunks)


class WcnfReader(Reader):
    """Each clause is one line, so that a lost 0 cannot turn a weight into a literal."""

    def __init__(self, name: str, lenient: bool) -> None:
        super().__init__(name, lenient)
        self.hard = array("i")
        self.soft: list[Soft] = []
        self.top_weight: float = inf  # from which a clause is hard
        self.is_weighted = True
        self.count = self.size = self.highest = 0

    def read(self, chunks: Iterator[bytes]) -> Formula:
        is_blank = True
        for line, text in enumerate(lines_of(chunks), 1):
            is_blank = is_blank and not text.strip()
            text = _COMMENT.sub(b"", text).strip().lower()
            if text.startswith(b"p"):
                self.read_header(line, text)
            elif text:
                self.read_clause(line, text if self.is_weighted else b"1 " + text)
        if is_blank:  # comments alone are a problem, by the format of 2022
            raise InputError(f"{self.name}: the file is empty: it has no header and no clause")
        self.compare_count(self.count, "clauses")
        line, variables, _ = self.header or (0, self.highest, 0)
        if self.highest > variables:
            self.warn(line, f"variable {self.highest} is above the declared count, {variables}")
        objective, cnf = Objective(self.soft), Cnf(self.highest, self.hard.tobytes())
        numbered = renumbered_with(cnf, variables, variables_of((), (), objective))
        formula = Formula(*numbered, self.warnings)._constrain((), (), objective)
        formula._format = "wcnf" if self.header else "wcnf-2022"
        return formula

    def read_header(self, line: int, text: bytes) -> None:
        """Under `p cnf`, every clause is soft and weighs 1."""
        if self.header or self.count:
            raise self.error(line, "a header must come once, before the clauses")
        if not (header := _HEADER.fullmatch(b" ".join(text.split()))):
            raise self.error(line, f"expected `p wcnf VARIABLES CLAUSES TOP`, found {quoted(text)}")
        self.header = line, int(header[2]), int(header[3])
        self.require_at_most(line, self.header[1], "variables", MAX_VARIABLE)
        self.is_weighted = header[1] == b"wcnf"
        self.top_weight = integer(header[4]) if header[4] and self.is_weighted else inf

    def read_clause(self, line: int, text: bytes) -> None:
        mark, *words = text.split()
        if mark == b"w":
            raise self.error(line, WEIGHTED_COUNT)
        if mark != b"h" and not _WEIGHT.fullmatch(mark):
            raise self.error(line, f"expected `h` or a whole weight, found {quoted(mark)}")
        if not _LITERALS.fullmatch(b" ".join(words)):
            self.mend(line, words)
        literals = tuple(map(int, words[:-1]))
        self.highest = max(self.highest, max(literals, default=0), -min(literals, default=0))
        self.count, self.size = self.count + 1, self.size + len(words)
        self.require_at_most(line, self.highest, "variables", MAX_VARIABLE)
        self.require_at_most(line, self.size, "literals", MAX_LITERALS)
        if mark == b"h" or (weight := integer(mark)) >= self.top_weight:
            self.hard.extend((*literals, 0))
        else:
            self.soft.append((weight, literals))

    def mend(self, line: int, words: list[bytes]) -> None:
        odd = next((word for word in words if not _LITERAL.fullmatch(word)), None)
        if odd == b"0":
            raise self.error(line, "the line goes on after the 0 that ends its clause")
        if odd is not None:
            raise self.error(line, f"{quoted(odd)} is not a literal")
        self.doubt(line, "the clause does not end in 0, so the file may be cut short")
        words.append(b"0")
