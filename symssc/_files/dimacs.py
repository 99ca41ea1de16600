"""Reads DIMACS CNF and its extensions as people bring them, and never silently as another formula.

The extensions are CryptoMiniSat's `x` lines, the `k` lines of KNF, and the relations of CNF+.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import takewhile
from typing import TYPE_CHECKING

from symssc._files.reader import Reader, quoted
from symssc._kernel import Scanner
from symssc._terms.errors import InputError
from symssc._terms.formula import Formula, variables_of
from symssc._terms.limits import MAX_LITERALS, MAX_TOKEN_BYTES, MAX_VARIABLE
from symssc._terms.linear import Linear

if TYPE_CHECKING:
    from symssc._files.directives import Directives

_FORMATS = (b"cnf", b"cnf+", b"knf", b"pcnf")
_GRAPH = "this is a DIMACS graph, not a formula; `symssc gen color FILE K` encodes its colouring"
_ASSUMPTIONS = "assumption lines (iCNF) are not read; give the literals to --assume"
WEIGHTED_COUNT = "this file has weights of literals, and symssc does no weighted counting"
_MAXSAT = "this line belongs in a MaxSAT file; to read it as one, give --wcnf"
_OTHER_FORMATS = {
    b"wpcnf": WEIGHTED_COUNT,
    b"pwcnf": WEIGHTED_COUNT,
    b"wcnf": _MAXSAT,
    b"wcnf+": _MAXSAT,
    b"inccnf": _ASSUMPTIONS,
    b"ssc": "this is a certificate, not a formula",
    b"edge": _GRAPH,
    b"edges": _GRAPH,
    b"col": _GRAPH,
}


def _whole_tokens(chunks: Iterator[bytes]) -> Iterator[bytes]:
    rest = b""
    for chunk in chunks:
        text = rest + chunk
        tail = max(0, len(text) - 4 * MAX_TOKEN_BYTES)
        cut = max(text.rfind(blank, tail) for blank in b" \n\t\v\f") + 1
        if not cut and tail:  # a comment, or a token so long that the scanner refuses it
            cut = len(text)
        text, rest = text[:cut], text[cut:]
        yield text
    yield rest + b"\n"


def _variables(words: list[bytes], *_: object) -> list[int] | None:
    numbers = [word.removeprefix(b"x") for word in words]
    if not all(number.isdigit() and len(number) <= MAX_TOKEN_BYTES for number in numbers):
        return None
    variables = list(map(int, numbers))
    return variables if all(0 < variable <= MAX_VARIABLE for variable in variables) else None


class DimacsReader(Reader):
    def __init__(self, name: str, lenient: bool) -> None:
        super().__init__(name, lenient)
        self.scanner = Scanner(MAX_VARIABLE, MAX_TOKEN_BYTES, MAX_LITERALS)
        self.declared_shown: int | None = None  # a third number in the header
        self.may_be_maxsat = False

    def read(self, chunks: Iterator[bytes]) -> Formula:
        scanner = self.scanner
        for text in _whole_tokens(chunks):
            scanner.feed(text)
            if self.header is None and 0 < scanner.header_line < scanner.line:
                self.header = scanner.header_line, *self.parse_header()
            if scanner.fault:
                raise self.error(scanner.line, self.describe_fault())
        if scanner.lacks_bound:
            line = scanner.last_literal_line or 1
            raise self.error(line, "the last constraint has no bound, so the file may be cut short")
        directives = self.directives()
        if self.header is None:
            self.finish_without_header()
        else:
            self.finish(*self.header[1:])
        linear, xors = self.constraints()
        counting = directives and directives.counting()
        numbered = scanner.take(self.header[1] if self.header else 0, variables_of(linear, xors))
        formula = Formula(*numbered, self.warnings)._constrain(linear, xors)
        formula._format = "knf" if self.declared_format() == b"knf" else "cnf"
        if directives and counting:
            formula._shown = None if directives.shown is None else tuple(sorted(directives.shown))
            formula._counting = counting
        return formula

    def directives(self) -> Directives | None:
        lines, is_pcnf = self.scanner.directives(), self.declared_format() == b"pcnf"
        if not lines and not is_pcnf and self.declared_shown is None:
            return None
        from symssc._files.directives import Directives, is_weight_line

        directives = Directives(self, _variables)
        directives.projected_line = self.scanner.header_line * is_pcnf
        for line, text in lines:
            mark, *words = text.split()
            if mark == b"w" and not is_weight_line([mark, *words]):
                token = quoted(words[0])
                raise self.error(line, f"expected WEIGHT*LITERAL in a `w` line, found {token}")
            if mark != b"vp":
                directives.read(line, words if mark == b"c" else [mark, *words])
            elif (variables := _variables(words[:-1])) is None or words[-1:] != [b"0"]:
                raise self.error(line, "expected variables and then 0 in a `vp` line")
            else:
                directives.show(variables)
        if self.declared_shown not in (None, found := len(directives.shown or ())):
            message = f"the header's third number is {self.declared_shown}"
            message += f", but {found} variables are shown"
            directives.doubt_projection(self.scanner.header_line, message)
        return directives

    def constraints(self) -> tuple[list[Linear], list[list[int]]]:
        linear, xors = [], []
        for kind, line, numbers, literals in self.scanner.constraints():
            if kind == "x":
                if not literals:  # CryptoMiniSat skips it
                    self.doubt(line, "an XOR of no literals may be a slip", "reads it as false")
                xors.append(literals)
                continue
            if not literals and kind != "k" and self.declared_format() != b"cnf+":
                raise self.error(line, f"`{kind}` is not a literal")  # as in a quoted mail
            *weights, bound = map(int, numbers.split())
            terms = list(zip(weights or [1] * len(literals), literals, strict=True))
            linear += Linear.related(terms, ">=" if kind == "k" else kind, bound)
        return linear, xors

    def declared_format(self) -> bytes:
        words = self.scanner.header.lower().split()
        return words[1] if words[1:] and words[0] == b"p" else b""

    def parse_header(self) -> tuple[int, int]:
        line, text = self.scanner.header_line, self.scanner.header
        words = text.lower().split()
        kind = self.declared_format()
        if kind in _OTHER_FORMATS:
            raise self.error(line, _OTHER_FORMATS[kind])
        counts = list(takewhile(lambda word: not word.startswith(b"c"), words[2:]))
        if (
            kind not in _FORMATS
            or len(counts) not in (2, 3)
            or not all(count.isdigit() and len(count) <= MAX_TOKEN_BYTES for count in counts)
        ):
            expected = f"`p {kind.decode() if kind in _FORMATS else 'cnf'} VARIABLES CLAUSES`"
            raise self.error(line, f"expected {expected}, found {quoted(text.strip())}")
        variables, clauses, *shown = map(int, counts)
        self.declared_shown = shown[0] if shown else None
        self.require_at_most(line, variables, "variables", MAX_VARIABLE)
        self.require_at_most(line, clauses, "clauses", MAX_LITERALS)
        return variables, clauses

    def describe_fault(self) -> str:
        scanner = self.scanner
        words = scanner.fault_text.split() or [b""]
        token = quoted(words[0])
        if scanner.last_literal_line != scanner.line and (other := self.other_format(words)):
            return other
        if (
            scanner.fault in ("word", "bound")
            and not scanner.header_line + scanner.last_literal_line
        ):
            return f"{token} is not a literal; a title or a comment must start with `c`"
        return {
            "word": f"{token} is not a literal",
            "bound": f"expected an integer bound, found {token}",
            "weight": f"expected WEIGHT*LITERAL in a `w` line, found {token}",
            "open": f"{token} starts a constraint, but the clause before it does not end in 0",
            "token": f"a token is longer than the limit of {MAX_TOKEN_BYTES} bytes",
            "variable": f"literal {token} is past the limit of {MAX_VARIABLE:,} variables",
            "size": f"more literals than the limit of {MAX_LITERALS:,}",
            "trailer": "a clause follows the `%` that ends the formula",
            "header": f"{token} starts a header, which must come once, before the clauses",
        }[scanner.fault]

    def other_format(self, words: list[bytes]) -> str | None:
        """Only a whole line names a format, since a title may start with any letter."""
        letter, *numbers = words
        letter, scanner = letter.lower(), self.scanner
        if not numbers or not all(number.removeprefix(b"-").isdigit() for number in numbers):
            return None
        if numbers[-1] != b"0":
            return _GRAPH if letter == b"e" and len(numbers) == 2 else None
        if letter == b"a" and (scanner.clause_count or b"-" in b"".join(numbers)):
            return _ASSUMPTIONS
        if letter in (b"a", b"e") and not scanner.clause_count:
            return "this is a quantified formula (QDIMACS)"
        return {
            b"h": _MAXSAT,
            b"d": "this is a deletion, so the file is a proof, not a formula",
        }.get(letter)

    def finish_without_header(self) -> None:
        scanner = self.scanner
        last = scanner.last_literal_line
        if not last:
            raise InputError(f"{self.name}: the file is empty: it has no header and no clause")
        if scanner.close_last_clause():
            self.doubt(last, "the last clause does not end in 0, so the file may be cut short")
        self.doubt_empty_clause()
        if self.may_be_maxsat:
            message = "there is no header, and each line may start with a weight"
            self.doubt(1, f"{message}; --wcnf reads it as MaxSAT", "reads it as CNF")
        else:
            self.warn(1, "there is no `p cnf` header")

    def doubt_empty_clause(self) -> None:
        if line := self.scanner.first_empty_line:
            message = "a lone 0 that no header counts may be a slip"
            self.doubt(line, message, "reads it as the empty clause")

    def finish(self, variables: int, declared: int) -> None:
        scanner = self.scanner
        last = scanner.last_literal_line
        if scanner.close_last_clause():
            self.warn(last, "the last clause does not end in 0")
        with_zeros = scanner.clause_count
        scanner.drop_final_zeros(declared)
        found = scanner.clause_count
        if found < with_zeros:
            self.warn(last, "ignored a stray 0 after the last clause")
        counts = f"the header declares {declared} clauses but the file has {found}"
        if found > declared:
            self.doubt_empty_clause()
            self.warn(scanner.header_line, f"{counts}; all of them count")
        elif found < declared == found + scanner.open_line_count:
            message = f"{counts}, and {declared - found} lines lack a closing 0"
            self.doubt(scanner.header_line, message, "ends a clause at each of them")
            scanner.close_at_line_ends()
        elif found < declared:
            self.doubt(scanner.header_line, f"{counts}, so it may be cut short")
        if scanner.top_variable > variables:
            message = f"variable {scanner.top_variable} is above the declared count, {variables}"
            self.warn(scanner.top_variable_line, message)
