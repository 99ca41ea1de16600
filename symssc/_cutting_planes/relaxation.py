"""The linear relaxation, with the cardinality constraints that clauses state (Biere et al.).

Its rows are gathered as fractional points come close to violating them.
"""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Iterator

from symssc._cutting_planes.cardinality import few_false
from symssc._cutting_planes.facts import EPSILON, Fact, size_of
from symssc._kernel import Cnf, Propagator, Relaxation, subset_constraints
from symssc._proofs.linear import Cut
from symssc._proofs.steps import negated
from symssc._terms.formula import pack
from symssc._terms.linear import Linear, System
from symssc._terms.switches import is_on
from symssc._terms.work import MILLISECOND, PYTHON_STEP, Task

# A row this close to its bound is likely to matter once the point has moved.
_NEARLY = 0.3
# Work between two yields, and what the search for subsets may waste.
_SLICE = 4 * MILLISECOND
# The proof of a constraint from its subsets recurses as deep as its clauses are long.
_WIDEST = 200
# At-most-one constraints join the search for cliques while they hold this many pairs in all.
_MAX_PAIRS = 500_000
# Circuits have a few crowded clauses by chance. Those of a count hold this share of the columns.
_CROWDED_SHARE = 0.02


def stated(system: System) -> Task[tuple[Cnf, list[Fact]]]:
    """Clauses that propagate no more than the system does, and its cardinalities and sums."""
    facts = [Fact(Cut.known(constraint)) for constraint in system.linear if constraint.bound > 0]
    sets, widths, work = subset_constraints(system.cnf, _SLICE)
    found = zip(sets, widths, strict=True) if sets and is_on("subset constraints") else []
    facts += (few_false(literals, width - 1) for literals, width in found if width <= _WIDEST)
    yield work + 2 * PYTHON_STEP * size_of(facts)
    cliques = sorted(filter(None, map(_exclusive, system.linear)), key=len)
    pairs = sum(len(clique) ** 2 // 2 for clique in cliques)
    while pairs > _MAX_PAIRS:
        pairs -= len(cliques.pop()) ** 2 // 2
    yield 10 * pairs
    cnf, implied = system.cnf, pack(implications(system.linear))
    return cnf.extended(cnf.variables, implied, cliques) if cliques or implied else cnf, facts


def implications(linear: Iterable[Linear]) -> Iterator[list[int]]:
    """Binary clauses with each heaviest literal, which are far stronger than a big-M constraint."""
    for constraint in linear:
        slack, (heaviest, first) = constraint.slack, max(constraint.terms, default=(0, 0))
        if heaviest > 1:
            yield from (
                [first, x] for w, x in constraint.terms if x != first and w + heaviest > slack
            )


def _exclusive(constraint: Linear) -> list[int]:
    """Literals of which the constraint allows at most one."""
    slack = constraint.slack
    heavy = [-literal for weight, literal in constraint.terms if 2 * weight > slack]
    return heavy if len(heavy) > 1 else []


class Rows:
    def __init__(
        self, cnf: Cnf, facts: list[Fact], probing: int, wanted: Iterable[int] = ()
    ) -> None:
        """Requires a formula in which unit propagation finds no conflict.

        `wanted` are literals that an objective rewards, so that their cliques matter too.
        """
        needs = [(literal, 0.5) for literal in wanted]
        for weights, literals, bound in (fact.constraint for fact in facts):
            share = bound / sum(weights)
            needs += [(literal, share) for literal in literals]
        self.relaxation = Relaxation(cnf, needs, probing)
        state = Propagator(cnf)
        self._probed = state if self.relaxation.probing_helped else None
        self.centre = array("d", self.relaxation.centre())
        self.given = facts
        self.facts: list[Fact] = []
        self._known: set[Linear] = set()
        self.add(facts)
        if units := state.trail():
            counted = {abs(literal) for literal, _ in needs}
            self.add(Fact(Cut.clause([unit])) for unit in units if abs(unit) in counted)

    def add(self, facts: Iterable[Fact]) -> None:
        for fact in facts:
            if fact.constraint not in self._known:
                self._known.add(fact.constraint)
                self.facts.append(fact)

    def _add_found(self, clauses: list[list[int]], cliques: list[list[int]]) -> int:
        """Returns the work."""
        self.add(few_false(clause, len(clause) - 1) for clause in clauses)
        self.add(few_false(negated(clique), 1, self._probed) for clique in cliques)
        size = sum(map(len, clauses)) * 3 + sum(map(len, cliques))
        return self.relaxation.take_work() + PYTHON_STEP * (size + 20 * len(clauses + cliques))

    def add_exactly_ones(self) -> Task[None]:
        found = self.relaxation.exactly_ones()
        yield self._add_found(found, found)

    def add_tight(self, point: array[float]) -> Task[None]:
        yield self._add_found(self.relaxation.clauses(point.tobytes(), 1 + _NEARLY), [])
        yield from self.add_cliques(point, 1 - _NEARLY)

    def add_cliques(self, point: array[float], least: float) -> Task[None]:
        packed, start = point.tobytes(), 0
        while True:
            cliques, start = self.relaxation.cliques(packed, least, start, _SLICE)
            yield self._add_found([], cliques) + len(point)
            if not start:
                return

    def are_crowded(self) -> Task[bool]:
        """Whether enough clauses get no more than they need when each clique is shared evenly."""
        cliques: dict[int, list[tuple[int, ...]]] = {}
        for _, literals, bound in (fact.constraint for fact in self.facts):
            for literal in literals if bound == len(literals) - 1 else ():
                cliques.setdefault(-literal, []).append(literals)
        crowded = 0
        for _, literals, bound in (fact.constraint for fact in self.facts):
            if bound == 1 and len(literals) > 2:
                own = tuple(negated(literals))
                sizes = ([len(c) for c in cliques.get(x, ()) if c != own] for x in literals)
                if sum([1 / max(size, default=1) for size in sizes]) < 1 + EPSILON:
                    crowded += len(literals)
        yield 4 * PYTHON_STEP * size_of(self.facts)
        return crowded > _CROWDED_SHARE * self.relaxation.columns
