"""The checker's C++ loops. A step that fails raises ValueError with the reason."""

from collections.abc import Callable, Mapping, Sequence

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

class Leaders:
    """Checks the `m` lines of a lex-leader block, which need no formula."""

    def __init__(self, order: Sequence[int], /) -> None: ...
    def __len__(self) -> int: ...
    @property
    def lines(self) -> int: ...
    def add(self, images: Mapping[int, int], /) -> None:
        """The next permutation."""
    def feed(self, text: bytes, start: int, /) -> int:
        """Returns where the first line of another kind starts."""
    def take_clauses(self) -> bytes: ...

class Rules:
    lines: int
    line: int
    """That of the step which is being checked, or has failed."""
    progress: Callable[[int, int], object]
    """Hears `line` and `lines` now and then."""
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
        """Add a clause of the input."""
    def add_linear(self, weights: Sequence[int], literals: Sequence[int], bound: int, /) -> None:
        """Add a constraint of the input. It takes the next number."""
    def implies(self, clause: Sequence[int], /) -> bool:
        """Like the next two, it first checks in full the steps that have been put off."""
    @property
    def has_input(self) -> bool:
        """Whether no step has deleted a clause."""
    def show(self, variables: Sequence[int], /) -> None:
        """Until the next call, no step may change the values of these in a model."""
    @property
    def depth(self) -> int:
        """How many subproofs are open."""
    def end_subproof(self, is_trusted: bool, /) -> None:
        """The images of its lemma follow, and then `add_lemmas`."""
    def add_image(self, permutation: Mapping[int, int], /) -> None: ...
    def add_lemmas(self) -> None: ...
    def implies_packed(self, clauses: bytes, /) -> bool: ...
    def implies_linear(
        self, weights: Sequence[int], literals: Sequence[int], bound: int, /
    ) -> bool: ...
    def is_fresh(self, variable: int, /) -> bool:
        """Whether the variable appears here for the first time."""
    def feed(self, text: bytes, start: int, /) -> int:
        """Check clauses and linear steps. Returns where the first line of another kind starts."""
    def finish(self) -> bool:
        """At the end of the text: whether the steps refute the formula."""
    def trace_core(self) -> None:
        """Before anything is added: remember all steps, for `core`."""
    def core(self) -> list[int]:
        """After `finish`: which of the input's parts it needed, counted in order of addition."""
    def keeps_models(self, images: Mapping[int, int], /) -> bool: ...
    def add_leaders(
        self, permutations: Sequence[Mapping[int, int]], clauses: Sequence[bytes], /
    ) -> None:
        """Add the packed lex-leader clauses of permutations that keep the models, then of all."""
    def add_stable_set(
        self,
        negated_cube: Sequence[int],
        transports: Sequence[Sequence[int]],
        sources: Sequence[int],
        permutations: Sequence[Mapping[int, int]],
        /,
    ) -> None:
        """Add the clause of stable clusters, if the images of their transport clauses hold.

        Where a source is not 0, the images of the constraint with that number count instead.
        """
