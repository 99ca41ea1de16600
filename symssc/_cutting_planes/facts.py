"""Constraints that follow from the formula. Only those that a refutation uses are written."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from symssc._proofs.linear import Cut
from symssc._proofs.steps import Step, uses_linear_rules
from symssc._terms.linear import Linear

# Fractions this close to each other are taken for equal.
EPSILON = 1e-6


class Fact:
    """`cut` names the constraint in a certificate, once the premises and the step are written."""

    __slots__ = ("constraint", "cut", "premises", "step")

    def __init__(self, cut: Cut, step: Step | None = None, premises: Sequence[Fact] = ()) -> None:
        self.constraint, self.cut, self.step, self.premises = cut.constraint, cut, step, premises

    @classmethod
    def derived(cls, cut: Cut, premises: Sequence[Fact]) -> Fact:
        return cls(Cut.known(cut.constraint), lambda writer: writer.linear.derive(cut), premises)

    @classmethod
    def total(cls, multiples: Sequence[tuple[int, Fact]], divisor: int = 1) -> Fact:
        cut = Cut.total((factor, fact.cut) for factor, fact in multiples)
        premises = [fact for _, fact in multiples]
        return cls.derived(cut.divided(divisor) if divisor > 1 else cut, premises)

    @property
    def is_contradiction(self) -> bool:
        return self.constraint.slack < 0


def size_of(facts: Iterable[Fact]) -> int:
    return sum([len(fact.constraint.literals) + 2 for fact in facts])


def surplus(constraint: Linear, point: Sequence[float]) -> float:
    """How far a fractional point exceeds the bound, in units of the largest weight."""
    unit = max([1, constraint.bound >> 40, *constraint.weights])
    terms = [w / unit * (point[x] if x > 0 else 1 - point[-x]) for w, x in constraint.terms]
    return sum(terms) - constraint.bound / unit


def refutation(contradiction: Fact) -> list[Step]:
    assert contradiction.is_contradiction
    return [uses_linear_rules, *steps_to([contradiction])]


def steps_to(facts: Iterable[Fact]) -> list[Step]:
    steps: list[Step] = []
    seen: set[Fact] = set()
    path: list[tuple[Step | None, Iterator[Fact]]] = [(None, iter(facts))]
    while path:
        step, premises = path[-1]
        if premise := next((p for p in premises if p not in seen), None):
            seen.add(premise)
            path.append((premise.step, iter(premise.premises)))
            continue
        path.pop()
        if step:
            steps.append(step)
    return steps
