"""The search's C++ loops. Literals are signed integers over the variables 1..n.

A point has a byte, 0 or 1, for each variable, after an unused 0. A permutation is packed
32-bit pairs of a moved variable, in ascending order, and its image. Packed clauses are 32-bit
literals with a 0 after each clause. Work is counted in visits to a literal, of a few nanoseconds.
"""

from collections.abc import Sequence

class Cnf:
    """An immutable list of clauses."""

    def __init__(self, variables: int, packed: bytes, /) -> None: ...
    def __len__(self) -> int: ...
    @property
    def variables(self) -> int: ...
    @property
    def size(self) -> int:
        """The number of literals in all clauses."""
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
    def overlay(self, inside: bytes, outside: bytes, /) -> bytes:
        """`inside` on the variables that occur in the clauses, and `outside` elsewhere."""
    def majority_point(self) -> bytes: ...
    def transport_clause(self, point: bytes, /) -> list[int] | None:
        """A well-chosen clause that the point falsifies; None for a model."""
    def falsified_components(self, point: bytes, most: int, /) -> list[Cnf]:
        """Smallest first. Beyond `most` of them, the last holds all the rest."""
    def linear_part(self) -> tuple[list[tuple[list[int], bool]], list[int]]:
        """The XOR constraints, and those of their variables that other clauses hold too."""
    def exactly_ones(self) -> list[list[int]]:
        """The long clauses whose literals exclude each other by binary clauses."""
    def cofactor_classes(self, variables: Sequence[int], /) -> list[int]:
        """For each assignment, the first that leaves the same clauses; -1 if it falsifies one."""
    def twin_blocks(self, most: int, /) -> list[list[int]]:
        """Blocks of 2 to `most` variables that share clauses with the same other variables."""

class Scanner:
    def __init__(self, max_variable: int, max_token: int, max_literals: int, /) -> None: ...
    def feed(self, chunk: bytes, /) -> None: ...
    def close_last_clause(self) -> bool: ...
    def drop_final_zeros(self, count: int, /) -> None: ...
    def close_at_line_ends(self) -> None: ...
    def take(self, top: int, /) -> tuple[Cnf, Numbering]: ...
    clause_count: int
    open_line_count: int
    first_empty_line: int
    header: bytes
    fault: str
    fault_token: bytes
    line: int
    header_line: int
    last_literal_line: int
    top_variable: int
    top_variable_line: int

class Numbering:
    """From the dense inner variables to the user's."""

    @property
    def top(self) -> int: ...
    def outer(self, literals: Sequence[int], /) -> list[int]: ...
    def text(self, literals: Sequence[int], /) -> str:
        """Each literal in the user's numbers, followed by a space."""
    def packed(self, cnf: Cnf, /) -> bytes: ...
    def model(self, point: bytes, first: int, last: int, /) -> bytes:
        """Packed literals for the user's variables first..last."""

class LemmaRewriter:
    """From binary DRAT about the formula under a cube to DSR text about the whole formula."""

    def __init__(self, numbering: Numbering, cube: Sequence[int], /) -> None: ...
    def feed(self, chunk: bytes, /) -> str: ...
    def forget(self) -> str: ...

class Propagator:
    def __init__(self, cnf: Cnf, /) -> None: ...
    @property
    def work(self) -> int: ...
    @property
    def consistent(self) -> bool: ...
    @property
    def level(self) -> int: ...
    def trail(self) -> list[int]: ...
    def assign(self, literals: Sequence[int], /) -> bool: ...
    def undo(self, level: int, /) -> None: ...
    def residual(self, drop_pure: bool, /) -> tuple[Cnf, list[int]]:
        """What remains of the formula, and the pure literals that were set."""
    def gains(self, cubes: Sequence[Sequence[int]], /) -> list[float]:
        """How far each cube shrinks the formula; negative for a conflict."""
    def best_split(self) -> tuple[int, int]:
        """A literal to split on, or 0, and how many variables the lookahead left free."""
    def conflicts(self, probe: bool, budget: int, /) -> Conflicts: ...

class Conflicts:
    @property
    def demand_size(self) -> int: ...
    def demands(self) -> list[list[int]]:
        """Clauses in which every literal excludes a literal outside the clause."""
    def excluded(self, literal: int, /) -> list[int]: ...
    def rivals(self, demand: int, /) -> list[int]:
        """Demands of the same length that exclude each of this one's literals."""

class BitGraph:
    """Rows and other sets of vertices are bit vectors, least significant byte first."""

    def __init__(self, rows: Sequence[bytes], /) -> None: ...
    def grow_clique(self, candidates: bytes, beat: int, /) -> tuple[list[int], int]:
        """A greedy clique, given up once it cannot have more than `beat` vertices; and the work."""

class Walk:
    def __init__(self, cnf: Cnf, start: bytes, seed: int, /) -> None: ...
    def run(self, budget: int, patience: int, /) -> None: ...
    def best(self) -> bytes: ...
    @property
    def fewest_falsified(self) -> int: ...
    @property
    def work(self) -> int: ...

class Witnesses:
    """Finds symmetries between points by colour refinement, and verifies each."""

    def __init__(self, cnf: Cnf, /) -> None: ...
    @property
    def work(self) -> int: ...
    @property
    def movable_share(self) -> float:
        """Of the variables that occur, the share that a symmetry might move."""
    def key(self, point: bytes, /) -> int: ...
    def between(self, source: bytes, target: bytes, /) -> bytes | None: ...
    def stabiliser(self, point: bytes, clause: Sequence[int], /) -> tuple[list[bytes], list[int]]:
        """Symmetries that fix the point, and for each literal its orbit's first variable."""

class Group:
    def __len__(self) -> int: ...
    @property
    def size(self) -> int:
        """The number of moves in all generators."""
    def generators(self) -> list[bytes]: ...
    def orbits(self) -> list[list[int]]:
        """Those of more than one literal."""
    def surviving(self, state: Propagator, /) -> Group:
        """The generators that map the assigned literals onto themselves."""
    def enclosed_clauses(self, state: Propagator, preferred: Sequence[int], /) -> list[list[int]]:
        """For each orbit, the longest remaining clause inside it, or an empty list.

        It starts with a preferred literal if the orbit has one.
        """
    def transversal(self, literal: int, targets: Sequence[int], /) -> list[bytes]: ...

def verified_group(cnf: Cnf, candidates: Sequence[bytes], /) -> Group:
    """The group generated by those candidates that map the clauses onto themselves."""

def maps_point(permutation: bytes, source: bytes, target: bytes, /) -> bool: ...
def detect_symmetry(
    cnf: Cnf, budget: int, thorough: bool, pivots: Sequence[int], known: Sequence[bytes], /
) -> tuple[Group, list[int], list[int], bool, int]:
    """The group, its moved literals in a natural order, numbers whose product is the group's
    order, whether that is exact, and the work done.

    Each known symmetry moves its own pivot and no other.
    """

def rows(numbers: bytes, per_line: int, before: str, between: str, after: str, /) -> str: ...
def end_with_parent(parent: int, /) -> None: ...
