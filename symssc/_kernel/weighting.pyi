"""The search for models by weighting."""

from collections.abc import Sequence

from symssc._kernel import Cnf
from symssc._terms.linear import Linear

MAX_TERM_WEIGHT: int
MAX_COST: int

class Weighting:
    def __init__(
        self, cnf: Cnf, linear: Sequence[Linear], costs: Linear, start: bytes, seed: int, /
    ) -> None:
        """A model must keep the sum of `costs` below its bound. An empty start is a random one."""
    def run(self, budget: int, memory: int, /) -> bool:
        """Whether it has met a better model. Weights fade after every `memory` local minima."""
    def model(self) -> bytes: ...
    @property
    def fewest_violated(self) -> int: ...
    @property
    def work(self) -> int: ...
