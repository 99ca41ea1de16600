"""Tells the encodings' variables from the problem's.

Hints propose sets of auxiliary variables, and what a set's clauses do is the judge. Each group
that passes shows some of the problem's variables, which narrows the later proposals.
"""

from __future__ import annotations

from collections.abc import Callable
from enum import IntEnum
from typing import NamedTuple

from symssc._kernel import ClauseGroup, Cnf, Split
from symssc._structure.recovery.meaning import Meaning, meaning_of
from symssc._terms.work import MILLISECOND, PYTHON_STEP, Task

# What a hint may waste on sets that fail: a flat amount, so much for each literal of the formula,
# and more for each literal of the groups that it has found.
_FLAT_WASTE = 5 * MILLISECOND
_WASTE_PER_LITERAL = 40
_WASTE_PER_FOUND_LITERAL = 2000
# Any few gates are some weighted constraint, so one with fewer inputs says nothing of the split.
_FEWEST_WEIGHTED = 6
# The Python around one try.
_TRY = 60 * PYTHON_STEP


class Hint(IntEnum):
    """As in kernel/recovery/split.hpp."""

    VARIABLE_RUNS = 0
    CLAUSE_RUNS = 1
    SOLE_OUTPUTS = 2
    OUTPUTS = 3
    LINKS = 4
    OUTSIDE_LONG_CLAUSES = 5
    SPLIT_CLAUSES = 6
    REST = 7


class Encoding(NamedTuple):
    meaning: Meaning
    names: list[int]  # the formula's variable for each local one
    size: int

    @property
    def auxiliary(self) -> list[int]:
        return self.names[self.meaning.group.inputs + 1 :]


class Search:
    def __init__(self, cnf: Cnf, seed: int, on_progress: Callable[[float], object]) -> None:
        self.split = Split(cnf)
        self._size, self._seed, self._on_progress = cnf.size, seed, on_progress
        self._meanings: dict[bytes, Meaning | None] = {}
        self._accepted: list[Encoding] = []
        self._found = 0  # literals, of replaced groups too
        # Failed sets by their inputs. A bitwise or product encoding is several such sets.
        self._pieces: dict[frozenset[int], list[int]] = {}

    def run(self) -> Task[list[Encoding]]:
        for hint in Hint:
            if hint < Hint.REST:
                yield from self._follow(hint)
        while self._accepted and (yield from self._follow(Hint.REST)):
            pass
        size_of = self.split.group_size
        return [e for e in self._accepted if size_of(e.names[-1]) == len(e.auxiliary)]

    def _follow(self, hint: Hint) -> Task[bool]:
        """Whether the hint led to any group."""
        self.split.propose(hint)
        self._pieces.clear()
        yield self.split.take_work()
        before = self._found
        allowance = _FLAT_WASTE + _WASTE_PER_LITERAL * self._size
        while allowance > 0 and (auxiliary := self.split.next()):
            found, spent = self._found, 0
            for work in self._try_variants(auxiliary, lenient=hint >= Hint.SPLIT_CLAUSES):
                spent += work
                yield work
            if self._found == found:
                allowance -= spent
            else:
                allowance += _WASTE_PER_FOUND_LITERAL * (self._found - found)
                self._on_progress(min(self._found / self._size, 1))
        return self._found > before

    def _try_variants(self, auxiliary: list[int], lenient: bool) -> Task[None]:
        inputs = yield from self._try(auxiliary, lenient)
        if inputs is None:
            return
        pieces = self._pieces.setdefault(inputs, [])
        if pieces and set(pieces).isdisjoint(auxiliary):
            pieces += auxiliary
            if self.split.fits(pieces) and (yield from self._try(pieces, lenient)) is None:
                return
        elif not pieces:
            pieces += auxiliary
        if gates := set(self.split.lone_gates(auxiliary)):
            for part in self.split.parts([v for v in auxiliary if v not in gates]):
                if self.split.fits(part):
                    yield from self._try(part, lenient)

    def _try(self, auxiliary: list[int], lenient: bool) -> Task[frozenset[int] | None]:
        """Accept the group, or else return its inputs."""
        clauses = -1
        for with_direct in (False, True):
            group = ClauseGroup(self.split, auxiliary, with_direct)
            yield self.split.take_work() + _TRY
            if len(group) == clauses:
                break
            clauses = len(group)
            if (shape := group.shape()) not in self._meanings:
                self._meanings[shape] = yield from meaning_of(group, self._seed)
            meaning = self._meanings[shape]
            if meaning and (lenient or self._is_telling(meaning)) and self._accept(group, meaning):
                return None
        return frozenset(group.names[1 : group.inputs + 1])

    @staticmethod
    def _is_telling(meaning: Meaning) -> bool:
        """Whether it is unlikely to be a chance reading of some clauses."""
        small = meaning.is_weighted and len(meaning.claims[0].literals) < _FEWEST_WEIGHTED
        return not small and not meaning.is_clausal

    def _accept(self, group: ClauseGroup, meaning: Meaning) -> bool:
        # A piece of an at-most-one or of an adder is a constraint too; a piece of a counter is not.
        counts = self._is_telling(meaning) and not meaning.is_weighted
        exclusive = counts and meaning.is_exclusive
        if not self.split.accept(group, counts and not exclusive, exclusive):
            return False
        self._accepted.append(Encoding(meaning, group.names, group.size))
        self._found += group.size
        return True
