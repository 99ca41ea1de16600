"""Proves a sum of XOR constraints by cutting planes (Gocht and Nordström).

With new variables for its carries, an XOR is a linear equality. In a sum of those, every variable
that cancels modulo 2 has an even weight, and halving the sum both ways leaves a clause.
"""

from __future__ import annotations

from collections.abc import Sequence

from symssc._proofs.linear import Cut
from symssc._proofs.steps import Writer
from symssc._terms.linear import Linear
from symssc._xor.elimination import Equation, xor_clauses


class XorSums:
    def __init__(self, variables: int, writer: Writer) -> None:
        self._given, self._variables, self._writer = variables, variables, writer
        self._equalities: dict[tuple[frozenset[int], bool], tuple[Linear, Linear]] = {}
        self._scaffolding: list[Linear] = []

    def new_variable(self) -> int:
        self._variables += 1
        return self._variables

    def add_sum(self, equations: Sequence[Equation]) -> None:
        """Add a chain of clauses that propagates the sum. Those of each equation are implied."""
        writer, links = self._writer, list(equations)
        left: set[int] = set()
        for variables, _ in equations:
            left.symmetric_difference_update(variables)
        odd = sum(odd for _, odd in equations) % 2 == 1
        rest = sorted(left)
        while len(rest) > 3:
            link = [self.new_variable(), *rest[:2]]
            for clause in xor_clauses(link, False):
                writer.add(clause)
            links.append((link, False))
            rest = [*rest[2:], link[0]]
        ups, downs = zip(*map(self._equality, links), strict=True)
        up = Cut.total((1, Cut.known(half)) for half in ups)
        # Results that are known beforehand are not computed again: the sums are long.
        down = Cut(up.constraint.opposite(), [downs[0]])
        down.words.extend(word for half in downs[1:] for word in (half, "+"))
        sums = [self._keep(writer.linear.derive(total)) for total in (up, down)]
        for clause in xor_clauses(rest, odd):
            cut = Cut(Linear.of_clause(clause), [])
            for total in sums:
                cut.words.extend([total, *(word for x in clause for word in (x, "+")), "/2"])
            cut.words.append("+")
            writer.linear.derive(cut)

    def forget_scaffolding(self) -> None:
        """One without a new variable may be the formula's own too, and a clause may be a result."""
        own = (c for c in self._scaffolding if c.literals and abs(c.literals[-1]) > self._given)
        self._writer.linear.forget(c for c in own if not c.is_clause)

    def _keep(self, constraint: Linear) -> Linear:
        self._scaffolding.append(constraint)
        return constraint

    def _equality(self, equation: Equation) -> tuple[Linear, Linear]:
        variables, odd = equation
        key = frozenset(variables), odd
        if key not in self._equalities:
            terms = ones = [(1, variable) for variable in variables]
            for count in range(2 + odd, len(variables) + 1, 2):
                carry = self.new_variable()
                self._scaffolding += self._writer.linear.define(carry, Linear.at_least(ones, count))
                terms = [*terms, (-2, carry)]
            halves = Linear.at_least(terms, odd), Linear.at_most(terms, odd)
            self._equalities[key] = halves
            for half in halves:
                self._by_cases(half, variables)
        return self._equalities[key]

    def _by_cases(self, constraint: Linear, variables: list[int]) -> None:
        """The variables' values must propagate a conflict, or the constraint."""
        writer, holds = self._writer, self.new_variable()
        both = writer.linear.define(holds, constraint)
        self._scaffolding += both
        writer.add_by_cases([holds], variables)
        cut = Cut.total([(1, Cut.known(both[0])), (max(1, constraint.bound), Cut.clause([holds]))])
        self._keep(writer.linear.derive(cut, constraint))
