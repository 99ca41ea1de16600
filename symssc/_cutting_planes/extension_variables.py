"""Extension variables (Tseitin's extension rule), for sums that the formula cannot express.

A clause that chooses among options gets a new variable for each. Where options may hold together,
it says that its option is the first that holds. Where the clause has a guard, it says that its
option holds and the guard is false. These variables can exclude each other where options do not.
"""

from __future__ import annotations

from typing import NamedTuple

from symssc._kernel import Cnf, Propagator, choices
from symssc._proofs.definitions import Definitions
from symssc._proofs.steps import Step, derived, negated
from symssc._terms.formula import pack
from symssc._terms.work import PYTHON_STEP, Task

# Pairs of extension variables are probed or stated, so their number is bounded.
_MAX_PAIRS = 200_000
# If none of this many guarded choices excludes an option of another, the rest are spared the test.
_SAMPLE = 4


class _Guarded(NamedTuple):
    context: list[int]  # what holds whenever the choice is called for
    extensions: dict[int, int]  # by option


def with_extension_variables(cnf: Cnf) -> Task[tuple[Cnf, Step] | None]:
    """Clauses that follow after the step. Requires that propagation finds no conflict."""
    short, options, guards = choices(cnf)
    yield 3 * cnf.size + PYTHON_STEP * sum(map(len, options))
    plain = [clause for clause, guard in zip(options, guards, strict=True) if not guard]
    guarded = [(guard, clause) for clause, guard in zip(options, guards, strict=True) if guard]
    if not plain or sum(len(clause) ** 2 for clause in plain) > 2 * _MAX_PAIRS:
        return None
    extensions = _Extensions(short)
    for clause in plain:
        extensions.add_plain(clause)
        yield extensions.take_work()
    if len(guarded) * sum(len(clause) for _, clause in guarded) <= 2 * _MAX_PAIRS:
        triggers = {literal for clause in plain for literal in clause}
        for guard, clause in guarded:
            extensions.add_guarded(guard, clause, triggers)
            yield extensions.take_work()
        yield from extensions.add_exclusions(Propagator(cnf))
    if not extensions.helps:
        return None
    yield PYTHON_STEP * sum(map(len, extensions.kept))
    extended = short.extended(extensions.variables, pack(extensions.kept), [])
    return extended, derived(*extensions.clauses)


class _Extensions(Definitions):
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
        """They help only where two options could hold together against one rival."""
        first = self._implied(options[0])
        if not any(-other not in first and first & self._implied(other) for other in options[1:]):
            self.kept.append(options)
            return
        self.helps = True
        extensions = []
        for index, option in enumerate(options):
            conditions = [option, *negated(options[:index])]
            extensions.append(self.all_of(*conditions))
            self.kept += ([-extensions[-1], literal] for literal in conditions)
        self._add(extensions)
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
        extensions = {option: self.all_of(called, option) for option in options}
        self._add([-called, *extensions.values()])
        self._guarded.append(_Guarded(context, extensions))

    def add_exclusions(self, state: Propagator) -> Task[None]:
        root, known = state.level, len(self.kept)
        for index, (context, extensions) in enumerate(self._guarded):
            if index == _SAMPLE and len(self.kept) == known:
                return
            for option, extension in extensions.items():
                before, later = state.work, self._guarded[index + 1 :]
                if not state.assign([*context, option]):
                    later = []
                level = state.level
                for other in later:
                    possible = state.assign(other.context)
                    implied = set(state.trail())
                    state.undo(level)
                    for rival, rival_extension in other.extensions.items():
                        if not possible or -rival in implied:
                            self._add([-extension, -rival_extension])
                            self.helps = True
                state.undo(root)
                yield state.work - before + PYTHON_STEP * len(later) * (20 + level)
