"""Reads the pseudo-Boolean competition's formats: OPB, and WBO with its soft constraints."""

from __future__ import annotations

import re
from collections.abc import Container, Iterator

from symssc._files.definitions import Definitions
from symssc._files.directives import Directives
from symssc._files.opb_names import LITERAL, NAME, Names
from symssc._files.reader import Reader, lines_of, quoted
from symssc._kernel import Cnf, renumbered_with
from symssc._terms.digits import integer
from symssc._terms.errors import InputError
from symssc._terms.formula import Formula, variables_of
from symssc._terms.limits import MAX_LITERALS, MAX_VARIABLE
from symssc._terms.linear import Linear
from symssc._terms.objective import Objective

_NUMBER = re.compile(rb"[+-]?[0-9]+")
_KEYWORD = rb"(?i:min|max|soft|preserved) ?:"
# Each token is one of these, so that spaces are needed only between two numbers.
# `1e3` and `1_000` are no terms, though `1x3` is one.
_TOKEN = re.compile(
    rb"[+-]?[0-9]+(?![0-9.]|[eE][+-]?[0-9]|_[0-9])|%b|~?(?:%b)|[<>=!]+|[;*]|\[[^];]*]|[^\s;]+"
    % (_KEYWORD, NAME)
)
# Most lines are like this, and take a third of the time without the tokens.
_PLAIN = re.compile(rb"(?:[+-]?[0-9]{1,18} ~?x[0-9]+ )++[<>]?= [+-]?[0-9]{1,18} ;\s*")
_LOOSE_SIGN = re.compile(rb"(?<=[+-])\s+(?=[0-9xX])|(?<=~)\s+")
_HEADER = re.compile(rb"(?i)\*\s*#variable\s*=\s*([0-9]{1,64})\s+#constraint\s*=\s*([0-9]{1,64})\b")
_DIRECTIVE = re.compile(rb"(?i)\*\s*(xor|ind|p|t|w|weights|must)\s")
# The first statement. A term with a word must lead to a relation, or it may be a slip in DIMACS.
_START = re.compile(
    _KEYWORD
    + rb"|(@\S+\s+)?(\[ *[0-9]+ *] *)?[+-]? *[0-9.]+[ \t*]*~?(x[0-9]|[a-z_$\x80-\xff][^=]*=)"
    + rb"|\+ *[0-9]+[ \t*]*~?[abd-z_]|[^c]*[0-9]\s*;\s*$"
)
_RELATIONS = {relation.encode(): relation for relation in (">=", "<=", "=", ">", "<", "!=")}
_RELATIONS |= {b"==": "=", b"=>": ">=", b"=<": "<=", b"<>": "!="}

_SECOND_OBJECTIVE = "a second objective, and a file can have only one, or else soft constraints"

# Each has a weight, and a literal or the literals of a product.
_Terms = list[tuple[int, int | list[int]]]


def is_opb(head: bytes) -> bool:
    lines = [line for line in map(bytes.strip, head.lower().splitlines()) if line]
    first = next((line for line in lines if not line.startswith(b"*")), b"")
    if first.startswith((b"c", b"p ")):
        return False
    return bool(lines) and (lines[0].startswith(b"*") or _START.match(first) is not None)


