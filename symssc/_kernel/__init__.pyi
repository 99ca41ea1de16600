"""The search's C++ loops. Literals are signed integers over the variables 1..n.

A point has a byte, 0 or 1, for each variable, after an unused 0. A permutation is packed
32-bit pairs of a moved variable, in ascending order, and its image. Packed clauses are 32-bit
literals with a 0 after each clause. Work is counted in visits to a literal, of a few nanoseconds.
"""

# A stub for each file of kernel/bindings.
from symssc._kernel.cadical import *  # noqa: F403
from symssc._kernel.canonical import *  # noqa: F403
from symssc._kernel.cutting_planes import *  # noqa: F403
from symssc._kernel.formulas import *  # noqa: F403
from symssc._kernel.model_counting import *  # noqa: F403
from symssc._kernel.portfolio import *  # noqa: F403
from symssc._kernel.recovery import *  # noqa: F403
from symssc._kernel.search import *  # noqa: F403
from symssc._kernel.symmetry import *  # noqa: F403
from symssc._kernel.text import *  # noqa: F403
from symssc._kernel.weighting import *  # noqa: F403

def retune(name: str, value: int, /) -> int:
    """Sets a constant of the kernel. Returns the value that it had."""

def end_with_parent(parent: int, /) -> None: ...
def rehearse_fork() -> None: ...
def start_program(command: list[str], stdin: int, stdout: int, kept: list[int], /) -> int:
    """The process id of a child that dies with this thread. A negative descriptor is inherited."""
