"""One recovery for all bounds.

It sees the constraint that the level, plus a *margin* in new binary digits, is at most the sum of
the weights. Each bound is a value of those digits.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator

from symssc._optimisation.tightening import without_objective
from symssc._proofs.answer import Answer
from symssc._proofs.linear import Cut
from symssc._proofs.reduction import Reduction
from symssc._proofs.steps import Writer, uses_linear_rules
from symssc._recovery.recover import Recoveries, Recovery, recoveries
from symssc._symmetry.breaking.fixing import simplified
from symssc._terms.formula import constrained, pack
from symssc._terms.linear import Linear, System
from symssc._terms.objective import Cost
from symssc._terms.work import Task

# With so many digits, recovery takes the constraint for a sum, and never for a table or a clause.
_LEAST_DIGITS = 3


class KeptRecovery:
    def __init__(self, system: System, cost: Cost, seed: int) -> None:
        self._cost, self._top = cost, sum(cost.weights)
        first = system.cnf.variables + 1
        self._digits = range(first, first + max(self._top.bit_length(), _LEAST_DIGITS))
        margin = [(1 << place, digit) for place, digit in enumerate(self._digits)]
        self._open = Linear.at_most(
            [*zip(cost.weights, cost.literals, strict=True), *margin], self._top
        )
        self._share = 0.0
        cnf = system.cnf.extended(self._digits[-1], b"", [])
        given = System(cnf, [*system.linear, self._open])
        self._best = Recovery(Reduction.of_system(given), given, cnf.variables, [])
        self._events: Iterator[int | Recovery] | None = recoveries(given, seed, self._hear)

    def _hear(self, share: float) -> None:
        self._share = share

    def below(self, level: int, on_progress: Callable[[float], object]) -> Recoveries:
        """As `recoveries` for the system with that bound. The first to ask pays for the search."""
        handed = None
        while handed is not self._best or self._events:
            if handed is not self._best:
                handed = self._best
                if recovery := (yield from self._bounded(handed, level)):
                    yield recovery
            elif (event := next(self._events or iter(()), None)) is None:
                self._events = None
            elif isinstance(event, int):
                on_progress(self._share)
                yield event
            else:
                self._best = event

    def _bounded(self, recovery: Recovery, level: int) -> Task[Recovery | None]:
        margin = self._top - level + 1
        units = [x if margin >> place & 1 else -x for place, x in enumerate(self._digits)]
        cnf, linear = recovery.reduction.system
        opened = [c for c in linear if -self._digits[0] in c.literals]
        if len(opened) != 1:
            return None
        terms = [(w, x) for w, x in opened[0].terms if abs(x) not in self._digits]
        bound = Linear.at_least(terms, opened[0].bound - (1 << len(units)) + 1 + margin)
        system = constrained(System(cnf, [c for c in linear if c is not opened[0]]), [bound])

        def introduce(writer: Writer) -> None:
            for unit in units:
                writer.add([unit])
            known = [(1, Cut.known(self._cost.below(level)))] * (margin > 0)
            writer.linear.derive(Cut.total([*known, *_places(units, -1)]), self._open)
            writer.linear.lasting = [writer.linear.implied(Linear.of_clause([x])) for x in units]

        def conclude(writer: Writer) -> None:
            writer.linear.derive(Cut.total([(1, Cut.known(opened[0])), *_places(units, 1)]), bound)
            writer.linear.lasting = []
            writer.linear.restate(system)

        steps = [uses_linear_rules, introduce, *recovery.reduction.steps, conclude]
        bounded = recovery.reduction._replace(cnf=system.cnf, steps=steps, linear=system.linear)
        values = [literal for integer in recovery.integers for literal in integer]
        if rest := (yield from without_objective(bounded, bound, values)):
            simple = simplified(rest, gadgets=False)
            bounded = rest if isinstance(simple, Answer) else simple
        elif not recovery.reduction.steps:
            return None
        source = recovery.source.cnf
        source = source.extended(source.variables, pack([unit] for unit in units), [])
        return recovery._replace(
            reduction=bounded,
            source=recovery.source._replace(cnf=source),
            variables=self._digits[0] - 1,
        )


def _places(units: list[int], sign: int) -> list[tuple[int, Cut]]:
    """What adds each digit to a sum with that sign, at no loss."""
    cuts = (Cut.clause([x]) if x * sign > 0 else Cut.axiom(-x) for x in units)
    return [(1 << place, cut) for place, cut in enumerate(cuts)]
