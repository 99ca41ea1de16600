"""A system as the kernel holds it: one formula that carries the linear constraints."""

from __future__ import annotations

from symssc._kernel import Cnf
from symssc._terms.linear import Linear, System


def joined(system: System) -> Cnf:
    """Only for propagation, symmetry and stable sets. All else would read just the clauses."""
    linear = [constraint for constraint in system.linear if constraint.bound > 0]
    if not linear:
        return system.cnf
    weights, literals, bounds = zip(*linear, strict=True)
    return system.cnf.with_linear(weights, literals, bounds)


def linear_of(cnf: Cnf) -> list[Linear]:
    parts = zip(*cnf.linear(), strict=True)
    return [Linear(tuple(weights), tuple(literals), bound) for weights, literals, bound in parts]


def parted(cnf: Cnf) -> System:
    if not cnf.has_linear:
        return System(cnf)
    return System(cnf.with_linear([], [], []), list(dict.fromkeys(linear_of(cnf))))
