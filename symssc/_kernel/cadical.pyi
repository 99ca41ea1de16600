"""CaDiCaL, and a formula that grows in one. Bad literals raise TypeError or ValueError."""

from collections.abc import Iterable, Sequence

from symssc._kernel import Cnf

class Cadical:
    is_stopped: bool
    """Any thread may set it, which ends each call that is stoppable."""

    def __init__(
        self,
        cnf: Cnf,
        *,
        seed: int = 0,
        proof: bool = False,
        many_calls: bool = False,
        names: Iterable[int] = (),
    ) -> None: ...
    def set(self, option: str, value: int, /) -> None: ...
    def add(self, clause: Iterable[int], /) -> None: ...
    def solve(
        self, assumptions: Iterable[int], conflicts: int = -1, is_stoppable: bool = False
    ) -> bool | None:
        """None if it ends before it knows. It releases the GIL."""
    def model(self, variables: int, /) -> bytes: ...
    def core(self, assumptions: Iterable[int], /) -> list[int]:
        """Those of the last call's assumptions that its refutation needed."""
    def propagate(self, assumptions: Iterable[int], /) -> tuple[bool, list[int]]: ...
    def prefer(self, literals: Iterable[int], /) -> None: ...
    def name(self, variables: Iterable[int], /) -> None:
        """What the proof is to call the next variables that have no name yet."""
    def count(self, statistic: str, /) -> int:
        """The restarts, conflicts, decisions, propagations or ticks so far."""
    def new_proof(self) -> bytes:
        """What the proof has gained since the last call, in binary DRAT."""

class Sums:
    """The propagator for one solver's linear constraints. It must outlive that solver's calls."""

    def add(
        self, solver: Cadical, weights: Sequence[int], literals: Iterable[int], slack: int, /
    ) -> None: ...
    def set_aside(self, number: int, /) -> None: ...
    @property
    def work(self) -> int: ...
    @property
    def told_size(self) -> int: ...
    def take_told(self) -> dict[int, bytes]:
        """By a constraint's number, the packed clauses that it has given the solver."""

class GrowingFormula:
    """It takes the user's literals. Its solver knows them by *inner* numbers."""

    def __init__(self, seed: int, /) -> None: ...
    @property
    def sums(self) -> Sums: ...
    @property
    def cadical(self) -> Cadical: ...
    @property
    def top(self) -> int: ...
    @property
    def inner_top(self) -> int: ...
    def reserve(self, inner_top: int, /) -> None:
        """The new inner variables up to there are an encoding's."""
    def packed(self) -> bytes: ...
    def add(self, clause: Iterable[int], /) -> bool:
        """Whether it has a literal."""
    def inner(self, literals: Iterable[int], /) -> list[int]: ...
    def outer(self, inner: Iterable[int], /) -> list[int]:
        """Without an encoding's variables."""
    def keep_model(self, assumptions: Iterable[int], /) -> bool:
        """Whether the solver's model satisfies the clauses, the sums and these inner literals."""
    def point(self) -> bytes:
        """That model, over the inner variables."""
    def model(self, top: int, /) -> list[int]:
        """That model, with a literal for each of the user's variables up to there."""
