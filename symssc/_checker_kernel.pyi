"""The checker's C++ loops. A step that fails raises ValueError with the reason."""

from collections.abc import Mapping, Sequence

MAX_VARIABLE: int

class BinaryDrat:
    def __init__(self) -> None: ...
    def feed(self, data: bytes, /) -> bytes:
        """The same steps as text, one a line."""

class Letters:
    def __init__(self) -> None: ...
    @property
    def counts(self) -> list[int]:
        """Steps by the code of their letter; `+` for a clause, `*` for one with a witness."""
    def feed(self, text: bytes, /) -> None:
        """Count lines as symssc writes them. The text may end anywhere."""

class Rules:
    lines: int
    steps: int
    version: int
    @property
    def letters(self) -> Letters: ...
    @property
    def restating(self) -> bool: ...
    @property
    def resolutions(self) -> int: ...
    def count_resolutions(self) -> None:
        """From now on, add to `resolutions` the steps that explain each conflict."""
    def add_packed(self, clauses: bytes, /) -> None: ...
    def add(self, clause: Sequence[int], /) -> None:
        """Add a clause that the caller has justified."""
    def add_linear(self, weights: Sequence[int], literals: Sequence[int], bound: int, /) -> None:
        """Add a constraint of the input. It takes the next number."""
    def implies(self, clause: Sequence[int], /) -> bool: ...
    def is_fresh(self, variable: int, /) -> bool:
        """Whether the variable appears here for the first time."""
    def feed(self, text: bytes, start: int, /) -> int:
        """Check clauses and linear steps. Returns where the first line of another kind starts."""
    def finish(self) -> bool:
        """At the end of the text: whether the steps refute the formula."""
    def keeps_models(self, images: Mapping[int, int], /) -> bool: ...
    def implies_orbits(
        self,
        negated_cube: Sequence[int],
        seeds: Sequence[Sequence[int]],
        permutations: Sequence[Mapping[int, int]],
        /,
    ) -> bool: ...
    def implies_linear_orbits(
        self,
        negated_cube: Sequence[int],
        transports: Sequence[Sequence[int]],
        numbers: Sequence[int],
        permutations: Sequence[Mapping[int, int]],
        /,
    ) -> bool: ...
