"""The C++ loops of the export to VeriPB. A line that cannot be read raises ValueError."""

from collections.abc import Callable, Mapping, Sequence

from symssc._terms.linear import Linear

class Proof:
    """VeriPB's rules, in either spelling. Each returns the number of the constraint that it adds.

    Here a literal is text, such as `x7` or `~x7`, and so is a constraint. A witness sends variables
    to literals, "0" or "1". A goal is a label, and the number of a constraint whose sum with the
    goal's negation propagates to a conflict; 0 stands for the negation of what the rule adds.
    """

    def rup(self, constraint: str, /) -> int: ...
    def pol(self, words: str, /) -> int: ...
    def red(
        self, constraint: str, witness: Mapping[str, str], goals: Sequence[tuple[str, int]] = (), /
    ) -> int: ...
    def dom(
        self, constraint: str, witness: Mapping[str, str], goals: Sequence[tuple[str, int]], /
    ) -> int:
        """Goal #1 is that the witness is no worse, and #2 that it is better."""
    def red_by(self, literal: str, constraints: Sequence[str], /) -> list[int]:
        """Add constraints that the literal satisfies. Call `watch` first if goals propagate."""
    def keep(self, number: int, /) -> int:
        """Follows at once each constraint that is no clause and may see an order loaded."""
    def watch(self) -> None: ...
    def delete(self, numbers: Sequence[int], /) -> None: ...
    def load_order(self, weights_and_literals: Sequence[tuple[str, str]], /) -> None:
        """From now on a point is better if its true literals among these weigh more."""
    def unload_order(self) -> None: ...
    def conclude(self) -> None: ...
    def flush(self) -> None: ...

class Transcriber:
    """Writes clauses and linear steps as rules, and knows what VeriPB holds.

    Literals are those of the certificate. A constraint comes back as its terms and its bound.
    """

    def __init__(self, version: str, given: int, write: Callable[[str], object], /) -> None: ...
    line: int
    @property
    def proof(self) -> Proof: ...
    @property
    def contradictory(self) -> bool: ...
    def load(self, packed_clauses: bytes, /) -> None: ...
    def load_linear(self, constraint: Linear, /) -> None: ...
    def feed(self, text: bytes, start: int, /) -> int:
        """Returns where the first line of another kind starts. A contradiction ends the text."""
    def finish(self) -> None:
        """At the end of the text."""
    def add(self, clause: Sequence[int], number: int, /) -> None: ...
    def secure_facts(self) -> None:
        """State each literal that propagation has derived as a unit clause."""
    def drop_satisfied(self) -> None:
        """The same, and then delete the clauses that hold one. Requires that no order is loaded."""
    def implies(self, clause: Sequence[int], /) -> bool: ...
    def constraint(self, number: int, /) -> tuple[list[tuple[int, int]], int]: ...
    def shortened(
        self, constraint: Linear, clause: Sequence[int], /
    ) -> tuple[list[tuple[int, int]], int]:
        """What propagation leaves of the constraint when the clause is false."""
    def spelled(self, constraint: Linear, /) -> str: ...
    def goals(
        self, images: Sequence[tuple[int, Linear]], clause: Sequence[int], /
    ) -> list[tuple[str, int]]:
        """For the images that are held only up to assigned literals, when the clause is false.

        Each image comes with the number of its original.
        """
    def permutation_goals(self, images: Mapping[int, int], /) -> list[tuple[str, int]]:
        """The same, for the constraints that a permutation moves."""
