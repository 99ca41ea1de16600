"""Symmetry that a wording hides. Eight queens in different columns are also one in each column."""

from __future__ import annotations

from symssc._cutting_planes.implied_equalities import implied_equalities, with_consequences
from symssc._kernel import verified_group
from symssc._proofs.reduction import Reduction
from symssc._proofs.steps import negated, uses_linear_rules
from symssc._symmetry.detection import detect
from symssc._terms.linear import System
from symssc._terms.systems import joined
from symssc._terms.work import MILLISECOND, finish, limited

# A formula whose cliques take longer to list is too large for this to matter.
_EQUALITIES_WORK = 100 * MILLISECOND
_WIDEST_PAIRWISE = 200


def reworded(start: Reduction) -> Reduction:
    """With its implied equalities, and each at-most-one in pairs, if that enlarges the group."""
    if not (found := finish(limited(implied_equalities(start.system), _EQUALITIES_WORK))):
        return start
    equal = with_consequences(start, found)
    ones = {
        c: None for c in equal.linear if c.is_at_most_one and len(c.literals) <= _WIDEST_PAIRWISE
    }
    cnf = equal.cnf.extended(equal.cnf.variables, b"", [negated(c.literals) for c in ones])
    system = System(cnf, [c for c in equal.linear if c not in ones])
    (before, _), (after, _) = detect(joined(start.system)), detect(joined(system))
    is_kept = len(verified_group(joined(system), before.group.generators())) == len(before.group)
    if not is_kept or after.bits < before.bits + 0.5:
        return start
    steps = [uses_linear_rules, lambda writer: writer.linear.restate(system)]
    return equal.then(cnf, steps, linear=system.linear)
