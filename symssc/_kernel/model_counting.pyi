"""Counting and listing models. A symmetry is here the list of the images of variable 1, 2, ..."""

from collections.abc import Sequence

from symssc._kernel import Cnf

# Its number of variables, its canonical form, and its orbits as `split` takes them.
_Part = tuple[int, bytes, bytes]
# The product of these factors, of 2 to this power, and of these parts' counts.
_Product = tuple[list[int], int, list[_Part]]
# The products to add up, whether any positive sum counts as one, and the work done.
_Sum = tuple[list[_Product], bool, int]

class Constraints:
    """Clauses, linear constraints and XORs. Models that differ only in hidden variables are one."""

    def __init__(
        self,
        cnf: Cnf,
        linear: Sequence[tuple[Sequence[int], Sequence[int], int]],
        xors: Sequence[Sequence[int]],
        hidden: Sequence[int],
        /,
    ) -> None:
        """Each linear constraint's weights add up to less than 2^62."""
    @property
    def variables(self) -> int: ...
    @property
    def size(self) -> int: ...
    def __len__(self) -> int: ...
    def shown(self) -> list[int]: ...
    def listed(
        self,
    ) -> tuple[
        list[list[int]], list[list[int]], list[tuple[list[int], list[int], int]], list[list[int]]
    ]:
        """Its clauses, at-most-one constraints, linear constraints and XORs."""
    def components(self) -> list[Constraints]:
        """Each in a numbering of its own. Unused variables are in none."""
    def fixed_by(self, symmetry: Sequence[int], /) -> Constraints:
        """The formula whose models are those that the symmetry leaves in place."""
    def factorise(self) -> _Sum:
        """Its count as at most one product."""
    def split(self, leaders: bytes, /) -> _Sum:
        """Its count in terms of formulas with fewer variables."""
    def branch(self, cube: Sequence[int], leaders: bytes, /) -> tuple[list[list[int]], int]:
        """Cubes of shown literals that cover this one up to its stabiliser, and the work done."""
    def label(self, cube: Sequence[int], symmetry: Sequence[int], budget: int, /) -> Labelling:
        """Of the formula together with a cube and a symmetry. Either may be empty."""

def from_form(form: bytes, /) -> Constraints: ...

class Labelling:
    @property
    def form(self) -> bytes:
        """Everything under new names. Equal forms prove an isomorphism."""
    @property
    def complete(self) -> bool:
        """Whether isomorphic inputs are sure to have this form, and the group is whole."""
    @property
    def hash(self) -> int:
        """Equal for isomorphic inputs, whatever the budget."""
    @property
    def orbit_sizes(self) -> list[int]:
        """Their product is the order of the group."""
    @property
    def work(self) -> int: ...
    def names(self) -> list[int]:
        """The literal that each variable has become in the form."""
    def leaders(self) -> bytes:
        """The orbits, as `branch` takes them. Empty if there is no symmetry."""
    def generators(self) -> list[list[int]]: ...

class KnownCubes:
    """Recognises images of cubes far sooner than a hard labelling would."""

    def __init__(self, formula: Constraints, /) -> None: ...
    @property
    def work(self) -> int: ...
    def add(self, cube: Sequence[int], budget: int, /) -> None: ...
    def has_image_of(self, cube: Sequence[int], /) -> bool:
        """It may miss an image, but never errs the other way."""

class ModelWalk:
    """Backtracking that stops once for each model. A better solver can steer it in its pauses."""

    def __init__(self, formula: Constraints, /) -> None: ...
    def start(self, cube: Sequence[int], /) -> None: ...
    def advance(self, most: int, budget: int, /) -> tuple[list[bytes], bool, int]:
        """Up to so many further models, whether they are the last, and the work done."""
    def cube(self) -> list[int]:
        """The decisions that lead to where the budget ran out. Nothing below them is explored."""
    def abandon(self, length: int, /) -> None:
        """Leave the first so many literals of that cube, which have no further model."""
    def guide(self, point: bytes, /) -> None:
        """Head for this model from now on."""
