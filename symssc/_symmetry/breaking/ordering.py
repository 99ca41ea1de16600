"""An order of the variables, and generators that fit it, whatever the numbering.

Lex-leader clauses are strong when each generator swaps things that are adjacent in the order, and
all agree on which way is first. In a matrix that orders both rows and columns: double-lex,
of Flener et al.
"""

from __future__ import annotations

from symssc._kernel import Cnf, Group, detect_along, natural_order
from symssc._symmetry.detection import detection_budget
from symssc._terms.work import MILLISECOND, Task

# Conjugating only mends what the search got wrong.
_CONJUGATING_WORK = 20 * MILLISECOND
# The descent to a typical point takes about this many passes.
_DESCENT_PASSES = 30


def adjacent_generators(cnf: Cnf, seed: int) -> Task[tuple[list[int], Group]]:
    """A literal of each variable, in order, and the generators."""
    order, work = natural_order(cnf, cnf.local_minimum(seed))
    yield work + _DESCENT_PASSES * cnf.size
    # A search of its own: its base must be this order, and single choices have changed the formula.
    group, work = detect_along(cnf, detection_budget(cnf), order)
    yield work
    conjugates = group.with_conjugates(_CONJUGATING_WORK)
    yield min(_CONJUGATING_WORK, 100 * conjugates.size)
    return order, conjugates.nearest(order)
