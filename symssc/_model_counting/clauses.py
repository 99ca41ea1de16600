"""Constraints as plain clauses, for solvers that know nothing else."""

from __future__ import annotations

from symssc._kernel import Cnf, Constraints, renumbered_with
from symssc._terms.formula import Formula, pack
from symssc._terms.linear import Linear
from symssc._terms.work import PYTHON_STEP, Task

# Up to here a clause for each pair is the encoding that solvers like best.
_WIDEST_PAIRWISE = 100


def clauses_for(constraints: Constraints) -> Task[Cnf]:
    """The old variables keep their numbers, and the new ones are functions of them."""
    clauses, at_most_ones, weighted, xors = constraints.listed()
    linear = [Linear(tuple(weights), tuple(xs), bound) for weights, xs, bound in weighted]
    wide = [members for members in at_most_ones if len(members) > _WIDEST_PAIRWISE]
    narrow = [members for members in at_most_ones if len(members) <= _WIDEST_PAIRWISE]
    linear += [Linear.at_most([(1, x) for x in members], 1) for members in wide]
    top = constraints.variables
    cnf = Cnf(top, pack(clauses)).extended(top, b"", narrow)
    yield PYTHON_STEP * (len(clauses) + len(cnf))
    if not linear and not xors:
        return cnf
    from symssc._encodings.clauses import with_same_count
    from symssc._encodings.xors import without_xors

    formula = Formula(*renumbered_with(cnf, top, range(1, top + 1)))._constrain(linear, xors)
    return (yield from with_same_count(without_xors(formula).system))
