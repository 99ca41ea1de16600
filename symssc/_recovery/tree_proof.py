"""Proves a constraint by states on a tree (kernel/recovery/states.hpp), and writes that as steps.

Each level of each node gets a new variable, which says that the node weighs more than the sum
below. Cutting planes tie it to the children's levels, and the node's facts follow by propagation.
A node with many more inputs than levels hands its parent the levels in their place, so that the
proof of a long counter does not grow with the square of its length.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from symssc._kernel import EncodingBlock
from symssc._proofs.linear import Cut, Template
from symssc._proofs.steps import Step, Writer
from symssc._terms.linear import Linear
from symssc._terms.work import MILLISECOND, PYTHON_STEP, Task

# The kinds of tree that the kernel makes. A poor one fails early, so all are tried.
_TREES = 4
# One try is one call that cannot be paused. This pays for a counter of 400 inputs.
_BUDGET = 1000 * MILLISECOND
# Trading a node's terms for its levels takes about as much text as this many terms more would.
_SPARE_TERMS = 12

# Makes the step that adds the claim, from the formula's name for each local variable and its
# highest variable.
Proof = Callable[[Sequence[int], int], Step]
_Node = tuple[int, int, list[int], list[list[int]]]


def prove_by_states(block: EncodingBlock, claim: Linear) -> Task[Proof | None]:
    counted = [-literal for literal in claim.literals]
    for tree in range(_TREES):
        nodes, work = block.states(counted, claim.weights, claim.slack, tree, _BUDGET)
        yield work
        if nodes is not None:
            return _proof(nodes, claim, len(block.names) - 1)
        if work > _BUDGET:
            break
    if len(set(claim.weights)) == 1:
        return None
    # Binary merges and watchdogs add up the weights digit by digit.
    from symssc._recovery.layout import arranged, supports

    digits, joins = arranged(claim, supports(block.clauses(), claim.literals), by_digits=True)
    counted = [-literal for literal in digits.literals]
    nodes, work = block.states(counted, digits.weights, digits.slack, joins, _BUDGET)
    yield work + 10 * PYTHON_STEP * block.size
    return None if nodes is None else _proof(nodes, digits, len(block.names) - 1)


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
    base: int
    terms: list[tuple[int, int]]  # with the base, these weigh no less than its inputs
    reached: list[int]  # the level's literal; 0 for a leaf's level 2, which is false
    below: list[str]  # words that add "reached, or no heavier than the sum below" to a sum
    kept: Sequence[int]  # the numbers of its constraints


class _Lemmas(Template):
    """Spells its lines itself, as a `Linear` for each would take most of the time."""

    def __init__(self, nodes: list[_Node], claim: Linear, variables: int) -> None:
        super().__init__()
        self.variables = variables
        self._total = sum(claim.weights)
        self._trades: list[int] = []  # constraints: a node's levels weigh no less than its terms
        done = [self._leaf(w, -x, nodes[i][2]) for i, (w, x) in enumerate(claim.terms)]
        for left, right, sums, facts in nodes[len(done) :]:
            done.append(self._join(self._short(done[left]), self._short(done[right]), sums, facts))
        if len(nodes) == 1:
            self.implied(claim)
        else:
            root = done[-1]
            unit = f"( {self._text([-root.reached[-1]])}) *{self._total - root.sums[-1]}"
            trades = [f"{self._name(number)} +" for number in self._trades]
            self.derive(Cut(claim, [unit, root.below[-1], *trades]))
        self.results = [claim]
        self._forget(done[-1].kept, self._trades)

    def _forget(self, *numbers: Sequence[int]) -> None:
        if names := "".join([f"{self._name(n)} " for part in numbers for n in part]):
            self._write(f"z {names}0\n")

    def _leaf(self, weight: int, literal: int, sums: list[int]) -> _Levels:
        if len(sums) == 1:
            self.clause([-literal])
        at_most_once = f"x{self._text([-literal])}*{weight} + "
        return _Levels(
            sums, 0, [(weight, literal)], [0, literal, 0], ["", "", at_most_once], range(0)
        )

    def _terms(self, terms: Iterable[tuple[int, int]]) -> str:
        return "".join([f"{weight} {self._text([x])}" for weight, x in terms])

    def _add(self, line: str, count: int = 1) -> None:
        self._write(f"{line}0\n")
        self._count += count

    def _define(self, terms: str, bound: int) -> tuple[int, str, str]:
        """The new variable, and the names of what it implies and of what its negation does."""
        self.variables += 1
        self._add(f"t {self._text([self.variables])}{bound} {terms}", 2)
        return self.variables, self._name(self._count - 1), self._name(self._count)

    def _sum_to_clause(self, words: str, clause: Sequence[int]) -> None:
        self._add(f"a {words}/{self._total + 1} = 1 {self._terms((1, x) for x in clause if x)}")

    def _short(self, node: _Levels) -> _Levels:
        """With its levels as its terms, each weighing the rise in the sum, if that saves enough."""
        if len(node.terms) < len(node.sums) + _SPARE_TERMS:
            return node
        rises = [high - low for low, high in pairwise(node.sums)]
        levels = list(zip(rises, node.reached[1:], strict=False))
        self._trade(node, levels)
        unreached, below = self._terms((rise, -x) for rise, x in levels), [""]
        for low, reached in zip(node.sums, node.reached[1:], strict=True):
            room = node.sums[-1] - low
            self._add(f"k {room} {self._terms([(room, reached)] if room else [])}{unreached}")
            below.append(f"{self._name(self._count)} + ")
        kept = [*node.kept, *range(self._count + 1 - len(node.sums), self._count + 1)]
        return node._replace(base=node.sums[0], terms=levels, below=below, kept=kept)

    def _trade(self, node: _Levels, levels: list[tuple[int, int]]) -> None:
        """If the terms weighed more than the levels, each level would give the next, up to the
        last, which is false."""
        first, bound = self._count + 1, node.base + sum(w for w, _ in node.terms) - node.sums[0]
        difference = self._terms([*levels, *[(w, -x) for w, x in node.terms]])
        holds, if_so, if_not = self._define(difference, bound)
        axioms = [f"x{self._text([x])}*{rise} + " for rise, x in levels]
        for level, reached in enumerate(node.reached[1:]):
            words = "".join([f"{if_not} ", node.below[level + 1], *axioms[level:]])
            self._sum_to_clause(words, [holds, reached, *[-x for _, x in levels[:level]]])
        self._add(f"a ( {self._text([holds])}) *{bound + 1} {if_so} + = {bound} {difference}")
        self._trades.append(self._count)
        self._forget(range(first, self._count))

    def _join(
        self, left: _Levels, right: _Levels, sums: list[int], facts: list[list[int]]
    ) -> _Levels:
        first, base, terms = self._count + 1, left.base + right.base, left.terms + right.terms
        spelled, reached, above, below = self._terms(terms), [0], [""], [""]
        for level, bound in enumerate(sums, 1):
            variable, if_so, if_not = self._define(spelled, bound + 1 - base)
            reached.append(variable)
            above.append(f"{if_so} ")
            below.append(f"{if_not} + ")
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
        return _Levels(sums, base, terms, reached, below, range(first, links))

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
