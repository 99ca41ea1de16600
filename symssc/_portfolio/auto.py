"""Runs the portfolio: each formula that turns up is given to the strategies that apply to it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from functools import partial
from typing import Any, TypeVar

from symssc._backends.run import Run
from symssc._portfolio import strategies, tuning
from symssc._portfolio.confirmation import confirmed
from symssc._portfolio.facts import Facts, Stage
from symssc._portfolio.floor import Floor, Overtaken
from symssc._portfolio.table import AUTO, BRANCH, FLOOR, FORK, Strategy
from symssc._proofs.answer import Answer, Attempt, Search
from symssc._proofs.reduction import Reduction
from symssc._scheduling.child import LimitReached
from symssc._scheduling.lending import LendingTurns
from symssc._scheduling.turns import Entry, Turns
from symssc._terms.errors import InternalError, SymsscError, printable
from symssc._terms.work import SECOND, Task, finish

T = TypeVar("T")


def auto(start: Reduction, run: Run) -> Search:
    """The `auto` and `branch` engines."""
    table = BRANCH if run.options.engine == "branch" else AUTO
    return _Portfolio(table, run).search(Facts(run, Stage.INPUT, start))


class _Portfolio:
    def __init__(self, table: Sequence[Strategy], run: Run) -> None:
        self._table, self._run = table, run
        self._turns: Turns[Answer | None] = (
            LendingTurns(run.options.jobs) if run.parallel else Turns()
        )
        self._clausal: list[Entry[Answer | None]] = []
        self._clausal_weight = 1.0
        # Dask's client has threads, and the runs under bounds share what they find.
        self._may_fork = run.options.jobs > 1 and not run.scheduler and not run.is_bounded
        self._floor: Floor[strategies.Outcome] | None = None
        self._kissat: Entry[Answer | None]

    def search(self, first: Facts) -> Search:
        """Each table has a strategy that ends only with an answer or a fault."""
        with closing(self._turns):
            self._enter(first)
            turns = self._take_turns()
            try:
                name, answer = yield from self._floor.kept_during(turns) if self._floor else turns
            except Overtaken:
                assert self._floor is not None
                name = self._kissat.name
                answer = finish(self._attempt(self._floor.in_turns(), first))
        if answer is None:
            raise InternalError("every strategy has failed")
        self._run.say(f"the answer came from {name}")
        return answer

    def _take_turns(self) -> Task[tuple[str, Answer | None]]:
        report, answer = partial(accounts, self._turns, self._run), None
        while not answer and not self._turns.is_over:
            answer = yield from self._turns.next_finisher(report)
        return self._turns.last.name, answer

    @contextmanager
    def _out_of_turn(self) -> Iterator[None]:
        interrupted = self._turns.time(self._kissat)
        yield
        self._turns.time(interrupted)
        accounts(self._turns, self._run)

    def _enter(self, facts: Facts) -> None:
        stage, size, weight = str(facts.stage.name).lower(), facts.system.size, facts.weight
        if facts.stage is Stage.RECOVERED:
            self._scale_clausal(tuning.BESIDE_CONSTRAINTS)
        weight *= self._clausal_weight if facts.is_clausal else 1
        for rank, strategy in enumerate(self._table):
            if facts.stage in strategy.on and strategy.when(facts):
                pace = strategy.pace(size, weight)._replace(rank=rank)
                name = f"{strategy.name} on the {stage} formula"
                search = strategy.search(facts)
                # Under a bound, the time is not this portfolio's to give.
                if has_floor := strategy.trait is FLOOR and not self._run.is_bounded:
                    self._floor = Floor(search, tuning.SIMPLIFYING_PASSES * size, self._out_of_turn)
                    search = self._floor.in_turns()
                task = self._attempt(search, facts)
                if strategy.trait is FORK and self._may_fork:
                    from symssc._portfolio.moving import movable

                    task = movable(task, self._run)
                if self._run.options.engine == "auto":
                    task = dispensable(name, task, self._run)
                entry = self._turns.enter(name, task, pace)
                if has_floor:
                    self._kissat = entry
                if facts.is_clausal:
                    self._clausal.append(entry)
        found = f"{len(facts.cnf):,} clauses, {len(facts.system.linear):,} constraints"
        if facts.symmetries is not None:
            found += f", a group of about 2^{facts.symmetries.bits:.0f} left"
        elif "is_symmetric" in vars(facts):
            found += f", {'ample' if facts.is_symmetric else 'little'} symmetry"
        self._run.say(f"the {stage} formula: {found}")

    def _scale_clausal(self, weight: float) -> None:
        for entry in self._clausal:
            entry.scale(weight / self._clausal_weight)
        self._clausal_weight = weight

    def _attempt(self, search: Task[strategies.Outcome], facts: Facts) -> Attempt:
        outcome = yield from search
        while isinstance(outcome, Facts):
            self._enter(outcome)
            outcome = None if outcome.sequel is None else (yield from outcome.sequel)
        answer = outcome and (yield from facts.lifted(outcome))
        return answer and confirmed(answer, self._run)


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
