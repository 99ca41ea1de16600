"""Carries an answer about a reduced formula back to the input."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from symssc._kernel import Cnf
from symssc._proofs.answer import Answer, Attempt
from symssc._proofs.steps import Step
from symssc._terms.formula import with_literals
from symssc._terms.linear import Linear, System

# These engines are named for an answer even where symmetry has shaped their formula.
_OWN_CREDIT = ("orbits", "local-search", "counting", "branch-and-bound", "backtracking")


class Reduction(NamedTuple):
    """A formula that has a model if the input has, and how to get from it to the input."""

    cnf: Cnf
    steps: Sequence[Step]  # they derive its clauses
    rest: bytes  # values for the variables that it has lost
    engine: str | None = None  # takes the credit, if symmetry has shaped the formula
    linear: Sequence[Linear] = ()  # its constraints beside the clauses

    @classmethod
    def of(cls, cnf: Cnf, engine: str | None = None) -> Reduction:
        return cls(cnf, [], bytes(cnf.variables + 1), engine)

    @classmethod
    def of_system(cls, system: System) -> Reduction:
        return cls.of(system.cnf)._replace(linear=system.linear)

    @property
    def system(self) -> System:
        return System(self.cnf, self.linear)

    def then(
        self,
        cnf: Cnf,
        steps: Sequence[Step],
        literals: Sequence[int] = (),
        engine: str | None = None,
        linear: Sequence[Linear] = (),
    ) -> Reduction:
        """`literals` were set on the way. Variables that vanished unset may have any value."""
        rest = with_literals(self.rest, literals)
        return Reduction(cnf, [*self.steps, *steps], rest, engine or self.engine, linear)

    def lift(self, answer: Answer) -> Answer:
        if self.engine and answer.engine not in _OWN_CREDIT:
            answer = answer._replace(engine=self.engine)
        if answer.model is None:
            return answer._replace(steps=[*self.steps, *answer.steps])
        rest = self.rest.ljust(self.cnf.variables + 1, b"\0")
        model = bytearray(self.cnf.overlay(answer.model, rest))
        for constraint in self.linear:
            for variable in map(abs, constraint.literals):
                model[variable] = answer.model[variable]
        return answer._replace(model=bytes(model[: len(self.rest)]))

    def lifting(self, attempt: Attempt) -> Attempt:
        answer = yield from attempt
        return answer and self.lift(answer)
