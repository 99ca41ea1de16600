"""New variables, and the clauses that introduce them in a certificate."""

from __future__ import annotations

from symssc._proofs.steps import negated


class Definitions:
    def __init__(self, variables: int) -> None:
        self.variables = variables
        self.clauses: list[list[int]] = []

    def any_of(self, *literals: int) -> int:
        self.variables += 1
        self.clauses += ([self.variables, -literal] for literal in literals)
        self.clauses.append([-self.variables, *literals])
        return self.variables

    def all_of(self, *literals: int) -> int:
        return -self.any_of(*negated(literals))
