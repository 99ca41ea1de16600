"""A formula with its symmetry broken, whose models are models of the input."""

from __future__ import annotations

from symssc._schedule.breaking import broken
from symssc._terms.formula import Formula, pack, variables_of
from symssc._terms.options import Options


def simplified(formula: Formula, options: Options) -> Formula:
    """It has a model if the input has. Its new variables come after the input's."""
    reduction = broken(formula, options)
    cnf = reduction.cnf
    occurs = cnf.overlay(b"\0" + b"\1" * cnf.variables, bytes(cnf.variables + 1))
    constrained = set(variables_of(reduction.linear, ()))
    # What the reduction has set or dropped is fixed by a unit, so that no model needs translating.
    lost = [
        v for v in range(1, formula._cnf.variables + 1) if not occurs[v] and v not in constrained
    ]
    units = pack([v if reduction.rest[v] else -v] for v in lost)
    result = formula._like(cnf.extended(cnf.variables, units, []), formula._numbering)
    result._linear = reduction.linear
    return result
