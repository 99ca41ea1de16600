"""What the searches for an optimum share: the best solution, and the best refutation."""

from __future__ import annotations

from bisect import bisect_left
from math import inf

from symssc._proofs.answer import Answer
from symssc._terms.objective import Cost
from symssc._terms.work import Task


class Bounds:
    """No solution has a level below `lower`, and one below `upper` is wanted."""

    def __init__(self, cost: Cost) -> None:
        self.cost = cost
        self.lower, self.upper = 0, sum(cost.weights) + 1
        self.relaxation: float | None = None  # the LP solver's bound, which nothing has confirmed
        self.paid = 0  # the same of the cores
        self.is_split = False  # into independent parts, which only the cores solve apart
        self.ladder: list[tuple[int, int]] = []  # levels, and the literals that force them
        self.solution: Answer | None = None
        self.refutation = Answer("propagation")

    @property
    def have_met(self) -> bool:
        return self.lower >= self.upper

    def level(self, model: bytes) -> int:
        terms = zip(self.cost.weights, self.cost.literals, strict=True)
        return sum([weight for weight, x in terms if model[abs(x)] == (x > 0)])

    def too_dear(self, level: int) -> list[int]:
        """The ladder's first literal that no solution below the level has, if there is one."""
        return [literal for _, literal in self.ladder[bisect_left(self.ladder, (level,)) :][:1]]

    def improve(self, solution: Answer) -> Task[bool]:
        """Whether it is the best so far."""
        assert solution.model is not None
        yield 0
        if is_better := (level := self.level(solution.model)) < self.upper:
            self.upper, self.solution = level, solution
        return is_better

    def refute(self, level: int, refutation: Answer) -> Task[None]:
        """The steps start from the formula with `cost.below(level)` as its last constraint."""
        yield 0
        if level > self.lower:
            self.lower, self.refutation = level, refutation


class Gap:
    """Between one search's own lower bound and the best solution."""

    def __init__(self, bounds: Bounds) -> None:
        self._bounds, self._last = bounds, inf

    def has_narrowed(self, lower: float) -> bool:
        """By a tenth since the last time, which counts as progress."""
        gap = self._bounds.upper - 1 - lower
        if narrowed := 10 * gap < 9 * self._last:
            self._last = gap
        return narrowed
