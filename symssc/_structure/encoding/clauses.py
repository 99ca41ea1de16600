"""Replaces a system's linear constraints by clauses, for solvers that know nothing else."""

from __future__ import annotations

from array import array
from collections.abc import Iterator
from functools import cached_property
from math import gcd

from symssc._kernel import Cnf
from symssc._proofs.linear import Cut, Template
from symssc._proofs.steps import Writer, uses_linear_rules
from symssc._structure.encoding.choice import encode
from symssc._structure.reduction import Reduction
from symssc._terms.linear import Linear, System
from symssc._terms.work import MILLISECOND, PYTHON_STEP, Task


class _Shape:
    """What all constraints with these weights and this bound share."""

    def __init__(self, weights: tuple[int, ...], bound: int, exact: bool) -> None:
        self._given = Linear(weights, tuple(range(1, len(weights) + 1)), bound)
        self._plain = Cut.known(self._given)
        if bound > 0 and weights:
            if max(weights) > bound:
                self._plain = self._plain.saturated()
            self._plain = self._plain.divided(gcd(*self._plain.constraint.weights))
        self._encoding = encode(self._plain.constraint, exact)
        self.new_variables = self._encoding.variables - len(weights)
        self.literals = [x for clause in self._encoding.clauses for x in (*clause, 0)]

    @cached_property
    def proof(self) -> Template:
        template = Template([self._given])
        known = self._plain.constraint
        if known != self._given:
            template.derive(self._plain)
        self._encoding.derive(template, known)
        template.close()
        return template


def _named(system: System, shapes: list[_Shape]) -> Iterator[tuple[_Shape, list[int]]]:
    top = system.cnf.variables
    for constraint, shape in zip(system.linear, shapes, strict=True):
        yield shape, [0, *constraint.literals, *range(top + 1, top + shape.new_variables + 1)]
        top += shape.new_variables


def _encoded(system: System, exact: bool) -> Task[tuple[Cnf, list[_Shape]]]:
    known: dict[tuple[tuple[int, ...], int], _Shape] = {}
    shapes = []
    for weights, _, bound in system.linear:
        if (weights, bound) not in known:
            known[weights, bound] = shape = _Shape(weights, bound, exact)
            yield 3 * PYTHON_STEP * len(shape.literals)
        shapes.append(known[weights, bound])
    packed = array("i")
    work = 0
    for shape, names in _named(system, shapes):
        names += [-x for x in reversed(names[1:])]  # so that a negative index finds its literal
        packed.extend(map(names.__getitem__, shape.literals))
        work += PYTHON_STEP * (10 + len(shape.literals) // 3)
        if work > 10 * MILLISECOND:
            yield work
            work = 0
    yield work
    top = system.cnf.variables + sum(shape.new_variables for shape in shapes)
    return system.cnf.extended(top, packed.tobytes(), []), shapes


def as_clauses(reduction: Reduction) -> Task[Reduction]:
    """Its steps end by restating the formula, so that a checker is left with clauses alone."""
    if not reduction.linear:
        return reduction
    system = reduction.system
    cnf, shapes = yield from _encoded(system, exact=False)

    def step(writer: Writer) -> None:
        for shape, names in _named(system, shapes):
            if shape.new_variables:  # or else its clauses follow by propagation
                writer.linear.replay(shape.proof, names)
        writer.linear.restate(System(cnf))

    return reduction.then(cnf, [uses_linear_rules, step])


def with_same_count(system: System) -> Task[Cnf]:
    """Clauses in which each model of the system extends to the new variables in just one way."""
    cnf, _ = yield from _encoded(system, exact=True)
    return cnf
