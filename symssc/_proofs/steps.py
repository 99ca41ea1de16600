"""The lines of a certificate, in the format of docs/certificates.md."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from itertools import product
from typing import IO, TYPE_CHECKING

from symssc._files.output import chunks_of
from symssc._kernel import Cnf, LemmaRewriter, Numbering
from symssc._terms.digits import decimal

if TYPE_CHECKING:
    from symssc._proofs.linear import LinearWriter
    from symssc._terms.formula import Formula

# Engines return their steps unwritten, so that an abandoned attempt costs no output.
Step = Callable[["Writer"], object]


def negated(literals: Iterable[int]) -> list[int]:
    return [-literal for literal in literals]


def derived(*clauses: Sequence[int]) -> Step:
    """Clauses that follow by unit propagation, or are redundant by their first literal."""

    def step(writer: Writer) -> None:
        for clause in clauses:
            writer.add(clause)

    return step


def uses_linear_rules(_: Writer) -> None:
    """Stands among the steps of a refutation that needs version 2, since the header comes first."""


def uses_words(_: Writer) -> None:
    """The same for version 4."""


def trusts_a_search(_: Writer) -> None:
    """Stands among steps whose subproofs end on CDCL's word."""


def marks_in(steps: Sequence[Step]) -> list[Step]:
    return [mark for mark in (uses_linear_rules, uses_words, trusts_a_search) if mark in steps]


def written_in(text: IO[bytes], steps: Sequence[Step]) -> list[Step]:
    """In place of steps whose lines the file holds."""
    return [*marks_in(steps), lambda writer: writer.copy(text)]


def header(formula: Formula, steps: Sequence[Step], plain_dsr: bool) -> str:
    if uses_words in steps:
        return "p ssc 4\n"
    return "p ssc 2\n" if _is_linear(formula, steps) else "" if plain_dsr else "p ssc 1\n"


def _is_linear(formula: Formula, steps: Sequence[Step]) -> bool:
    return bool(formula._linear or formula._xors) or uses_linear_rules in steps


class Writer:
    """Writes inner literals in the user's numbering."""

    linear: LinearWriter  # in a certificate of version 2

    def __init__(self, numbering: Numbering, write: Callable[[str], object]) -> None:
        self.numbering = numbering
        self.write = write
        self.witnesses: Step = lambda _: None  # which a search has found after its block was made
        # For the checker alone: ends a subproof on a solver's word that these have no model.
        self.trust: Callable[[Cnf], object] = len

    def certificate(self, formula: Formula, steps: Sequence[Step], plain_dsr: bool) -> None:
        self.write(header(formula, steps, plain_dsr))
        self.steps(formula, steps)
        self.write("0\n")

    def optimum(self, formula: Formula, model: bytes, steps: Sequence[Step]) -> None:
        """The steps refute anything better than the model."""
        assert formula._objective is not None
        cost = formula._objective.cost(model)
        version = 4 if uses_words in steps else 3
        self.write(f"p ssc {version}\no {decimal(formula._objective.sign * cost)}\n")
        self.line("v", [v if model[v] else -v for v in range(1, len(model))])
        self.steps(formula._better_than(cost), steps)
        self.write("0\n")

    def steps(self, formula: Formula, steps: Sequence[Step]) -> None:
        if _is_linear(formula, steps):
            from symssc._proofs.linear import LinearWriter

            self.linear = LinearWriter(self.numbering, self.write, formula._linear)
        for step in steps:
            step(self)

    def line(self, letter: str, *lists: Sequence[int]) -> None:
        self.write(f"{letter} {' '.join(f'{self.numbering.text(part)}0' for part in lists)}\n")

    def add(self, clause: Sequence[int]) -> None:
        """The empty clause is left to `certificate`, since nothing may follow it."""
        if clause:
            self.write(f"{self.numbering.text(clause)}0\n")

    def add_by_cases(self, clause: Sequence[int], variables: Sequence[int]) -> None:
        """For a clause that follows by propagation once these variables have values."""
        for length in reversed(range(len(variables))):
            for case in product(*((v, -v) for v in variables[:length])):
                if length == len(variables) - 1:
                    self.add([*clause, *case, variables[-1]])
                self.add([*clause, *case])
        if not variables:
            self.add(clause)

    def delete(self, clause: Sequence[int]) -> None:
        self.line("d", clause)

    def add_redundant(
        self, clause: Sequence[int], true: Sequence[int] = (), permutation: bytes = b""
    ) -> None:
        """Add a clause whose witness sets its first literal and `true`, and permutes the rest."""
        pivot = clause[0]
        moves = memoryview(permutation).cast("i").tolist()
        variables = moves[::2]
        if abs(pivot) in variables:
            at = 2 * variables.index(abs(pivot))
            del moves[at : at + 2]
        self.add([*clause, pivot, *true, *([pivot, *moves] if moves else ())])

    def permutation(self, permutation: bytes) -> None:
        self.line("g", memoryview(permutation).cast("i").tolist())

    def lemmas(self, proof: Iterable[bytes], *, verbatim: bool = False) -> None:
        """A CDCL solver's refutation, in binary DRAT. `verbatim` if it saw the input itself."""
        rewriter = LemmaRewriter(self.numbering, [])
        rewriter.verbatim = verbatim
        for chunk in proof:
            self.write(rewriter.feed(chunk))

    def copy(self, file: IO[bytes]) -> None:
        """Lines that are already written out."""
        file.flush()
        for chunk in chunks_of(file):
            self.write(chunk.decode())
