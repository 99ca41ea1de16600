"""Propagation, lookahead and local search."""

from collections.abc import Sequence

from symssc._kernel import Cnf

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
    def conflicts(self, budget: int, /) -> ConflictGraph: ...

class Backtracking:
    def __init__(self, cnf: Cnf, order: Sequence[int], /) -> None: ...
    def run(self, budget: int, /) -> bool | None:
        """Whether there is a model, which then is the trail. None if the budget ends first."""
    def trail(self) -> list[int]: ...
    def take_proof(self) -> bytes:
        """What it has gained since the last call, in binary DRAT."""
    @property
    def covered(self) -> float:
        """The share of the tree that is done."""

class ConflictGraph:
    @property
    def demand_size(self) -> int: ...
    def demands(self) -> list[list[int]]:
        """Clauses in which every literal excludes a literal outside the clause."""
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
