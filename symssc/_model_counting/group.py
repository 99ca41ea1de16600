"""The group under which models are told apart: the formula's whole one, or the user's choice."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from math import prod

from symssc._kernel import (
    Canonicity,
    Cnf,
    Factors,
    Group,
    Labelling,
    strong_generators,
    verified_group,
)
from symssc._model_counting.orbits import as_group, labelled
from symssc._model_counting.problem import Problem
from symssc._proofs.reduction import Reduction
from symssc._symmetry.meanings import structure_of
from symssc._symmetry.structure import Structure, factors_of, with_rows
from symssc._terms.errors import SymsscError
from symssc._terms.naming import GroupStructure
from symssc._terms.systems import joined
from symssc._terms.work import MILLISECOND

# For a chain of stabilisers, where other methods can do without one, and where they cannot.
_CHAIN_WORK, _LONGEST_CHAIN_WORK = 300 * MILLISECOND, 100_000 * MILLISECOND

# Permutations of the inner variables, "factors", or None for the whole group.
Choice = Sequence[dict[int, int]] | str | None


class ModelGroup:
    """`start` has the formula's models on the shown variables, and the group as symmetries."""

    def __init__(self, problem: Problem, start: Reduction, choice: Choice) -> None:
        self.problem, self.start = problem, start
        self.is_derived = True  # whether the steps lead to all of `start`
        self.constraints = problem.constraints(start.system)
        self.shown = self.constraints.shown()
        self.labelling: Labelling | None = None  # if the group is the formula's whole one
        self.is_exact = True
        if choice is None or isinstance(choice, str):
            self.labelling = labelling = labelled(self.constraints)
            self.is_exact = labelling.complete
            self._take(as_group(labelling, start.cnf.variables).generators())
            stars = [each for star in self._factors.stars() for each in star]
            if choice and (self._factors.others() if stars else len(self._group)):
                self.labelling = None
                self._take(stars)
        else:
            from symssc._model_counting.chosen import closed_under

            system, generators = closed_under(problem, start.system, choice)
            self.is_derived = system.cnf is start.cnf
            self.start = start._replace(cnf=system.cnf, linear=system.linear)
            self._take(generators)

    def _take(self, generators: list[bytes]) -> None:
        self._group: Group = verified_group(Cnf(self.start.cnf.variables, b""), generators)
        self._factors: Factors = factors_of(self._group)

    @cached_property
    def _tested(self) -> tuple[Structure, int, int] | None:
        """What the canonicity test needs, how many symmetries it counts, and how many of those
        move nothing that is shown."""
        moved = sorted({abs(x) for orbit in self._group.orbits() for x in orbit})
        shown = set(self.shown)
        own = Structure(
            [v for v in moved if v in shown], [v for v in moved if v not in shown], [], []
        )
        if not own.order:
            return Structure([], [], [], []), 1, 1
        structure = with_rows(joined(self.start.system), self._group, self._factors, self.shown)
        if structure and (counts := _counts(structure)):
            return structure, *counts
        budget = _CHAIN_WORK if self.labelling else _LONGEST_CHAIN_WORK
        structure = structure or own
        if generators := strong_generators(self._group, structure.order, budget)[0]:
            structure = structure._replace(stars=[], others=generators)
            if counts := _counts(structure):
                return structure, *counts
        return None

    @property
    def is_testable(self) -> bool:
        return self.is_exact and self._tested is not None

    @property
    def tested(self) -> tuple[Structure, int, int]:
        if not self.is_exact or self._tested is None:
            raise SymsscError("the group is too large for a complete canonicity test")
        return self._tested

    @cached_property
    def order(self) -> int | None:
        """As it acts on the shown variables."""
        if self.labelling and self.is_exact and not self.problem.hidden:
            return prod(self.labelling.orbit_sizes)
        return self.tested[1] // self.tested[2] if self.is_testable else None

    @cached_property
    def named(self) -> GroupStructure | None:
        outer = self.problem.formula._numbering.outer
        if self.order is None:
            return None
        return structure_of(self._group, self._factors, self.shown, self.order, outer)


def _counts(structure: Structure) -> tuple[int, int] | None:
    test = Canonicity(structure.order, structure.table, structure.sizes, [0] * len(structure.table))
    if not test.is_whole:
        return None
    everything, idle = test.sizes()
    return prod(everything), prod(idle)
