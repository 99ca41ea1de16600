"""Bounds on a long sum, by induction over the elements of the group's factors.

If 16 vertices carry at most 33 edges, then of 37 edges on 17 vertices at least 4 meet the last
vertex, and by symmetry each vertex. It is Goldberg's one argument for a whole orbit, applied to a
lemma. The bound for 16 vertices comes from the solver, which has that for 15 to help it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from symssc._backends.run import Run
from symssc._kernel import Cnf, Propagator, verified_group
from symssc._proofs.answer import Answer, Search
from symssc._proofs.linear import Cut
from symssc._proofs.reduction import Reduction
from symssc._proofs.steps import Step, Writer, trusts_a_search, uses_linear_rules, uses_words
from symssc._symmetry.sizes import Size, image
from symssc._symmetry.structure import Structure
from symssc._terms.formula import constrained
from symssc._terms.linear import Linear, System
from symssc._terms.systems import joined
from symssc._terms.work import MILLISECOND, Progress, for_a_while

Decide = Callable[[Reduction, Run], Search]

# A question gets this long in the first round, and so many times as long in each next one.
_FIRST_BUDGET, _GROWTH = 400 * MILLISECOND, 3
# Above so many sizes that have resisted, questions are hopeless in that round.
_MOST_RESISTING = 2
# A smaller factor leaves too little to an induction.
_FEWEST_ELEMENTS = 5


class Bound(NamedTuple):
    """At its size the sum is at most so much, by averaging or by a refutation."""

    size: Size
    most: int
    below: Bound | None = None
    refutation: Answer | None = None

    @classmethod
    def by_averaging(cls, size: Size, below: Bound | None) -> Bound:
        everything = sum(size.total.weights)
        if below is None or size.repeats < 1 or size.ways * below.most >= everything * size.repeats:
            return cls(size, everything)
        return cls(size, size.ways * below.most // size.repeats, below)

    @property
    def is_trivial(self) -> bool:
        return self.most >= sum(self.size.total.weights)

    @property
    def is_trusted(self) -> bool:
        trusted = self.refutation and self.refutation.trusted
        return bool(trusted and not trusted.lemmas) or bool(self.below and self.below.is_trusted)

    def images(self, larger: Size) -> list[Linear]:
        lemma = self.size.at_least(self.most + 1).negation()
        return [lemma, *(image(lemma, images) for images in larger.symmetries)]

    def degrees(self, larger: Size, total: Linear) -> list[Cut]:
        """What each element must then contribute to the larger size's sum."""
        cuts = [
            Cut.total([(1, Cut.known(c)) for c in (total, each)]) for each in self.images(larger)
        ]
        return [cut for cut in cuts if cut.constraint.bound > 0 and not self.is_trivial]

    def derive_degrees(self, larger: Size, total: Linear, writer: Writer) -> None:
        if cuts := self.degrees(larger, total):
            self._derive_images(larger, writer)
            for cut in cuts:
                writer.linear.derive(cut)
            needed = [total, *larger.system.linear, *(cut.constraint for cut in cuts)]
            writer.linear.forget(c for c in self.images(larger) if c not in needed)

    def derive_conflict(self, larger: Size, total: Linear, writer: Writer) -> None:
        """Where the sum is past the average."""
        self._derive_images(larger, writer)
        parts = [(1, Cut.known(each)) for each in self.images(larger)[: larger.ways]]
        writer.linear.derive(Cut.total([*parts, (larger.repeats, Cut.known(total))]))

    def _derive_images(self, larger: Size, writer: Writer) -> None:
        size, assumed = self.size, self.size.at_least(self.most + 1)
        with writer.linear.subproof(assumed, larger.symmetries, self.images(larger)):
            for source, weaker in zip(size.sources, size.system.linear, strict=True):
                writer.linear.derive(Cut.known(source), weaker)
            writer.linear.restate(System(size.system.cnf, [*size.system.linear, assumed]))
            if self.refutation is None:
                assert self.below is not None
                self.below.derive_conflict(size, assumed, writer)
                return
            if self.below is not None:
                self.below.derive_degrees(size, assumed, writer)
            for step in self.refutation.proof:
                step(writer)
            if (trusted := self.refutation.trusted) and not trusted.lemmas:
                writer.trust(trusted.cnf)


