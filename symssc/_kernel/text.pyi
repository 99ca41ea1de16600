"""Text on its way in and out."""

from collections.abc import Sequence

from symssc._kernel import Cnf, Numbering

class Scanner:
    def __init__(self, max_variable: int, max_token: int, max_literals: int, /) -> None: ...
    def feed(self, chunk: bytes, /) -> None: ...
    def close_last_clause(self) -> bool: ...
    def drop_final_zeros(self, count: int, /) -> None: ...
    def close_at_line_ends(self) -> None: ...
    def take(self, top: int, variables: Sequence[int], /) -> tuple[Cnf, Numbering]: ...
    def constraints(self) -> list[tuple[str, int, bytes, list[int]]]:
        """Of each: `x`, `k` or the relation; its line; its weights and its bound; its literals."""
    def directives(self) -> list[tuple[int, bytes]]:
        """The comments that may be meant for a model counter, and the `vp` and `w` lines."""
    lacks_bound: bool
    clause_count: int
    open_line_count: int
    first_empty_line: int
    header: bytes
    fault: str
    fault_text: bytes
    line: int
    header_line: int
    last_literal_line: int
    top_variable: int
    top_variable_line: int

class LemmaRewriter:
    """From binary DRAT about the formula under a cube to DSR text about the whole formula."""

    def __init__(self, numbering: Numbering, cube: Sequence[int], /) -> None: ...
    def feed(self, chunk: bytes, /) -> str: ...
    def forget(self) -> str: ...
    verbatim: bool
    """Keep every deletion: the solver saw the input itself, and nothing follows."""

def renumbered_with(cnf: Cnf, top: int, variables: Sequence[int], /) -> tuple[Cnf, Numbering]:
    """As `Cnf.renumbered`, with inner numbers for these variables too."""

def rows(numbers: bytes, per_line: int, before: str, between: str, after: str, /) -> str: ...
