"""Formulas, and what can be read off their clauses."""

from collections.abc import Sequence

class Cnf:
    """An immutable list of clauses, and perhaps of linear constraints.

    Only propagation, the search for symmetry and the choice of transport clauses heed the latter.
    """

    def __init__(self, variables: int, packed: bytes, /) -> None: ...
    def __len__(self) -> int: ...
    @property
    def variables(self) -> int: ...
    @property
    def size(self) -> int:
        """The number of literals in all clauses and constraints."""
    @property
    def has_linear(self) -> bool: ...
    def with_linear(
        self,
        weights: Sequence[Sequence[int]],
        literals: Sequence[Sequence[int]],
        bounds: Sequence[int],
        /,
    ) -> Cnf:
        """The clauses, with just these constraints. Integers may have any size."""
    def with_xors(self, xors: Sequence[Sequence[int]], /) -> Cnf:
        """Only for `detect_symmetry`, `verified_group` and `linear_part`."""
    def linear(self) -> tuple[list[list[int]], list[list[int]], list[int]]: ...
    def clauses(self, first: int, stop: int, /) -> list[list[int]]: ...
    def packed(self) -> bytes: ...
    def extended(
        self, variables: int, packed: bytes, at_most_ones: Sequence[Sequence[int]], /
    ) -> Cnf: ...
    def renumbered(self, top: int, /) -> tuple[Cnf, Numbering]: ...
    def shuffled(self, seed: int, /) -> Cnf: ...
    def text(self, first: int, stop: int, /) -> str:
        """These clauses as lines of DIMACS."""
    def satisfied_by(self, point: bytes, /) -> bool: ...
    def satisfied_by_all(self, points: Sequence[bytes], /) -> bool:
        """Its clauses alone."""
    def overlay(self, inside: bytes, outside: bytes, /) -> bytes:
        """`inside` on the variables that occur in the clauses, and `outside` elsewhere."""
    def majority_point(self) -> bytes: ...
    def transport_clause(self, point: bytes, /) -> list[int] | None:
        """A well-chosen clause that the point falsifies; None for a model."""
    def local_minimum(self, seed: int, /) -> bytes:
        """A point that violates little, linear constraints included."""
    def falsified_components(self, point: bytes, most: int, /) -> list[Cnf]:
        """Smallest first. Beyond `most` of them, the last holds all the rest."""
    def parts(self, least: int, /) -> list[tuple[Cnf, list[int]]]:
        """Of the clauses, with no common variable. Each is numbered anew, and has the old names."""
    def linear_part(self) -> tuple[list[tuple[list[int], bool]], list[int]]:
        """The XOR constraints, and those of their variables that other clauses hold too."""
    def exactly_ones(self) -> list[list[int]]:
        """The long clauses whose literals exclude each other by binary clauses."""
    def free_choices(self, longest: int, /) -> list[list[int]]:
        """Long clauses without a common variable, whose literals occur nowhere else."""
    def cofactor_classes(self, variables: Sequence[int], /) -> list[int]:
        """For each assignment, the first that leaves the same clauses; -1 if it falsifies one."""
    def twin_blocks(self, most: int, /) -> list[list[int]]:
        """Blocks of 2 to `most` variables that share clauses with the same other variables."""

class Numbering:
    """From the dense inner variables to the user's."""

    @property
    def top(self) -> int: ...
    def outer(self, literals: Sequence[int], /) -> list[int]: ...
    def inner(self, literals: Sequence[int], /) -> list[int]:
        """0 for a variable that occurs nowhere."""
    def text(self, literals: Sequence[int], /) -> str:
        """Each literal in the user's numbers, followed by a space."""
    def packed(self, cnf: Cnf, /) -> bytes: ...
    def model(self, point: bytes, first: int, last: int, /) -> bytes:
        """Packed literals for the user's variables first..last."""
