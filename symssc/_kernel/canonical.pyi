"""A group's factors Sym(n), their order, and the canonicity propagator."""

from collections.abc import Sequence

from symssc._kernel import Cadical, Cnf, Group, Numbering

def short_part(cnf: Cnf, room: int, /) -> Cnf:
    """Without the clauses that are longer than any variable's shortest, unless all fit the room."""

def strong_generators(
    group: Group, base: Sequence[int], budget: int, /
) -> tuple[list[bytes] | None, int]:
    """Of the group as it acts on the base, or None past the budget; and the work."""

class Factors:
    def __init__(self, group: Group, budget: int, /) -> None: ...
    @property
    def work(self) -> int: ...
    def stars(self) -> list[list[bytes]]:
        """For each factor, the transpositions of its first element with each other one."""
    def others(self) -> list[bytes]:
        """Generators of what is left. They keep the order of each factor's elements."""
    def elements(self, variable: int, /) -> list[list[int]]:
        """Of each factor, those that the variable involves."""
    def rows(
        self, cnf: Cnf, group: Group, shown: Sequence[int], /
    ) -> tuple[list[int], list[int], float]:
        """The own variables in order, the helpers, and how many elements an own one involves."""

class LongClauses:
    """A formula's long clauses, if they are most of it, for a solver to get only when false."""

    def __init__(self, cnf: Cnf, order: Sequence[int], /) -> None: ...
    @property
    def work(self) -> int: ...

class Canonicity:
    def __init__(
        self,
        order: Sequence[int],
        table: Sequence[bytes],
        factor_sizes: Sequence[int],
        names: Sequence[int],
        /,
    ) -> None:
        """The table has the stars and then the others. A certificate numbers them by `names`."""
    @property
    def work(self) -> int: ...
    @property
    def is_whole(self) -> bool:
        """Whether it tests against all that the table generates."""
    @property
    def clauses(self) -> int: ...
    def connect(self, solver: Cadical, cnf: Cnf, longs: LongClauses, /) -> None:
        """Gives an empty solver itself, and a formula that begins with that of `longs`."""
    def sizes(self) -> tuple[list[int], list[int]]:
        """Their products are the order of its group, and of the part that moves no position."""
    def best_image(self, point: bytes, budget: int, /) -> tuple[bytes, list[int]] | None:
        """On the order's variables, and as for `take_models`. None if a test runs out."""
    def start_listing(
        self, shown: Sequence[int], hidden: Sequence[int], variables: int, may_give_up: bool, /
    ) -> None:
        """From now on it takes each canonical model, and stops a stoppable call now and then.

        The solver then ends on a model only if the test gives up.
        """
    def take_models(self) -> list[tuple[bytes, list[int]]]:
        """Each with numbers whose product is the order of its stabiliser."""
    def look_below(self, assumptions: int, /) -> None: ...
    @property
    def first_open(self) -> tuple[int, int]:
        """What so many assumptions have left open of the order: its first literal, and how many."""
    def take_lines(self, numbering: Numbering, /) -> str:
        """A certificate's `m` lines for the clauses since the last call."""
