"""Tseitin copies: XOR constraints that sum to 0 = 1, refuted by symmetry (Urquhart).

They are restated over new variables as Tseitin's formula of a graph. No other clause holds those
variables, so flipping a cycle of the graph is a symmetry of the whole formula.
"""

from __future__ import annotations

from typing import NamedTuple

from symssc._kernel import Cnf
from symssc._proofs.definitions import Definitions
from symssc._proofs.steps import Step, Writer, derived
from symssc._terms.formula import pack
from symssc._terms.work import Task
from symssc._xor.elimination import Equation, contradiction, xor_clauses

# An XOR constraint of k variables takes 2^(k-1) clauses, so exactly-ones are cut to this length.
_PIECE = 5


class Tseitin(NamedTuple):
    cnf: Cnf
    steps: list[Step]  # they derive its clauses


def find_tseitin(cnf: Cnf, xors: list[Equation]) -> Task[Tseitin | None]:
    """Requires a formula without unit clauses: a copy of a fixed variable could not be flipped."""
    exactly_ones = cnf.exactly_ones()
    chosen = yield from contradiction([*xors, *map(_odd, exactly_ones)])
    if not chosen:
        return None
    graph = _Graph(cnf.variables)
    for index in chosen:
        if index < len(xors):
            graph.add(*xors[index])
        else:
            graph.add_exactly_one(exactly_ones[index - len(xors)])
    steps = [derived(*graph.clauses, *graph.constraints), graph.forget_definitions]
    return Tseitin(Cnf(graph.variables, pack(graph.constraints)), steps)


def _odd(literals: list[int]) -> Equation:
    """An odd number of the literals is true."""
    return list(map(abs, literals)), sum(literal < 0 for literal in literals) % 2 == 0


class _Graph(Definitions):
    """A vertex is a constraint. An edge is a copy of a variable, shared by two of its uses."""

    def __init__(self, variables: int) -> None:
        super().__init__(variables)
        self.constraints: list[list[int]] = []
        self._loose_edges: dict[int, int] = {}

    def add(self, variables: list[int], odd: bool) -> None:
        self.constraints += xor_clauses(list(map(self._edge, variables)), odd)

    def add_exactly_one(self, literals: list[int]) -> None:
        while len(literals) > _PIECE:
            first = literals[: _PIECE - 1]
            any_of_them = self.any_of(*first)
            self.add(*_odd([-any_of_them, *first]))
            literals = [any_of_them, *literals[_PIECE - 1 :]]
        self.add(*_odd(literals))

    def forget_definitions(self, writer: Writer) -> None:
        for clause in self.clauses:
            writer.delete(clause)

    def _edge(self, variable: int) -> int:
        if variable in self._loose_edges:
            return self._loose_edges.pop(variable)
        return self._loose_edges.setdefault(variable, self.any_of(variable))
