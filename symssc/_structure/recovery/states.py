"""Proves a constraint by states on a tree (kernel/recovery/states.hpp), and writes that as steps.

Each level of each node gets a new variable, which says that the node weighs more than the sum
below. Cutting planes tie it to the children's levels, and the node's facts follow by propagation.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

from symssc._kernel import ClauseGroup
from symssc._proofs.linear import Cut, Template
from symssc._proofs.steps import Step, Writer
from symssc._terms.linear import Linear
from symssc._terms.work import MILLISECOND, PYTHON_STEP, Task

# The kinds of tree that the kernel makes. A poor one fails early, so all are tried.
_TREES = 4
# One try is one call that cannot be paused. This pays for a counter of 400 inputs.
_BUDGET = 1000 * MILLISECOND

# Makes the step that adds the claim, from the formula's name for each local variable and its
# highest variable.
Proof = Callable[[Sequence[int], int], Step]
_Node = tuple[int, int, list[int], list[list[int]]]


def prove_by_states(group: ClauseGroup, claim: Linear) -> Task[Proof | None]:
    counted = [-literal for literal in claim.literals]
    for tree in range(_TREES):
        nodes, work = group.states(counted, claim.weights, claim.slack, tree, _BUDGET)
        yield work
        if nodes is not None:
            return _proof(nodes, claim, len(group.names) - 1)
        if work > _BUDGET:
            break
    if len(set(claim.weights)) == 1:
        return None
    # Binary merges and watchdogs add up the weights digit by digit.
    from symssc._structure.encoding.layout import arranged, supports

    digits, joins = arranged(claim, supports(group.clauses(), claim.literals), by_digits=True)
    counted = [-literal for literal in digits.literals]
    nodes, work = group.states(counted, digits.weights, digits.slack, joins, _BUDGET)
    yield work + 10 * PYTHON_STEP * group.size
    return None if nodes is None else _proof(nodes, digits, len(group.names) - 1)


def _proof(nodes: list[_Node], claim: Linear, variables: int) -> Proof:
    @cache
    def template() -> _Lemmas:
        return _Lemmas(nodes, claim, variables)

    def step_for(names: Sequence[int], top: int) -> Step:
        def step(writer: Writer) -> None:
            scratch = writer.linear.scratch(template().variables - variables, top)
            writer.linear.replay(template(), [*names, *scratch])

        return step

    return step_for


class _Levels(NamedTuple):
    """A node as its parent uses it. The lists go by level, and skip level 0, which always holds."""

    sums: list[int]
    terms: str  # its weighted inputs, spelled
    reached: list[int]  # the level's literal; 0 for a leaf's level 2, which is false
    below: list[str]  # words that add "reached, or no heavier than the sum below" to a sum
    kept: range  # the numbers of its constraints


class _Lemmas(Template):
    """Spells its lines itself, as a `Linear` for each would take most of the time."""

    def __init__(self, nodes: list[_Node], claim: Linear, variables: int) -> None:
        super().__init__()
        self.variables = variables
        self._total = sum(claim.weights)
        done = [self._leaf(w, -x, nodes[i][2]) for i, (w, x) in enumerate(claim.terms)]
        for left, right, sums, facts in nodes[len(done) :]:
            done.append(self._join(done[left], done[right], sums, facts))
        if len(nodes) == 1:
            self.implied(claim)
        else:
            root = done[-1]
            unit = f"( {self._text([-root.reached[-1]])}) *{self._total - root.sums[-1]}"
            self.derive(Cut(claim, [unit, root.below[-1]]))
        self.results = [claim]
        self._forget(done[-1].kept)

    def _forget(self, *numbers: range) -> None:
        if names := "".join([f"{self._name(n)} " for part in numbers for n in part]):
            self._write(f"z {names}0\n")

    def _leaf(self, weight: int, literal: int, sums: list[int]) -> _Levels:
        if len(sums) == 1:
            self.clause([-literal])
        at_most_once = f"x{self._text([-literal])}*{weight} + "
        terms = f"{weight} {self._text([literal])}"
        return _Levels(sums, terms, [0, literal, 0], ["", "", at_most_once], range(0))

    def _sum_to_clause(self, words: str, clause: Sequence[int]) -> None:
        terms = "".join([f"1 {self._text([x])}" for x in clause if x])
        self._write(f"a {words}/{self._total + 1} = 1 {terms}0\n")
        self._count += 1

    def _join(
        self, left: _Levels, right: _Levels, sums: list[int], facts: list[list[int]]
    ) -> _Levels:
        first, terms = self._count + 1, left.terms + right.terms
        reached, above, below = [0], [""], [""]
        for level, bound in enumerate(sums, 1):
            self.variables += 1
            self._write(f"t {self._text([self.variables])}{bound + 1} {terms}0\n")
            self._count += 2
            reached.append(self.variables)
            above.append(f"{self._name(self._count - 1)} ")
            below.append(f"{self._name(self._count)} + ")
            if level > 1:
                self._sum_to_clause(above[level] + below[level - 1], [-reached[-1], reached[-2]])
        links = self._count + 1
        # The level past the last is a fact with no literal.
        for level, clauses in enumerate([[[x] for x in each] for each in facts[1:]] + [[[]]], 1):
            if clauses:
                cases = self._cases(left, right, sums[level - 1], reached[level], above[level])
                for clause in clauses:
                    for case in cases:
                        self.clause([-reached[level], *clause, *case])
        self._forget(left.kept, right.kept, range(links, self._count + 1))
        return _Levels(sums, terms, reached, below, range(first, links))

    def _cases(
        self, left: _Levels, right: _Levels, bound: int, reached: int, above: str
    ) -> list[list[int]]:
        """Splits "heavier than `bound`" by the right child's level, from the top down.

        Once the higher levels are ruled out, a link gives the left child's level. The last case
        needs no condition.
        """
        cases: list[list[int]] = []
        last = 0
        for j in reversed(range(len(right.sums))):
            i = bisect_right(left.sums, bound - right.sums[j])
            if i > last:
                link = [-reached, left.reached[i], right.reached[j + 1]]
                self._sum_to_clause(above + left.below[i] + right.below[j + 1], link)
            elif cases:
                cases.pop()  # this case covers the one before
            cases.append([-right.reached[j]])
            if (last := i) == len(left.sums):
                break
        cases[-1] = []
        return cases
