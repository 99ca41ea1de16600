"""Gives the portfolio the symmetric part of a formula, and a larger one if that has a model."""

from __future__ import annotations

from functools import partial

from symssc._portfolio import tuning
from symssc._portfolio.facts import Facts, Stage
from symssc._proofs.answer import Answer, Attempt
from symssc._recovery.extension import extension
from symssc._search.clause_weighting import model_near
from symssc._symmetry.part import Parts, may_have_part
from symssc._terms.work import Task, limited


def symmetric_part(facts: Facts) -> Task[Facts | None]:
    return (yield from _Search(facts).next_part()) if may_have_part(facts.system) else None


class _Search:
    def __init__(self, whole: Facts) -> None:
        doubt = tuning.DOUBT_BESIDE_SYMMETRY if whole.is_symmetric else 1
        self._whole, self._parts = whole, Parts(whole.system, whole.run.options.seed, doubt)
        self._searches = self._parts.searches(None if whole.parent else whole.run.formula)
        self._latest: Facts | None = None
        self._tried: list[list[int]] = [[]]
        self._open = 0

    def next_part(self) -> Task[Facts | None]:
        """While a part is open, a further search may give a smaller one with more symmetry."""
        patience = tuning.PART_WORK
        while len(self._tried) <= tuning.MOST_PARTS:
            is_open = self._latest is not None and not self._latest.is_closed
            if is_open and patience > 0:
                patience -= tuning.FIRST_TURN
                yield tuning.FIRST_TURN
                continue
            if (strays := self._parts.strays()) in self._tried:
                if (search := next(self._searches, None)) is not None:
                    strays = yield from search
                elif not is_open:
                    break
                else:
                    patience = tuning.PART_WORK
            if strays not in self._tried:
                self._tried.append(strays)
                if (yield from self._parts.gains(strays)):
                    return self._part(strays)
        return None

    def _part(self, strays: list[int]) -> Facts:
        whole = self._whole
        part = self._latest = whole.derived(Stage.PART, self._parts.without(strays))
        is_first, is_modelled = len(self._tried) == 2, bool(whole.run.formula._kinds)
        is_most = part.system.size >= tuning.NARROWED * whole.system.size
        has_rival = is_modelled or whole.is_symmetric
        is_likely = is_most or (is_first and is_modelled and whole.parent is None)
        part.weight = (
            tuning.PART_WEIGHTS[is_likely + (is_likely and has_rival)]
            * tuning.NEXT_PART**self._open
        )
        part.extend, part.sequel = partial(self._extended, part, strays), self.next_part()
        self._open += 1
        return part

    def _extended(self, part: Facts, strays: list[int], answer: Answer) -> Attempt:
        answer = part.reduction.lift(answer)
        if answer.model is None:
            return answer._replace(is_partial=True)
        self._open -= not part.is_closed
        part.is_closed = True
        system, run = self._whole.system, self._whole.run
        points, moved = yield from self._parts.images(answer.model, part.system, strays)
        budget = tuning.EXTENSION_WORK + tuning.EXTENSION_PASSES * system.size
        for point in points:
            if model := (yield from limited(extension(system, point, moved, run), budget)):
                return answer._replace(model=model, is_partial=True)
        return (yield from model_near(system, points[0], run))