class OpbReader(Reader):
    def __init__(self, name: str, lenient: bool) -> None:
        super().__init__(name, lenient)
        self.names = Names(self)
        self.constraints: list[tuple[_Terms, str, int, int | None]] = []  # the last if it is soft
        self.xors: list[tuple[list[int], bool]] = []
        self.comments: list[tuple[int, list[bytes]]] = []  # those that may be directives
        self.preserved: list[int] | None = None
        self.objective: tuple[_Terms, int, int] | None = None  # with its constant and its sign
        self.is_soft = False
        self.top_cost: int | None = None  # which no solution reaches
        self.size = 0
        self.lacks_semicolons = False
        # The statement so far, and the line of each token.
        self.tokens: list[bytes] = []
        self.lines: list[int] = []

    def read(self, chunks: Iterator[bytes]) -> Formula:
        for line, text in enumerate(lines_of(chunks), 1):
            if not self.tokens and _PLAIN.fullmatch(text) and self.read_plain(line, text.split()):
                continue
            for piece in self.pieces(line, text):
                tokens = _TOKEN.findall(_LOOSE_SIGN.sub(b"", piece))
                if tokens and tokens[0] != b";":
                    self.end_line()
                self.tokens += tokens
                self.lines += [line] * len(tokens)
                if piece.endswith(b";"):
                    self.end_statement()
        if self.tokens:
            line = self.lines[-1]
            self.end_without_semicolon()
            self.doubt(line, "the last constraint does not end in `;`, so it may be cut short")
        directives = self.read_comments()
        self.compare_with_header()
        return self.formula(directives)

    def read_plain(self, line: int, words: list[bytes]) -> bool:
        """Unless it has a new variable."""
        try:
            literals = map(self.names.literals.__getitem__, words[1:-3:2])
            terms: _Terms = list(zip(map(int, words[:-3:2]), literals, strict=True))
        except KeyError:
            return False
        self.count_literals(line, len(terms))
        self.constraints.append((terms, _RELATIONS[words[-3]], int(words[-2]), None))
        return True

    def formula(self, directives: Directives) -> Formula:
        declared = self.header[1] if self.header else None
        numbers, names = self.names.numbered(declared)
        top = max(*numbers, declared or 0)
        numbers += [-number for number in reversed(numbers[1:])]  # for negative indices
        definitions = Definitions(top)
        linear, objective = self.linearised(numbers, definitions)
        self.require_at_most(1, definitions.top, "variables", MAX_VARIABLE)
        xors = [
            [numbers[first if odd else -first], *map(numbers.__getitem__, others)]
            for (first, *others), odd in self.xors
        ]
        named = variables_of(linear, xors, objective)
        numbered = renumbered_with(Cnf(0, b""), definitions.top, named)
        counting = directives.counting()
        formula = Formula(*numbered, self.warnings)._constrain(linear, xors, objective)
        formula._format, formula.names, formula._counting = "opb", names, counting
        formula._own = top if definitions.top > top else None
        if directives.shown is not None:
            formula._shown = tuple(sorted({numbers[variable] for variable in directives.shown}))
        return formula

    def linearised(
        self, numbers: list[int], definitions: Definitions
    ) -> tuple[list[Linear], Objective | None]:
        def summed(terms: _Terms) -> list[tuple[int, int]]:
            return [
                (
                    w,
                    numbers[x]
                    if isinstance(x, int)
                    else definitions.product(numbers[y] for y in x),
                )
                for w, x in terms
            ]

        linear, costs, objective = [], [], None
        if self.objective is not None:
            objective = Objective.linear(summed(self.objective[0]), *self.objective[1:])
        self.constraints.reverse()
        while self.constraints:  # so that the file is never held twice
            terms, relation, bound, cost = self.constraints.pop()
            halves = definitions.related(summed(terms), relation, bound)
            if cost is None:
                linear += halves
            else:
                costs.append((cost, -definitions.product(map(definitions.literal, halves))))
        if self.top_cost is not None and sum(max(w, 0) for w, _ in costs) >= self.top_cost:
            linear.append(Linear.at_most(costs, self.top_cost - 1))
        return linear + definitions.linear, Objective.linear(costs) if self.is_soft else objective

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
            if _DIRECTIVE.match(text):
                self.comments.append((line, text[1:].split()))
        elif self.header is not None:
            raise self.error(line, "a second header: these may be two files in one")
        else:
            self.header = line, int(header[1]), int(header[2])
            self.require_at_most(line, self.header[1], "variables", MAX_VARIABLE)

    def read_comments(self) -> Directives:
        """Only now, since the constraints' names tell a list of variables from prose."""
        directives = Directives(self, self.names.shown)
        if self.preserved is not None:
            directives.show(self.preserved)
        for line, words in self.comments:
            if words[0].lower() == b"xor":
                self.read_xor(line, b" ".join(words[1:]).rstrip(b";").split())
            else:
                directives.read(line, words)
        return directives

    def read_xor(self, line: int, words: list[bytes]) -> None:
        """LinPB's `* xor x1 x2 1`: the variables, and then their sum modulo 2."""
        is_closed = words[-1:] in ([b"0"], [b"1"])
        if is_closed and (literals := self.names.listed(words[:-1], True, line)):
            self.count_literals(line, len(literals))
            self.xors.append((literals, words[-1] == b"1"))
        elif words[1:] and all(self.names.is_variable(w) or _NUMBER.fullmatch(w) for w in words):
            self.doubt(line, "an XOR needs variables and then 0 or 1", "takes it for a comment")
        elif is_closed:
            self.doubt(line, "this may be meant as an XOR", "takes it for a comment")

    def end_line(self) -> None:
        """A statement may go on in the next line, but not after its bound."""
        if self.tokens[-2:-1] and self.tokens[-2] in _RELATIONS:
            line = self.lines[-1]
            self.end_without_semicolon()
            if not self.lacks_semicolons:
                remedy = "ends a constraint at each such line"
                self.doubt(line, "expected `;` after the bound", remedy)
            self.lacks_semicolons = True

    def end_without_semicolon(self) -> None:
        self.tokens.append(b";")
        self.lines.append(self.lines[-1])
        self.end_statement()

    def end_statement(self) -> None:
        keyword = self.tokens[0].lower().replace(b" ", b"")
        if keyword == b"preserved:":
            self.preserved = self.preserved or []
            self.preserved += [abs(self.literal(at)) for at in range(1, len(self.tokens) - 1)]
        elif keyword in (b"min:", b"max:"):
            self.read_objective(1 if keyword == b"min:" else -1)
        elif keyword == b"soft:":
            self.read_top_cost()
        elif keyword != b";":
            self.read_constraint()
        self.tokens, self.lines = [], []

    def read_objective(self, sign: int) -> None:
        """It may end in a constant. An empty one leaves a decision problem."""
        if self.objective is not None or self.is_soft:
            raise self.error(self.lines[0], _SECOND_OBJECTIVE)
        if self.tokens[1] != b";":
            is_constant = _NUMBER.fullmatch(self.tokens[-2])
            constant = integer(self.tokens.pop(-2)) if is_constant else 0
            self.objective = self.read_terms(1, (b";",))[0], constant, sign

    def read_top_cost(self) -> None:
        if self.objective is not None or self.top_cost is not None:
            raise self.error(self.lines[0], _SECOND_OBJECTIVE)
        self.is_soft = True
        if self.tokens[1] != b";":
            if not _NUMBER.fullmatch(self.tokens[1]) or self.tokens[2] != b";":
                raise self.expected("the top cost and then `;`", 1)
            self.top_cost = integer(self.tokens[1])

    def read_terms(self, at: int, ends: Container[bytes]) -> tuple[_Terms, int]:
        tokens, known = self.tokens, self.names.literals
        terms: _Terms = []
        while tokens[at] not in ends:
            if not _NUMBER.fullmatch(tokens[at]):
                raise self.error(self.lines[at], self.describe_fault(at))
            weight = integer(tokens[at])
            at += 2 if tokens[at + 1] == b"*" else 1
            term: int | list[int] = known.get(tokens[at]) or self.literal(at)
            at += 1
            while tokens[at][0] not in b"+-;>=" and LITERAL.fullmatch(
                tokens[at + (star := tokens[at] == b"*")]
            ):
                term = [term] if isinstance(term, int) else term
                term.append(self.literal(at + star))
                self.size, at = self.size + 1, at + star + 1
            terms.append((weight, term))
        self.count_literals(self.lines[at], len(terms))
        return terms, at

    def read_constraint(self) -> None:
        tokens, cost = self.tokens, None
        at = int(tokens[0].startswith(b"@"))  # past a label
        if tokens[at].startswith(b"["):
            if not _NUMBER.fullmatch(text := tokens[at][1:].removesuffix(b"]").strip()):
                raise self.expected("a whole cost in brackets", at)
            if self.objective is not None:
                raise self.error(self.lines[at], _SECOND_OBJECTIVE)
            self.is_soft, cost, at = True, integer(text), at + 1
        terms, at = self.read_terms(at, _RELATIONS)
        relation, bound = tokens[at : at + 2]
        if not _NUMBER.fullmatch(bound):
            raise self.expected("an integer bound", at + 1)
        if tokens[at + 2] != b";":
            found = quoted(tokens[at + 2])
            raise self.error(self.lines[at + 1], f"expected `;` after the bound, found {found}")
        self.constraints.append((terms, _RELATIONS[relation], integer(bound), cost))

    def count_literals(self, line: int, count: int) -> None:
        self.size += count + 1
        if self.size > MAX_LITERALS:
            raise self.error(line, f"more literals than the limit of {MAX_LITERALS:,}")

    def literal(self, at: int) -> int:
        if literal := self.names.literal(self.tokens[at], self.lines[at]):
            return literal
        raise self.expected("a literal such as `x1` or `~x1`", at)

    def expected(self, what: str, at: int) -> InputError:
        return self.error(self.lines[at], f"expected {what}, found {quoted(self.tokens[at])}")

    def describe_fault(self, at: int) -> str:
        token = self.tokens[at]
        if token in _RELATIONS:
            return f"expected `;` after the objective, found {quoted(token)}"
        if LITERAL.fullmatch(token.lstrip(b"+-")):
            return f"{quoted(token)} lacks a weight"
        return f"expected an integer weight, `>=`, `<=` or `=`, found {quoted(token)}"

    def compare_with_header(self) -> None:
        """The header's count leaves XORs out, and has an equality once."""
        found = len(self.constraints)
        if self.header is None and not found and not self.xors and not self.objective:
            raise InputError(f"{self.name}: the file is empty: it has no header and no constraint")
        self.compare_count(found, "constraints")
