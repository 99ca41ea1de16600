"""Reads DIMACS CNF as people bring it, and never silently as another formula."""

from __future__ import annotations

import os
from collections.abc import Iterator

from symssc._files.source import Source, name_of, read_chunks
from symssc._kernel import Scanner
from symssc._terms.errors import InputError, printable
from symssc._terms.formula import Formula
from symssc._terms.limits import MAX_FORMULA_BYTES, MAX_LITERALS, MAX_TOKEN_BYTES, MAX_VARIABLE

_GRAPH = "this is a DIMACS graph, not a formula; `symssc gen color FILE K` encodes its colouring"
_OTHER_FORMATS = {
    "wcnf": "this is a weighted MaxSAT file (wcnf), not a CNF formula",
    "edge": _GRAPH,
    "edges": _GRAPH,
    "col": _GRAPH,
}


def read_dimacs(source: Source, *, lenient: bool = False) -> Formula:
    """Read a path, an open file, or "-" for standard input; plain, gzip, bzip2 or xz.

    Harmless oddities end up in the formula's `warnings`. A file that may be damaged raises
    InputError, unless `lenient` asks to read it as it stands.

    >>> import io
    >>> read_dimacs(io.StringIO("p cnf 2 1\\n1 -2 0\\n")).clauses
    [[1, -2]]
    """
    formula = _Reader(name_of(source), lenient).read(read_chunks(source, MAX_FORMULA_BYTES))
    if isinstance(source, str | os.PathLike) and source != "-":
        formula._paths = (os.path.abspath(source),)
    return formula


def _whole_tokens(chunks: Iterator[bytes]) -> Iterator[bytes]:
    rest = b""
    for chunk in chunks:
        text = rest + chunk
        tail = max(0, len(text) - 4 * MAX_TOKEN_BYTES)
        cut = max(text.rfind(blank, tail) for blank in b" \n\r\t\v\f") + 1
        if not cut and tail:  # a comment, or a token so long that the scanner refuses it
            cut = len(text)
        text, rest = text[:cut], text[cut:]
        yield text
    yield rest + b"\n"


class _Reader:
    def __init__(self, name: str, lenient: bool) -> None:
        self.name = name
        self.lenient = lenient
        self.scanner = Scanner(MAX_VARIABLE, MAX_TOKEN_BYTES, MAX_LITERALS)
        self.warnings: list[str] = []

    def read(self, chunks: Iterator[bytes]) -> Formula:
        scanner = self.scanner
        header = None
        for text in _whole_tokens(chunks):
            scanner.feed(text)
            if header is None and 0 < scanner.header_line < scanner.line:
                header = self.parse_header()
            if scanner.fault:
                raise self.error(scanner.line, self.describe_fault())
        if header is None:
            self.finish_without_header()
        else:
            self.finish(*header)
        return Formula(*scanner.take(header[0] if header else 0), self.warnings)

    def error(self, line: int, message: str) -> InputError:
        return InputError(f"{self.name}: line {line}: {message}")

    def warn(self, line: int, message: str) -> None:
        self.warnings.append(f"{self.name}: line {line}: {message}")

    def doubt(self, line: int, message: str, remedy: str = "reads it as it stands") -> None:
        if not self.lenient:
            raise self.error(line, f"{message}; --lenient {remedy}")
        self.warn(line, message)

    def parse_header(self) -> tuple[int, int]:
        line = self.scanner.header_line
        text = self.scanner.header.decode(errors="replace")
        words = text.lower().split()
        if len(words) > 1 and words[1] in _OTHER_FORMATS:
            raise self.error(line, _OTHER_FORMATS[words[1]])
        counts = words[2:4]
        if (
            words[:2] != ["p", "cnf"]
            or len(counts) != 2
            or not all(c.isascii() and c.isdigit() and len(c) <= MAX_TOKEN_BYTES for c in counts)
            or (words[4:] and not words[4].startswith("c"))
        ):
            found = printable(text.strip()[:MAX_TOKEN_BYTES])
            raise self.error(line, f"expected `p cnf VARIABLES CLAUSES`, found `{found}`")
        variables, clauses = map(int, counts)
        for count, noun, limit in (
            (variables, "variables", MAX_VARIABLE),
            (clauses, "clauses", MAX_LITERALS),
        ):
            if count > limit:
                raise self.error(line, f"{count:,} {noun} are more than the limit of {limit:,}")
        return variables, clauses

    def describe_fault(self) -> str:
        scanner = self.scanner
        token = printable(scanner.fault_token.decode(errors="replace"))
        if scanner.fault != "word":
            return {
                "token": f"a token is longer than the limit of {MAX_TOKEN_BYTES} bytes",
                "variable": f"literal {token} is past the limit of {MAX_VARIABLE:,} variables",
                "size": f"more literals than the limit of {MAX_LITERALS:,}",
                "trailer": "a clause follows the `%` that ends the formula",
                "header": f"`{token}` starts a header, which must come once, before the clauses",
            }[scanner.fault]
        if scanner.last_literal_line != scanner.line:
            word = token.lower()
            if word[0] == "x" and (word == "x" or word[1:].lstrip("-").isdigit()):
                return "XOR lines are an extension of CryptoMiniSat; encode them as clauses"
            if word in ("a", "e"):
                return "this is a quantified formula (QDIMACS)" if scanner.header_line else _GRAPH
            if word == "h":
                return _OTHER_FORMATS["wcnf"]
        return f"`{token}` is not a literal"

    def finish_without_header(self) -> None:
        scanner = self.scanner
        last = scanner.last_literal_line
        if not last:
            raise InputError(f"{self.name}: the file is empty: it has no header and no clause")
        self.warn(1, "there is no `p cnf` header")
        if scanner.close_last_clause():
            self.doubt(last, "the last clause does not end in 0, so the file may be cut short")
        self.doubt_empty_clause()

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
