"""One of the formulas of a run, and what is known of it. Each fact is computed once, on demand."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from enum import Flag, auto
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

from symssc._backends.run import Run
from symssc._kernel import Cnf, Walk, likely_thresholds, regularity, rough_kinds, short_part
from symssc._portfolio import tuning
from symssc._proofs.answer import Answer, Attempt
from symssc._proofs.reduction import Reduction
from symssc._symmetry.detection import Symmetries, detect
from symssc._terms.switches import is_on
from symssc._terms.systems import joined
from symssc._terms.work import T, Task

if TYPE_CHECKING:
    from symssc._portfolio.table import Table
    from symssc._recovery.recover import Recovery
    from symssc._stable_sets.clustering import Refinement
    from symssc._symmetry.breaking.leaders import Leaders
    from symssc._symmetry.structure import Structure


class Stage(Flag):
    INPUT = auto()
    SIMPLIFIED = auto()  # by propagation, pure literals and gadgets
    ENCODED = auto()  # the input again, once it is seen to hold encodings
    RECOVERED = auto()  # the constraints behind the encodings: consequences only
    FIXED = auto()  # by symmetry fixing
    BOUNDED = auto()  # with what each element must contribute to a long sum
    PART = auto()  # without the constraints that spoil the symmetry: consequences only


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
        # Of consequences: the answer for the parent, or None for a model that does not extend.
        self.extend: Callable[[Answer], Attempt] | None = None
        self.is_closed = False  # once it is known to have a model
        self.sequel: Task[Any] | None = None  # the search for a better formula of this stage
        self.replaces: Facts | None = None  # a weaker formula of this stage
        self._detected: Symmetries | None = None
        self._tasks: dict[str, Task[Any]] = {}
        self._values: dict[str, Any] = {}

    def derived(self, stage: Stage, reduction: Reduction) -> Facts:
        return Facts(self.run, self.table, stage, reduction, self)

    @property
    def lineage(self) -> list[Facts]:
        return [self, *(self.parent.lineage if self.parent else ())]

    @property
    def is_partial(self) -> bool:
        return any(each.stage is Stage.PART for each in self.lineage)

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

    @property
    def must_split(self) -> bool:
        """Only cubes can be saved, or sent to other machines."""
        return self.run.checkpoint is not None or self.run.scheduler is not None

    @property
    def bits(self) -> float:
        """The logarithm of the group's order, as far as it has been looked for."""
        return self._detected.bits if self._detected else 0

    def recovering(self, on_progress: Callable[[float], object]) -> Iterator[int | Recovery]:
        if self.table.recoveries is not None and not self.is_partial:
            return self.table.recoveries(on_progress)
        from symssc._recovery.recover import recoveries

        return recoveries(self.system, self.run.options.seed, on_progress)

    def _once(self, name: str, start: Callable[[], Task[T]]) -> Task[T | None]:
        """Those who ask share the work. None if it has failed for another."""
        if name not in self._tasks:
            self._tasks[name] = start()
        while name not in self._values:
            try:
                yield next(self._tasks[name])
            except StopIteration as end:
                self._values[name] = end.value
        return self._values[name]  # type: ignore[no-any-return]

    def detection(self) -> Task[Symmetries]:
        """The formula's symmetries. Only the first strategy to ask pays for the search."""
        if self._detected is None:
            self._detected, work = detect(joined(self.system))
            if self._detected.bits >= tuning.AMPLE_BITS and self.is_symmetric:
                self.run.notify("symmetric", None)
            yield work
        return self._detected

    @cached_property
    def short_clauses(self) -> Cnf | None:
        """Of a large formula that is mostly long clauses."""
        cnf = self.cnf
        if cnf.size < max(tuning.LARGE_SIZE, tuning.LONG_CLAUSE * len(cnf)) or not self.may_recover:
            return None
        short = short_part(cnf := joined(self.system), 0)
        return short if short.size <= tuning.SHORT_SHARE * cnf.size else None

    @cached_property
    def long_rows(self) -> Structure | None:
        """Of an input that is mostly long clauses, if its variables form rows."""
        if self.parent and self.stage is not Stage.PART:
            return self.parent.long_rows
        if (short := self.short_clauses) is None or not is_on("short clauses"):
            return None
        from symssc._symmetry.structure import by_short_clauses

        found = by_short_clauses(joined(self.system), short)
        return found if found and found.has_rows else None

    def structure(self) -> Task[Structure | None]:
        from symssc._symmetry.structure import by_factors

        if self.stage in Stage.INPUT | Stage.PART and self.long_rows:
            return self.long_rows
        group = (yield from self.detection()).group
        return (yield from self._once("structure", partial(by_factors, joined(self.system), group)))

    def leaders(self) -> Task[Leaders]:
        """The formula with lex-leader clauses."""
        from symssc._symmetry.breaking.leaders import Leaders, better_leaders, strong_lex_leaders

        structure = yield from self.structure()
        start = partial(strong_lex_leaders, self.here, self.run)
        if structure and structure.has_rows and is_on("rows"):
            start = partial(better_leaders, self.here, self.run, structure)
        return (yield from self._once("leaders", start)) or Leaders(self.here, [])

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
        if self.stage is Stage.BOUNDED:
            return True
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
    def regularity(self) -> float:
        return regularity(self.cnf)

    @property
    def is_regular(self) -> bool:
        return self.regularity >= tuning.REGULAR_SHARE

    @property
    def is_combinatorial(self) -> bool:
        if self.system.size <= tuning.SMALL_SIZE or self.system.linear or self.is_reshaped:
            return True
        return self.is_symmetric or self.is_regular

    def lifted(self, answer: Answer) -> Attempt:
        """The answer for the input. None for a model of consequences that does not extend."""
        lifted = (yield from self.extend(answer)) if self.extend else self.reduction.lift(answer)
        if self.parent is None or lifted is None:
            return lifted
        return (yield from self.parent.lifted(lifted))
