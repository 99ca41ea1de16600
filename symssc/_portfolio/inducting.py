"""Runs an induction, whose questions about smaller sizes go to a portfolio of their own."""

from __future__ import annotations

from functools import partial
from itertools import islice
from typing import TYPE_CHECKING

from symssc._backends.run import Run
from symssc._portfolio.auto import auto
from symssc._portfolio.facts import Facts, Stage
from symssc._portfolio.table import SMALLER, Table, symmetric_sum
from symssc._proofs.answer import Answer
from symssc._proofs.reduction import Reduction
from symssc._terms.linear import Linear
from symssc._terms.work import PYTHON_STEP, Task

if TYPE_CHECKING:
    from symssc._symmetry.induction import Induction


# Each gives a question three times as long as the last.
_ROUNDS_FOR_A_LIST = 3


class Inductions:
    """Those of one run. Under an objective, each serves all bounds."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self._known: dict[tuple[object, ...], Induction | None] = {}

    def of(self, facts: Facts) -> Task[tuple[Induction, Linear] | None]:
        from symssc._symmetry.induction import Induction, long_sums
        from symssc._symmetry.sizes import sizes_of

        structure = yield from facts.structure()
        for total, rest in long_sums(facts.system, structure) if structure else ():
            if (key := (*total[:2], rest.cnf.packed(), *rest.linear)) not in self._known:
                assert structure is not None
                # Its refutations are checked as subproofs, where they are used.
                table = Table(SMALLER, lambda answer, run: answer)
                sizes = yield from sizes_of(rest, total, structure)
                self._known[key] = (
                    Induction(sizes, self._run, partial(auto, table=table)) if sizes[1:] else None
                )
                yield PYTHON_STEP * rest.size
            if induction := self._known[key]:
                return induction, total
        return None


def bounded(facts: Facts) -> Task[Answer | Facts | None]:
    found = yield from (facts.table.inductions or Inductions(facts.run)).of(facts)
    return found and (yield from _next_formula(facts, *found, None))


def _next_formula(
    facts: Facts, induction: Induction, total: Linear, last: Facts | None
) -> Task[Answer | Facts | None]:
    """Whenever the elements must contribute more than before."""
    heard, work = 0, [0]
    while work and induction.reached < total.bound:
        if heard < induction.news:
            heard, outcome = induction.news, induction.applied(facts.here, total)
            is_same = (
                isinstance(outcome, Reduction) and last and _are_alike(outcome, last.reduction)
            )
            if outcome and not is_same:
                facts.run.say(f"the sum by size: {induction}")
                if isinstance(outcome, Answer):
                    return outcome
                derived = facts.derived(Stage.BOUNDED, outcome)
                derived.replaces = last
                derived.sequel = _next_formula(facts, induction, total, derived)
                return derived
        yield from (work := list(islice(induction.work, 1)))
    return None


def _are_alike(first: Reduction, second: Reduction) -> bool:
    return first.cnf.size == second.cnf.size and first.linear == second.linear


def with_degrees(start: Reduction, run: Run) -> Task[Reduction]:
    """For a list of all models, which cannot change its formula on the way."""
    facts = Facts(run, Table(()), Stage.INPUT, start)
    if not symmetric_sum(facts) or not (found := (yield from Inductions(run).of(facts))):
        return start
    induction, total = found
    for work in induction.work:
        yield work
        if induction.reached >= total.bound or induction.round > _ROUNDS_FOR_A_LIST:
            break
    outcome = induction.applied(start, total)
    return outcome if isinstance(outcome, Reduction) else start
