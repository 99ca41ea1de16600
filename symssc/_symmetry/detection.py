"""Symmetry detection, as automorphisms of the formula's graph (Crawford; Aloul and others).

The kernel searches along a chain of stabilisers, as saucy does. A search that runs out of work
gives a subgroup, which is sound to use.
"""

from __future__ import annotations

import math
from typing import NamedTuple

from symssc._kernel import Cnf, Group, detect_symmetry
from symssc._terms.work import MILLISECOND

# Symmetry detection gets this long, and this many passes over the formula.
_DETECTION_WORK = 100 * MILLISECOND
_DETECTION_PASSES = 300


class Symmetries(NamedTuple):
    group: Group
    literal_order: list[int]
    bits: float  # the logarithm of the group's order


def detection_budget(cnf: Cnf) -> int:
    return _DETECTION_WORK + _DETECTION_PASSES * cnf.size


def detect(cnf: Cnf) -> tuple[Symmetries, int]:
    """And the work, since the search cannot pause."""
    group, order, orbit_sizes, _, work = detect_symmetry(cnf, detection_budget(cnf), False, [], [])
    return Symmetries(group, order, sum(map(math.log2, orbit_sizes))), work