class Induction:
    """The bounds at all smaller sizes. Several searches may share it, and drive `work` in turn."""

    def __init__(self, sizes: list[Size], run: Run, decide: Decide) -> None:
        *self._sizes, self._whole = sizes
        options = run.options._replace(jobs=1, engine="auto")
        self._run = Run(run.formula, options, lambda kind, value: None, run.resources)
        self._decide = decide
        self._bounds: list[Bound] = []
        self._reached = [0] * len(self._sizes)  # by a model
        self._open: dict[tuple[int, int, int], Search] = {}
        self.round = self.news = 0  # the second counts how often the last bound may have changed
        self.work = self._improve()
        run.resources.callback(self._close, None)

    @property
    def reached(self) -> int:
        return max(self._reached)

    def __str__(self) -> str:
        parts = []
        for bound, reached in zip(self._bounds, self._reached, strict=False):
            size, most = "x".join(map(str, bound.size.elements)), bound.most
            parts += [f"{size}: {'at most ' * (reached < most)}{most}"] * (not bound.is_trivial)
        return ", ".join(parts)

    def applied(self, start: Reduction, total: Linear) -> Reduction | Answer | None:
        """With what the bounds so far imply, if that is anything."""
        if not self.news or (last := self._bounds[-1]).is_trivial:
            return None
        marks: list[Step] = [uses_linear_rules, uses_words, *[trusts_a_search] * last.is_trusted]
        averaged = Bound.by_averaging(self._whole, last)
        if averaged.below and total.bound > averaged.most:
            conflict: Step = partial(last.derive_conflict, self._whole, total)
            return start.lift(Answer("counting", steps=[*marks, conflict]))
        if not (cuts := last.degrees(self._whole, total)):
            return None
        cnf, linear = constrained(start.system, [cut.constraint for cut in cuts])
        degrees: Step = partial(last.derive_degrees, self._whole, total)
        return start.then(cnf, [*marks, degrees], linear=linear)

    def _improve(self) -> Iterator[int]:
        while True:
            budget, self.round = _FIRST_BUDGET * _GROWTH**self.round, self.round + 1
            bounds: list[Bound] = []
            resisting = 0
            for i, size in enumerate(self._sizes):
                below = bounds[-1] if bounds else None
                bound = min(
                    [*self._bounds[i : i + 1], Bound.by_averaging(size, below)],
                    key=lambda b: b.most,
                )
                while bound.most > self._reached[i] and resisting < _MOST_RESISTING:
                    if not (
                        answer := (yield from for_a_while(self._asking(i, bound, below), budget))
                    ):
                        resisting += 1
                        break
                    self._close(i)
                    if answer.model is None:
                        bound = Bound(size, bound.most - 1, below, answer)
                    else:
                        self._reached[i] = bound.most
                    if size is self._sizes[-1]:  # a model for the bound may take long to find
                        self._bounds, self.news = [*bounds, bound], self.news + 1
                    yield Progress(0)
                bounds.append(bound)
            self._bounds, self.news = bounds, self.news + 1
            yield 0
            if not resisting:
                return

    def _asking(self, i: int, bound: Bound, below: Bound | None) -> Search:
        """Whether the bound is reached. A question that has resisted goes on where it was."""
        if (key := (i, bound.most, below.most if below else 0)) not in self._open:
            self._close(i)
            size, total = bound.size, bound.size.at_least(bound.most)
            degrees = [cut.constraint for cut in below.degrees(size, total)] if below else []
            formula = self._run.formula._like(size.system.cnf, self._run.numbering)
            formula._linear = [*size.system.linear, total, *degrees]
            start = Reduction.of_system(formula._system())
            self._open[key] = self._decide(start, self._run._replace(formula=formula))
        return self._open[key]

    def _close(self, i: int | None) -> None:
        for key in [key for key in self._open if i in (key[0], None)]:
            self._open.pop(key).close()


def long_sums(system: System, structure: Structure) -> Iterator[tuple[Linear, System]]:
    """Each sum that the factors keep and that the rest of the formula opposes, with that rest."""
    if not structure.has_rows or max(structure.sizes) < _FEWEST_ELEMENTS:
        return
    swaps, nothing = [each for star in structure.stars for each in star], system.cnf.variables
    longest = max([len(constraint.literals) for constraint in system.linear], default=0)
    for total in [c for c in system.linear if len(c.literals) == longest >= max(structure.sizes)][
        :2
    ]:
        alone = joined(System(Cnf(nothing, b""), [total]))
        if len(verified_group(alone, swaps)) == len(swaps):
            others = [
                c
                for c in system.linear
                if c.literals not in (total.literals, total.opposite().literals)
            ]
            rest = System(system.cnf, others)
            if not Propagator(joined(rest)).assign(total.literals):
                yield total, rest
