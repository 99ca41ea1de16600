"""Runs searches in turns, with budgets that grow from round to round."""

from __future__ import annotations

from symssc._proofs.answer import Answer, Attempt, Search
from symssc._terms.work import MILLISECOND, Task, finish

# The main line's budget, in the first round and as a factor from one round to the next.
_FIRST_BUDGET = 20 * MILLISECOND
GROWTH = 1.5


class _Entry:
    def __init__(self, attempt: Attempt, budget: float, growth: float) -> None:
        self.attempt = attempt
        self.budget = budget
        self.growth = growth
        self.credit = 0.0  # negative after a step that overran


class Race:
    def __init__(self) -> None:
        self._entries: list[_Entry] = []
        self._budget: float = _FIRST_BUDGET
        # Entries with a bounded budget, which get all of it before a solver that cannot pause.
        self.owed: list[Attempt] = []
        # Set by the main line, so that long shots can stand back.
        self.end_in_sight = False

    def enter(self, attempt: Attempt, share: float = 1.0, growth: float = GROWTH) -> None:
        """`share` is of the main line's budget. With less growth than that, the share dwindles."""
        self._entries.append(_Entry(attempt, share * self._budget, growth))

    @staticmethod
    def head_start(attempt: Attempt, budget: float) -> Task[tuple[bool, Answer | None]]:
        """Run an attempt on the caller's time. Returns whether it ended, and its answer."""
        try:
            while budget > 0:
                budget -= (work := next(attempt))
                yield work
        except StopIteration as end:
            return True, end.value
        return False, None

    def dismiss_others(self) -> Answer | None:
        """Called by the entry whose turn it is. One that is owed its budget may yet answer."""
        while self.owed:
            if answer := finish(self.owed.pop()):
                return answer
        for entry in self._entries:
            if not entry.attempt.gi_running:  # type: ignore[attr-defined]
                entry.budget = entry.credit = 0
        return None

    def winner(self) -> Search:
        """Requires an entry that never gives up."""
        try:
            while True:
                for entry in self._entries:  # entries may join while this runs
                    entry.credit += entry.budget
                    entry.budget *= entry.growth
                    try:
                        while entry.credit > 0:
                            work = next(entry.attempt)
                            entry.credit -= work
                            yield work
                    except StopIteration as end:
                        if isinstance(end.value, Answer):
                            return end.value
                        entry.budget = entry.credit = 0
                self._budget *= GROWTH
        finally:
            for entry in self._entries:
                entry.attempt.close()
