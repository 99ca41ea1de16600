"""Recovery of the constraints behind encodings."""

from collections.abc import Sequence

from symssc._kernel.formulas import Cnf

class Split:
    """What is known of which variables are auxiliary. The formula's unit clauses are applied."""

    def __init__(self, cnf: Cnf, /) -> None: ...
    def take_work(self) -> int:
        """The work done since the last call."""
    def units(self) -> list[int]: ...
    def propose(self, hint: int, /) -> None: ...
    def next(self) -> list[int]:
        """The proposal's next set of auxiliary variables that fits. Empty at the end."""
    def fits(self, auxiliary: Sequence[int], /) -> bool:
        """Whether the set is untried, and agrees with the blocks accepted so far."""
    def enclosed(self, auxiliary: Sequence[int], /) -> list[int]:
        """Their inputs that occur nowhere else."""
    def satellites(self, auxiliary: Sequence[int], /) -> list[int]:
        """The variables of small parts that share clauses with their inputs alone."""
    def forget_tries(self) -> None: ...
    def accept(self, block: EncodingBlock, firm: bool, exclusive: Sequence[int], /) -> bool:
        """Unless `firm`, a larger block may replace it. `exclusive`: an at-most-one's literals."""
    def block_size(self, variable: int, /) -> int:
        """How many auxiliary variables its accepted block has; 0 if it has none."""
    def without(self, auxiliary: Sequence[int], /) -> Cnf:
        """The clauses that hold none of these."""

class EncodingBlock:
    """The clauses of some auxiliary variables, over local variables with the inputs first."""

    def __init__(self, split: Split, auxiliary: Sequence[int], with_direct: bool, /) -> None:
        """`with_direct` adds the clauses over its inputs alone."""
    def __len__(self) -> int: ...
    @property
    def inputs(self) -> int: ...
    @property
    def names(self) -> list[int]:
        """The formula's variable for each local one, after an unused 0."""
    @property
    def size(self) -> int: ...
    def clauses(self) -> list[list[int]]: ...
    def shape(self) -> bytes:
        """Equal just for blocks with the same local clauses and inputs."""
    def guess(
        self, weighted: bool, budget: int, seed: int, /
    ) -> tuple[tuple[list[int], list[int], int, int, list[int]] | None, int]:
        """Literals, weights, least and greatest sum, and inputs that are set; then the work."""
    def states(
        self,
        literals: Sequence[int],
        weights: Sequence[int],
        most: int,
        tree: int | Sequence[tuple[int, int]],
        budget: int,
        /,
    ) -> tuple[list[tuple[int, int, list[int], list[list[int]]]] | None, int]:
        """If the sum is at most `most`, each node's children, sums and facts; then the work."""

def likely_bits(cnf: Cnf, /) -> list[list[int]]:
    """The variables of each integer, if nearly all clauses look like a binary encoding's."""

def likely_thresholds(cnf: Cnf, /) -> tuple[list[list[int]], float]:
    """Binary clauses that look like an order encoding's, and their variables' share of literals."""
