"""One of the formulas of a run, and what is known of it. Each fact is computed once, on demand."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from enum import Flag, auto
from functools import cached_property
from typing import TYPE_CHECKING, Any

from symssc._backends.run import Run
from symssc._kernel import Walk, likely_thresholds, regularity, rough_kinds
from symssc._portfolio import tuning
from symssc._proofs.answer import Answer, Attempt
from symssc._proofs.reduction import Reduction
from symssc._symmetry.detection import Symmetries, detect
from symssc._terms.systems import joined
from symssc._terms.work import Task

if TYPE_CHECKING:
    from symssc._portfolio.table import Table
    from symssc._recovery.recover import Recovery
    from symssc._stable_sets.clustering import Refinement


class Stage(Flag):
    INPUT = auto()
    SIMPLIFIED = auto()  # by propagation, pure literals and gadgets
    ENCODED = auto()  # the input again, once it is seen to hold encodings
    RECOVERED = auto()  # the constraints behind the encodings: consequences only
    FIXED = auto()  # by symmetry fixing


class Facts:
    def __init__(
        self,
        run: Run,
        table: Table,
        stage: Stage,
        reduction: Reduction,
        parent: Facts | None = None,
    ) -> None:
        """`reduction` leads here from the parent's formula."""
        self.run, self.stage, self.reduction, self.parent = run, stage, reduction, parent
        self.table = table
        self.cnf, self.system = reduction.cnf, reduction.system
        self.here = Reduction.of_system(self.system)  # where further reductions start
        # It multiplies the shares of the strategies on this formula.
        self.weight: float = 1 if parent is None else parent.weight
        self.symmetries: Symmetries | None = None  # of the formula after fixing
        self.recoveries: Iterator[int | Recovery] = iter(())  # of an encoded formula
        self.recovery: Recovery | None = None  # of a recovered formula
        self.sequel: Task[Any] | None = None  # the search for a better formula of this stage
        self._detected: Symmetries | None = None
        self._leading: Task[tuple[Reduction, list[int]]] | None = None
        self._leaders: tuple[Reduction, list[int]] | None = None

    def derived(self, stage: Stage, reduction: Reduction) -> Facts:
        return Facts(self.run, self.table, stage, reduction, self)

    @property
    def is_reshaped(self) -> bool:
        """Whether symmetry has removed models on the way here."""
        return bool(self.reduction.engine or (self.parent and self.parent.is_reshaped))

    @property
    def is_clausal(self) -> bool:
        """Whether it comes from the simplified input, with any encodings still in it."""
        return self.stage is Stage.SIMPLIFIED or (
            self.parent is not None and self.parent.is_clausal
        )

    @property
    def is_new(self) -> bool:
        """False if the step that led here has left the formula as it was."""
        return self.parent is None or self.stage is not Stage.FIXED or bool(self.reduction.engine)

    @property
    def may_recover(self) -> bool:
        return self.run.options.symmetry and not self.run.options.plain_dsr

    @property
    def has_idle_cores(self) -> bool:
        return self.run.options.jobs > tuning.BUSY_CORES

    def recovering(self, on_progress: Callable[[float], object]) -> Iterator[int | Recovery]:
        if self.table.recoveries is not None:
            return self.table.recoveries(on_progress)
        from symssc._recovery.recover import recoveries

        return recoveries(self.system, self.run.options.seed, on_progress)

    def detection(self) -> Task[Symmetries]:
        """The formula's symmetries. Only the first strategy to ask pays for the search."""
        if self._detected is None:
            self._detected, work = detect(joined(self.system))
            yield work
        return self._detected

    def leaders(self) -> Task[tuple[Reduction, list[int]]]:
        """The formula with lex-leader clauses, and their order. Those who ask share the work."""
        if self._leading is None:
            from symssc._symmetry.breaking.fixing import strong_lex_leaders

            self._leading = strong_lex_leaders(self.here, self.run)
        while self._leaders is None:
            try:
                yield next(self._leading)
            except StopIteration as end:  # without a value if it has failed for another
                self._leaders = end.value or (self.here, [])
        return self._leaders

    @cached_property
    def walk(self) -> Walk:
        """A local search that has stopped improving."""
        from symssc._search.local_search import descend

        return descend(self.cnf, self.run.options.seed)

    @cached_property
    def refinement(self) -> Refinement:
        from symssc._stable_sets.clustering import FEW_NEIGHBOURS, Refinement

        return Refinement(joined(self.system), FEW_NEIGHBOURS)

    @cached_property
    def is_symmetric(self) -> bool:
        """Whether one colour refinement suggests that symmetry moves most of the variables."""
        if not self.run.options.symmetry:
            return False
        if self.symmetries is not None:
            return len(self.symmetries.group) > 0
        is_sprawling = self.cnf.variables > max(
            tuning.MOST_VARIABLES, self.system.size / tuning.DENSE
        )
        most_kinds = max(tuning.MOST_KINDS, self.cnf.variables / tuning.VARIABLES_A_KIND)
        if is_sprawling or rough_kinds(self.cnf) > most_kinds:
            return False  # a refinement of so large a formula takes long
        witnesses = self.refinement.witnesses
        return witnesses.movable_share >= tuning.AMPLE_SHARE and witnesses.kinds <= most_kinds

    @cached_property
    def has_thresholds(self) -> bool:
        """Whether it seems to hold integers in an order encoding, which the run may recover."""
        return (
            self.may_recover and likely_thresholds(joined(self.system))[1] >= tuning.THRESHOLD_SHARE
        )

    @cached_property
    def is_regular(self) -> bool:
        return regularity(self.cnf) >= tuning.REGULAR_SHARE

    @property
    def is_combinatorial(self) -> bool:
        if self.system.size <= tuning.SMALL_SIZE or self.system.linear or self.is_reshaped:
            return True
        return self.is_symmetric or self.is_regular

    def lifted(self, answer: Answer) -> Attempt:
        """The answer for the input. None for a model of consequences that does not extend."""
        if self.recovery is None:
            lifted: Answer | None = self.reduction.lift(answer)
        else:
            from symssc._recovery.extension import lifted_from

            lifted = yield from lifted_from(self.recovery, answer, self.run)
        if self.parent is None or lifted is None:
            return lifted
        return (yield from self.parent.lifted(lifted))
