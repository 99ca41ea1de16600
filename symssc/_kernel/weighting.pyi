"""The search for models by weighting."""

from collections.abc import Sequence

from symssc._kernel import Cnf
from symssc._terms.linear import Linear

MAX_TERM_WEIGHT: int

class Weighting:
    def __init__(self, cnf: Cnf, linear: Sequence[Linear], seed: int, /) -> None: ...
    def run(self, budget: int, memory: int, /) -> None:
        """Stops at a model. Weights fade after every `memory` local minima."""
    def point(self) -> bytes: ...
    @property
    def fewest_violated(self) -> int: ...
    @property
    def work(self) -> int: ...
