"""The constraints behind a formula's encodings, and their group, for people."""

from __future__ import annotations

import math
import time
from collections.abc import Iterator, Sequence

from symssc._api.group import symmetry_group
from symssc._recovery.recover import Recovery, recoveries
from symssc._terms.constraints import AtLeast, AtMost, Exactly
from symssc._terms.formula import Formula
from symssc._terms.linear import Linear
from symssc._terms.results import SymmetryGroup

# Of a time limit. The rest is for the group, which is quick to find once the encodings are gone.
_RECOVERY_SHARE = 0.75


def group_behind_encodings(formula: Formula, seconds: float | None) -> SymmetryGroup:
    start = time.monotonic()
    formula = formula._without_objective()
    system = formula._system()
    integers: Sequence[dict[int, list[int]]] = ()
    for item in recoveries(system, 0):
        if isinstance(item, Recovery):
            system, integers = item.reduction.system, item.integers
        if time.monotonic() - start > _RECOVERY_SHARE * (seconds or math.inf):
            break
    behind = formula._like(system.cnf, formula._numbering)
    behind._linear, behind._xors = system.linear, formula._xors
    behind = behind._with_units([])  # which forgets the variables that are gone
    group = symmetry_group(behind, seconds and max(seconds - (time.monotonic() - start), 0))
    group.constraints = list(_as_stated(behind._linear, behind))
    outer = formula._numbering.outer
    group.integers = [{outer([x])[0]: outer(cube) for x, cube in each.items()} for each in integers]
    return group


def _as_stated(linear: Sequence[Linear], formula: Formula) -> Iterator[AtLeast | AtMost | Exactly]:
    """With few negations, and two that meet as one equality."""
    remaining = dict.fromkeys(linear)
    for constraint in linear:
        if constraint not in remaining:
            continue
        del remaining[constraint]
        opposite = constraint.opposite()
        flipped = 2 * sum(literal < 0 for literal in constraint.literals) > len(constraint.literals)
        kind = Exactly if opposite in remaining else AtMost if flipped else AtLeast
        remaining.pop(opposite, None)
        weights, literals, bound = opposite if flipped else constraint
        yield kind(formula._numbering.outer(literals), bound, weights)
