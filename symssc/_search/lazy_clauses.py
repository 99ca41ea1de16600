"""Lazy clause generation (Ohrimenko, Stuckey and Codish): CaDiCaL, with linear constraints that
are propagated and not encoded. Each gives a clause only when a conflict needs its reason.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import partial
from typing import IO

from symssc._backends.run import Run
from symssc._files.output import chunks_of, scratch_file
from symssc._kernel import Cadical, Sums
from symssc._proofs.answer import Answer, Attempt, Trusted
from symssc._proofs.steps import Writer
from symssc._search.resolution import effort
from symssc._terms.errors import InternalError
from symssc._terms.formula import pack
from symssc._terms.linear import Linear, System
from symssc._terms.work import MILLISECOND, PYTHON_STEP, Task

ENGINE = "lazy-clauses"
# The propagator counts in 64 bits.
_HEAVIEST = 2**61
# Its clauses wait for the checker until a refutation, or until they have so many literals.
_MOST_UNCHECKED = 1 << 20
# A conflict costs a microsecond or a millisecond, so the slices go by their work.
_FIRST_SLICE, _SLICE_WORK = 4, 40 * MILLISECOND
_LOADING_WORK = 60  # for a literal


def can_propagate(constraints: Iterable[Linear]) -> bool:
    return all(each.bound <= sum(each.weights) < _HEAVIEST for each in constraints)


class Propagated:
    """The linear constraints of a solver. The checker sees each clause that they give it."""

    def __init__(self, solver: Cadical, sums: Sums, *, check: bool) -> None:
        self._solver, self._sums, self._check = solver, sums, check
        self.constraints: list[Linear] = []

    def add(self, constraint: Linear) -> None:
        if constraint.bound > 0:
            self._sums.add(self._solver, constraint.weights, constraint.literals, constraint.slack)
            self.constraints.append(constraint)

    def solve(self, assumed: Sequence[int], conflicts: int, is_stoppable: bool) -> bool | None:
        verdict = self._solver.solve(assumed, conflicts, is_stoppable)
        if self.constraints and verdict is False:
            self._solver.core(assumed)  # only this asks for the last reasons
        if self._sums.told_size > _MOST_UNCHECKED * (verdict is not False):
            from symssc._checker.cubes import follow_from

            told = self._sums.take_told().items()
            if self._check and not all(follow_from(self.constraints[n], cs) for n, cs in told):
                raise InternalError("a clause from a linear constraint does not follow")
        return verdict


class LazySolver:
    def __init__(self, system: System, run: Run) -> None:
        options, self._cnf, self.sums = run.options, system.cnf, Sums()
        self.cadical = Cadical(system.cnf, seed=options.seed, proof=options.proof, many_calls=True)
        self.linear = Propagated(self.cadical, self.sums, check=options.check)
        for constraint in system.linear:
            self.linear.add(constraint)
        self._lemmas = options.proof and run.resources.enter_context(scratch_file())
        self._slice, self.work = _FIRST_SLICE, 0
        self._loading = _LOADING_WORK * system.size

    def solve(self, assumed: Sequence[int]) -> Task[bool | None]:
        """For one slice."""
        verdict = self.linear.solve(assumed, self._slice, False)
        if self._lemmas:
            self._lemmas.write(self.cadical.new_proof())
        before, self.work = self.work, effort(self.cadical) + self.sums.work
        if verdict is None:
            fitting = self._slice * _SLICE_WORK // (self.work - before + 1)
            self._slice = max(_FIRST_SLICE, min(fitting, 4 * self._slice))
        loading, self._loading = self._loading, 0
        yield self.work - before + loading + PYTHON_STEP * 100 + 10 * self._cnf.variables
        return verdict

    def refutation(self, units: Sequence[int] = ()) -> Answer:
        """Of the system with these. The checker's propagation gives the constraints' clauses."""
        top = max([self._cnf.variables, *units])
        cnf = self._cnf.extended(top, pack([x] for x in units), [])
        trusted = Trusted("CaDiCaL's search", cnf, None, linear=[*self.linear.constraints])
        if self._lemmas:
            self._lemmas.flush()
            trusted = trusted._replace(lemmas=partial(_write, self._lemmas, self._lemmas.tell()))
        return Answer(ENGINE, conflicts=self.cadical.count("conflicts"), trusted=trusted)


def _write(lemmas: IO[bytes], size: int, writer: Writer) -> None:
    """The search may have gone on since."""
    writer.lemmas(chunks_of(lemmas, size))


def lazy_clauses(system: System, run: Run) -> Attempt:
    if not can_propagate(system.linear):
        return None
    solver = LazySolver(system, run)
    while (has_model := (yield from solver.solve([]))) is None:
        run.progress(ENGINE, conflicts=solver.cadical.count("conflicts"))
    if not has_model:
        return solver.refutation()
    model = solver.cadical.model(system.cnf.variables)
    return Answer(ENGINE, model, conflicts=solver.cadical.count("conflicts"))
