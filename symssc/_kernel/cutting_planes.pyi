"""The rows that counting arguments are made of.

A fractional point is packed doubles from 0 to 1, one for each variable after an unused one.
"""

from collections.abc import Sequence

from symssc._kernel import Cnf

class Relaxation:
    """Hands out, once each, the clauses and cliques that are nearly tight at a point."""

    def __init__(self, cnf: Cnf, needs: Sequence[tuple[int, float]], probing: int, /) -> None:
        """`needs` are literals, each with the share that some linear constraint asks of it.

        Exclusions that take unit propagation are sought for `probing` work.
        """
    @property
    def columns(self) -> int:
        """The free variables of long clauses and of `needs`. No row holds another."""
    @property
    def gate_share(self) -> float:
        """The share of the long clauses that only define a gate. They make no columns."""
    @property
    def probing_helped(self) -> bool: ...
    def take_work(self) -> int:
        """The work done since the last call."""
    def centre(self) -> bytes:
        """A point that gives each literal what it needs, where that is possible."""
    def exactly_ones(self) -> list[list[int]]:
        """The clauses whose literals exclude each other."""
    def clauses(self, point: bytes, most: float, /) -> list[list[int]]:
        """Long clauses that add up to at most this, and the negations of failed literals."""
    def cliques(
        self, point: bytes, least: float, start: int, budget: int, /
    ) -> tuple[list[list[int]], int]:
        """Sets of literals that exclude each other and add up to at least this.

        A pass starts at 0. Also returns where to go on, which is 0 at the end.
        """

def subset_constraints(cnf: Cnf, patience: int, /) -> tuple[list[list[int]], list[int], int]:
    """Sets of literals; for each, how many of them always form a clause; and the work."""

def rejoined(cnf: Cnf, kept: Sequence[int], /) -> Cnf | None:
    """With long clauses that were split into pieces made whole, but at the variables of `kept`."""

def choices(cnf: Cnf, /) -> tuple[Cnf, list[list[int]], list[int]]:
    """The short clauses; long ones of literals that no other long one holds; and their guards.

    A guard is the one further literal that such a clause may have, or 0.
    """
