"""The paper's notation, for `--trace`."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from symssc._backends.run import Run
from symssc._proofs.stable_set import Cluster
from symssc._terms.formula import clauses_of

# Longer sets and points are abridged, since each step prints them again.
_LISTED = 12
_BITS = 64


def literal_text(literal: int) -> str:
    return f"¬x{-literal}" if literal < 0 else f"x{literal}"


def set_text(names: Sequence[str]) -> str:
    if len(names) > _LISTED:
        return f"{{{names[0]}, ..., {names[-1]}}} ({len(names)})"
    return f"{{{', '.join(names)}}}" if names else "∅"


class Notation:
    """Clauses are C1, C2, ... in the order of the input, and resolvents go on from there."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self._numbers: dict[frozenset[int], int] = {}
        self._count = 0
        for clause in clauses_of(run.formula._cnf):
            self._count += 1
            self._numbers.setdefault(frozenset(clause), self._count)

    def say(self, *lines: str) -> None:
        for line in lines:
            self._run.notify("trace", line)

    def literals(self, literals: Iterable[int]) -> list[str]:
        return list(map(literal_text, self._run.numbering.outer(sorted(literals, key=abs))))

    def variable(self, literal: int) -> str:
        return self.literals([abs(literal)])[0]

    def clause_name(self, clause: Iterable[int]) -> str:
        key = frozenset(clause)
        if key not in self._numbers:
            self._count += 1
            self._numbers[key] = self._count
        return f"C{self._numbers[key]}"

    def disjunction(self, clause: Iterable[int]) -> str:
        return " ∨ ".join(self.literals(clause)) or "the empty clause"

    def clause(self, clause: Sequence[int] | frozenset[int]) -> str:
        return f"{self.clause_name(clause)} = {self.disjunction(clause)}"

    def cube(self, cube: Iterable[int]) -> str:
        return " ".join(self.literals(cube)) or "the whole space"

    def point(self, point: bytes) -> str:
        if len(point) - 1 <= _BITS and len(point) - 1 == self._run.numbering.top:
            return "".join(map(str, point[1:]))
        return "true: " + set_text(self.literals(v for v, value in enumerate(point) if value))


class PointTrace(Notation):
    """The turns of Gen_SSP."""

    _shown = 1  # the clusters up to this number have been spelled out

    def initialise(self, first: Cluster) -> None:
        self.say("initialize:", f"  p1 = {self.point(first.point)}", "  Body = ∅, Boundary = {p1}")

    def turn(self, cluster: Cluster, body: Sequence[Cluster], boundary: Sequence[Cluster]) -> None:
        name = f"p{cluster.number}"
        self.say(
            f"compute Nbhd({name}, {self.clause_name(cluster.transport)}):",
            f"  g({name}) = {self.clause(cluster.transport)}",
        )
        for variable, target, witness in cluster.neighbours:
            relation = "is symmetric to" if witness else "="
            line = f"  Nbhd({name}, {self.variable(variable)}) {relation} p{target}"
            if target > self._shown:
                self._shown = target
                self.say(f"{line} = {self.point(boundary[target - len(body) - 1].point)}")
            else:
                self.say(f"{line} ∈ Total")
        if skipped := len(cluster.transport) - len(cluster.neighbours):
            self.say(f"  symmetries that fix {name} take {skipped} more to these")
        names = [set_text([f"p{cluster.number}" for cluster in part]) for part in (body, boundary)]
        self.say(f"  Body = {names[0]}, Boundary = {names[1]}")
