"""Runs the portfolio: each formula that turns up is given to the strategies that apply to it."""

from __future__ import annotations

from contextlib import closing
from functools import partial
from typing import Any, TypeVar

from symssc._backends.run import Run
from symssc._portfolio import strategies, tuning
from symssc._portfolio.facts import Facts, Stage
from symssc._portfolio.forking import attempt_apart
from symssc._portfolio.table import FLOOR, FORK, GIVEN, Strategy, Table
from symssc._proofs.answer import Answer, Attempt, Search
from symssc._proofs.reduction import Reduction
from symssc._scheduling.apart import movable
from symssc._scheduling.child import LimitReached
from symssc._scheduling.floor import Floor, Overtaken
from symssc._scheduling.turns import Entry, Turns
from symssc._terms.errors import InternalError, SymsscError, printable
from symssc._terms.switches import acts, is_left_out
from symssc._terms.work import SECOND, Task, finish

T = TypeVar("T")


def auto(start: Reduction, run: Run, table: Table) -> Search:
    """The `auto` and `branch` engines."""
    return _Portfolio(table, run).search(Facts(run, table, Stage.INPUT, start))


class _Portfolio:
    def __init__(self, table: Table, run: Run) -> None:
        self._table, self._run = table, run
        self._turns = Turns[Answer | None](run.options.jobs)
        self._clausal: list[Entry[Answer | None]] = []
        self._entries: dict[Facts | None, list[Entry[Answer | None]]] = {}
        self._clausal_weight = 1.0
        self._floor = Floor(table.is_urgent, run.options.jobs == 1)
        self._on_floor: Entry[Answer | None] | None = None

    def search(self, first: Facts) -> Search:
        """Each table has a strategy that ends only with an answer or a fault."""
        with closing(self._turns):
            self._enter(first)
            try:
                name, answer = yield from self._floor.kept_during(
                    self._take_turns(), self._is_heard
                )
            except Overtaken:
                assert self._on_floor is not None
                name, answer = self._on_floor.name, finish(self._on_floor.task)
        if answer is None:
            raise InternalError("every strategy has failed")
        self._run.say(f"the answer came from {name}")
        return answer

    def _is_heard(self) -> bool:
        entry = self._on_floor
        return entry is None or entry is self._turns.current or entry.has_ended

    def _take_turns(self) -> Task[tuple[str, Answer | None]]:
        report, answer = partial(accounts, self._turns, self._run), None
        while not answer and not self._turns.is_over:
            answer = yield from self._turns.next_finisher(report)
        return self._turns.last.name, answer

    def _enter(self, facts: Facts) -> None:
        if facts.stage in GIVEN and facts.long_rows:
            facts.weight *= tuning.BESIDE_ROWS
            for entry in self._turns.entries:  # on the whole, if this is a part
                entry.scale(tuning.BESIDE_ROWS)
        stage, size, weight = _name(facts), facts.system.size, facts.weight
        if facts.stage is Stage.RECOVERED:
            self._scale_clausal(tuning.BESIDE_CONSTRAINTS)
        for entry in self._entries.get(facts.replaces, ()):
            entry.scale(tuning.BESIDE_STRONGER)
        weight *= self._clausal_weight if facts.is_clausal else 1
        for rank, strategy in enumerate(self._table.rows):
            if facts.stage in strategy.on and strategy.when(facts):
                name = f"{strategy.name} on the {stage}"
                task = self._placed(strategy, facts)
                if self._run.options.engine == "auto":
                    task = dispensable(name, task, self._run)
                pace = strategy.pace(size, weight)
                share = pace.share * (tuning.PART_SHARE if facts.is_partial else 1)
                entry = self._turns.enter(name, task, pace._replace(rank=rank, share=share))
                if strategy.trait is FLOOR:
                    self._on_floor = entry
                    if size > tuning.LONG_TURNS_SIZE and self._table.encodings is None:
                        next(task, 0)  # which forks, so that the floor holds before its first turn
                self._entries.setdefault(facts, []).append(entry)
                if facts.is_clausal:
                    self._clausal.append(entry)
        found = f"{len(facts.cnf):,} clauses, {len(facts.system.linear):,} constraints"
        if facts.symmetries is not None:
            found += f", a group of about 2^{facts.symmetries.bits:.0f} left"
        elif "is_symmetric" in vars(facts):
            found += f", {'ample' if facts.is_symmetric else 'little'} symmetry"
        self._run.say(f"the {stage}: {found}")

    def _placed(self, strategy: Strategy, facts: Facts) -> Attempt:
        if is_left_out(strategy.name):
            return None
        run, attempt = self._run, self._attempt(strategy, facts)
        if strategy.trait is FLOOR:
            if self._table.encodings is not None:  # a fork would keep them to itself
                yield from strategies.as_clauses(facts.here, facts)
            return (yield from attempt_apart(run, attempt, None, self._floor))
        if strategy.trait is FORK and run.options.jobs > 1 and not run.scheduler:  # it has threads
            wait = tuning.FORK_WORK + tuning.FORK_PASSES * run.formula._cnf.size
            return (yield from movable(attempt, wait, partial(attempt_apart, run)))
        return (yield from attempt)

    def _scale_clausal(self, weight: float) -> None:
        for entry in self._clausal:
            entry.scale(weight / self._clausal_weight)
        self._clausal_weight = weight

    def _attempt(self, strategy: Strategy, facts: Facts) -> Attempt:
        search = strategy.search(facts)
        outcome = yield from _while_open(search, facts) if facts.is_partial else search
        if outcome is not None:
            acts(strategy.name)
        while isinstance(outcome, Facts):
            self._enter(outcome)
            outcome = None if outcome.sequel is None else (yield from outcome.sequel)
        answer = outcome and (yield from facts.lifted(outcome))
        return answer and self._table.confirm(answer, self._run)


def _name(facts: Facts) -> str:
    if facts.stage is Stage.PART:
        return "symmetric part"
    return f"{str(facts.stage.name).lower()} {'part' if facts.is_partial else 'formula'}"


def _while_open(search: Task[T], facts: Facts) -> Task[T | None]:
    lineage = facts.lineage
    with closing(search):
        while not any(each.is_closed for each in lineage):
            try:
                yield next(search)
            except StopIteration as end:
                return end.value  # type: ignore[no-any-return]
    return None


def accounts(turns: Turns[Any], run: Run) -> None:
    """Tells where the time has gone. After every turn, since a limit gives no warning."""
    if run.options.verbose:
        lines = [
            f"{entry.seconds:6.2f} s, counted as {entry.work / SECOND:.2f}: {entry.name}"
            for entry in turns.entries
            if entry.seconds
        ]
        run.notify("accounts", lines)


def dispensable(name: str, task: Task[T | None], run: Run) -> Task[T | None]:
    """A fault in one strategy need not cost the user the answer that another will find."""
    try:
        return (yield from task)
    except InternalError as fault:
        cause = fault.args[0]
    except (SymsscError, LimitReached, MemoryError, OSError):
        raise
    except Exception as fault:
        cause = printable(repr(fault))
    run.notify("warning", f"internal error in {name}, which is dropped: {cause}")
    return None
