"""New variables, for counts that the formula's own variables cannot express.

A clause that chooses among options gets a *seat* for each. Where options may hold together, the
seat says that its option is the first that holds. Where the clause has a guard, the seat says that
its option holds and the choice is called for. Seats can exclude each other where options do not.
"""

from __future__ import annotations

from typing import NamedTuple

from symssc._kernel import Cnf, Propagator, choices
from symssc._proofs.definitions import Definitions
from symssc._proofs.steps import Step, derived, negated
from symssc._terms.formula import pack
from symssc._terms.work import PYTHON_STEP, Task

# Pairs of seats are probed or stated, so their number is bounded.
_MAX_PAIRS = 200_000
# If none of this many guarded choices excludes a seat of another, the rest are spared the test.
_SAMPLE = 4


class _Guarded(NamedTuple):
    context: list[int]  # what holds whenever the choice is called for
    seats: dict[int, int]  # by option


def with_seats(cnf: Cnf) -> Task[tuple[Cnf, Step] | None]:
    """Clauses that follow after the step. Requires that propagation finds no conflict."""
    short, options, guards = choices(cnf)
    yield 3 * cnf.size + PYTHON_STEP * sum(map(len, options))
    plain = [clause for clause, guard in zip(options, guards, strict=True) if not guard]
    guarded = [(guard, clause) for clause, guard in zip(options, guards, strict=True) if guard]
    if not plain or sum(len(clause) ** 2 for clause in plain) > 2 * _MAX_PAIRS:
        return None
    seats = _Seats(short)
    for clause in plain:
        seats.add_plain(clause)
        yield seats.take_work()
    if len(guarded) * sum(len(clause) for _, clause in guarded) <= 2 * _MAX_PAIRS:
        triggers = {literal for clause in plain for literal in clause}
        for guard, clause in guarded:
            seats.add_guarded(guard, clause, triggers)
            yield seats.take_work()
        yield from seats.add_exclusions(Propagator(cnf))
    if not seats.helps:
        return None
    yield PYTHON_STEP * sum(map(len, seats.kept))
    return short.extended(seats.variables, pack(seats.kept), []), derived(*seats.clauses)


class _Seats(Definitions):
    def __init__(self, short: Cnf) -> None:
        super().__init__(short.variables)
        self.kept: list[list[int]] = []  # the clauses for the search
        self.helps = False
        self._state = Propagator(short)
        self._guarded: list[_Guarded] = []
        self._work = 0

    def take_work(self) -> int:
        work, self._work = self._work, 0
        return work

    def _implied(self, literal: int) -> set[int]:
        state = self._state
        root, before = state.level, state.work
        implied = set(state.trail()[root:]) if state.assign([literal]) else set()
        state.undo(root)
        self._work += state.work - before + PYTHON_STEP * (10 + (root + len(implied)) // 2)
        return implied

    def _add(self, *clauses: list[int]) -> None:
        self.clauses += clauses
        self.kept += clauses

    def add_plain(self, options: list[int]) -> None:
        """Seats help only where two options could hold together against one rival."""
        first = self._implied(options[0])
        if not any(-other not in first and first & self._implied(other) for other in options[1:]):
            self.kept.append(options)
            return
        self.helps = True
        seats = []
        for index, option in enumerate(options):
            conditions = [option, *negated(options[:index])]
            seats.append(self.all_of(*conditions))
            self.kept += ([-seats[-1], literal] for literal in conditions)
        self._add(seats)
        self._work += 3 * PYTHON_STEP * len(options) ** 2

    def add_guarded(self, guard: int, options: list[int], triggers: set[int]) -> None:
        callers = sorted(triggers.intersection(negated(self._implied(guard))))
        if not callers:
            return
        context = sorted({-guard} | set.intersection(*map(self._implied, callers)))
        called = self.any_of(*callers)
        self.kept += ([called, -caller] for caller in callers)
        self.clauses += ([-caller, literal] for caller in callers for literal in context)
        self.clauses += ([-called, literal] for literal in context)
        seats = {option: self.all_of(called, option) for option in options}
        self._add([-called, *seats.values()])
        self._guarded.append(_Guarded(context, seats))

    def add_exclusions(self, state: Propagator) -> Task[None]:
        root, known = state.level, len(self.kept)
        for index, (context, seats) in enumerate(self._guarded):
            if index == _SAMPLE and len(self.kept) == known:
                return
            for option, seat in seats.items():
                before, later = state.work, self._guarded[index + 1 :]
                if not state.assign([*context, option]):
                    later = []
                level = state.level
                for other in later:
                    possible = state.assign(other.context)
                    implied = set(state.trail())
                    state.undo(level)
                    for rival, rival_seat in other.seats.items():
                        if not possible or -rival in implied:
                            self._add([-seat, -rival_seat])
                            self.helps = True
                state.undo(root)
                yield state.work - before + PYTHON_STEP * len(later) * (20 + level)
