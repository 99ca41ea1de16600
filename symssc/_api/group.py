"""The whole group of a formula, for people."""

from __future__ import annotations

import math

from symssc._kernel import detect_symmetry, verified_group
from symssc._structure.parity import sign_symmetries
from symssc._symmetry.nauty import QUICK_VERTICES, small_graph
from symssc._symmetry.permutations import cycles
from symssc._terms.formula import Formula
from symssc._terms.results import SymmetryGroup
from symssc._terms.work import MILLISECOND

# After this, and a hundred passes over the formula, a lower bound is reported.
_BUDGET = 4_000 * MILLISECOND


def symmetry_group(formula: Formula) -> SymmetryGroup:
    cnf, outer = formula._cnf, formula._numbering.outer
    graph = small_graph(cnf, QUICK_VERTICES)
    if graph is None:
        budget = _BUDGET + 100 * cnf.size
        group, _, orbit_sizes, exact, _ = detect_symmetry(cnf, budget, True, *sign_symmetries(cnf))
        order = math.prod(orbit_sizes)
    else:
        group, order, exact = verified_group(cnf, graph.stabiliser()[0]), graph.order(), True
    orbit_of = {v: [v] for v in range(1, cnf.variables + 1)}
    for orbit in group.orbits():
        variables = sorted(set(map(abs, orbit)))
        orbit_of.update(dict.fromkeys(variables, variables))
    return SymmetryGroup(
        order=order,
        exact=exact,
        generators=[list(map(outer, cycles(generator))) for generator in group.generators()],
        orbits=[outer(orbit) for v, orbit in orbit_of.items() if v == orbit[0]],
        method="kernel" if graph is None else "pynauty",
    )
