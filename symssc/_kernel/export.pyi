"""The loops of the export to VeriPB. Literals are those of the certificate."""

from collections.abc import Sequence

class Transcriber:
    """Writes lines of clauses as VeriPB's rules, and knows which clauses are held."""

    def __init__(self, before_witness: str, ending: str, /) -> None: ...
    def load(self, packed_clauses: bytes, /) -> None: ...
    def feed(
        self, text: bytes, start: int, secured_facts: int, holds_witnesses: bool, /
    ) -> tuple[int, str, str]:
        """Where it stopped, the rules, and why it stopped, unless at the end or a contradiction.

        That is "l" before a line of another kind, "d" before a deletion if there are further
        facts, or "w" after a step with a witness, which it leaves to the caller if asked to.
        """
    def add(self, clause: Sequence[int], number: int, /) -> None: ...
    def has(self, clause: Sequence[int], /) -> bool: ...
    def facts(self, first: int, /) -> list[int]:
        """The literals that propagation has derived, from this one on."""
    def consequences(self, literals: Sequence[int], /) -> list[int] | None:
        """These and what they propagate, without the facts. None on a conflict."""
    def begin_restating(self) -> None: ...
    def end_restating(self) -> list[int]:
        """The numbers of the clauses that were not restated."""
    @property
    def contradictory(self) -> bool: ...
    last_id: int
    line: int
    is_open: bool  # a step has begun
    # Of the last step. An image past the highest variable is true, and its negative false.
    clause: list[int]
    witness: dict[int, int]
