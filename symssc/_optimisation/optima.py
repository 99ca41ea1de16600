"""A formula whose models are the optimal solutions."""

from __future__ import annotations

from itertools import pairwise

from symssc._kernel import Propagator
from symssc._optimisation.tightening import with_failed_literals
from symssc._proofs.reduction import Reduction
from symssc._terms.formula import Formula, pack
from symssc._terms.systems import joined, parted
from symssc._terms.work import finish


def optima(formula: Formula, cost: int, *, simplify: bool) -> Formula:
    """What the bound rules out can hide a symmetry: two colours of four are not like the rest."""
    bounded, costs = formula._better_than(cost + 1), formula._relaxed()[1].literals
    literals = [sign * literal for literal in costs for sign in (1, -1)]
    system = finish(with_failed_literals(Reduction.of_system(bounded._system()), literals)).system
    state = Propagator(joined(system))
    if simplify and (fixed := state.trail()):
        cnf, linear = parted(state.residual(False)[0])
        # In a chain, the values that are set do not pass for interchangeable.
        units = [*([x] for x in fixed), *([x, -y] for x, y in pairwise(fixed))]
        xors = bounded._xors
        bounded = bounded._like(cnf.extended(cnf.variables, pack(units), []), bounded._numbering)
        bounded._linear, bounded._xors = linear, xors
    return bounded._with_units([])
