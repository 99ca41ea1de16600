"""Tells the encodings' variables from the problem's.

Hints propose sets of auxiliary variables, and what a set's clauses do is the judge. Each block
that passes shows some of the problem's variables, which narrows the later proposals.
"""

from __future__ import annotations

from collections.abc import Callable
from enum import IntEnum
from typing import NamedTuple

from symssc._kernel import Cnf, EncodingBlock, Split
from symssc._recovery.meaning import Meaning, meaning_of
from symssc._terms.switches import is_on
from symssc._terms.work import MILLISECOND, PYTHON_STEP, T, Task

# What a hint may waste on sets that fail: a flat amount, so much for each literal of the formula,
# and more for each literal of the blocks that it has found.
_FLAT_WASTE = 5 * MILLISECOND
_WASTE_PER_LITERAL = 40
_WASTE_PER_FOUND_LITERAL = 2000
# What all hints together may waste in a round, beyond what their finds have earned.
_PATIENCE = 250 * MILLISECOND
# Any few gates are some weighted constraint, so one says nothing of the split unless it has
# this many inputs, and half as many auxiliary variables as inputs.
_FEWEST_WEIGHTED = 6
# A counter's unused outputs can pass for inputs that occur nowhere else. Hints miss a couple,
# and up to this share of a sorting network.
_UNUSED_OUTPUTS = 1 / 16
# The search for outputs cannot pause, so this much of it is paid for beforehand.
_OUTPUTS_PASSES = 40
# The Python around one try.
_TRY = 60 * PYTHON_STEP


class Hint(IntEnum):
    """As in kernel/recovery/split.hpp."""

    VARIABLE_RUNS = 0
    CLAUSE_RUNS = 1
    SOLE_OUTPUTS = 2
    OUTPUTS = 3
    OUTSIDE_LONG_CLAUSES = 4
    LINKS = 5


class Encoding(NamedTuple):
    meaning: Meaning
    names: list[int]  # the formula's variable for each local one
    size: int

    @property
    def inputs(self) -> list[int]:
        return self.names[1 : self.meaning.block.inputs + 1]

    @property
    def auxiliary(self) -> list[int]:
        return self.names[self.meaning.block.inputs + 1 :]


def _is_wide(block: EncodingBlock) -> bool:
    """Whether it has more auxiliary variables than inputs, as each encoding of any size has."""
    return len(block.names) > 2 * block.inputs


def _metered(task: Task[T]) -> Task[tuple[T, int]]:
    spent = 0
    try:
        while True:
            work = next(task)
            spent += work
            yield work
    except StopIteration as end:
        return end.value, spent


class Search:
    def __init__(self, cnf: Cnf, seed: int, on_progress: Callable[[float], object]) -> None:
        self.split = Split(cnf)
        self._size, self._seed, self._on_progress = cnf.size, seed, on_progress
        self._meanings: dict[bytes, Meaning | None] = {}
        self._guess_budget = self._patience = 0
        self._cut_short: dict[bytes, list[int]] = {}  # auxiliary variables by shape
        self._accepted: list[Encoding] = []
        self._found = 0  # literals, of replaced blocks too
        # Failed sets by their inputs. A product encoding is several such sets.
        self._pieces: dict[frozenset[int], set[int]] = {}

    def run(self, guess_budget: int) -> Task[list[Encoding]]:
        """All blocks so far. A later run with more budget takes up the guesses that ran out."""
        if self._guess_budget and not any(map(self._is_unexplained, self._cut_short.values())):
            return self._standing()
        for shape in self._cut_short:
            del self._meanings[shape]
        self._guess_budget, self._cut_short = guess_budget, {}
        self._patience = _PATIENCE
        self.split.forget_tries()
        for hint in Hint:
            yield from self._follow(hint)
        return self._standing()

    def _is_unexplained(self, variables: list[int]) -> bool:
        return 2 * sum(map(bool, map(self.split.block_size, variables))) < len(variables)

    def _standing(self) -> list[Encoding]:
        size_of = self.split.block_size
        return [e for e in self._accepted if size_of(e.names[-1]) == len(e.auxiliary)]

    def _meaning(self, block: EncodingBlock) -> Task[Meaning | None]:
        if (shape := block.shape()) not in self._meanings:
            budget = self._guess_budget
            meaning, spent = yield from _metered(meaning_of(block, self._seed, budget))
            self._meanings[shape] = meaning
            if meaning is None and spent >= budget and _is_wide(block):
                self._cut_short[shape] = block.names[block.inputs + 1 :]
        return self._meanings[shape]

    def _follow(self, hint: Hint) -> Task[None]:
        if self._patience <= 0 or not is_on(hint.name.lower().replace("_", " ")):
            return
        yield (advance := _OUTPUTS_PASSES * self._size if hint is Hint.SOLE_OUTPUTS else 0)
        self.split.propose(hint)
        self._pieces.clear()
        yield max(0, self.split.take_work() - advance)
        allowance = _FLAT_WASTE + _WASTE_PER_LITERAL * self._size
        while min(allowance, self._patience) > 0 and (auxiliary := self.split.next()):
            found = self._found
            _, spent = yield from _metered(self._try_variants(auxiliary, hint))
            if self._found == found:
                allowance -= spent
                self._patience -= spent
            else:
                earned = _WASTE_PER_FOUND_LITERAL * (self._found - found)
                allowance, self._patience = allowance + earned, self._patience + earned
                self._on_progress(min(self._found / self._size, 1))

    def _try_variants(self, auxiliary: list[int], hint: Hint) -> Task[None]:
        """A proposal is often a few variables off."""
        split = self.split
        if hint in (Hint.SOLE_OUTPUTS, Hint.OUTPUTS):
            proposed, auxiliary = auxiliary, self._with_unused_outputs(auxiliary)
            if auxiliary != proposed and not split.fits(auxiliary):
                return
        (meaning, inputs), spent = yield from _metered(self._try(auxiliary))
        if (meaning and not meaning.is_weighted) or (not meaning and spent > self._patience):
            return
        # What is left of a cardinality constraint without a piece may well be a weighted one.
        additions = [split.satellites(auxiliary)] * is_on("satellites")
        if not meaning:
            pieces = self._pieces.setdefault(inputs, set())
            additions += [split.enclosed(auxiliary), sorted(pieces.difference(auxiliary))]
            pieces.update(auxiliary)
        for more in additions:
            whole = more and self._with_unused_outputs(auxiliary + more)
            if whole and split.fits(whole) and (yield from self._try(whole))[0]:
                return

    def _with_unused_outputs(self, auxiliary: list[int]) -> list[int]:
        enclosed = self.split.enclosed(auxiliary)
        few = len(enclosed) <= 2 + _UNUSED_OUTPUTS * len(auxiliary)
        return auxiliary + enclosed if few else auxiliary

    def _try(self, auxiliary: list[int]) -> Task[tuple[Meaning | None, frozenset[int]]]:
        """Its meaning if the block is accepted, and its inputs."""
        readings: list[tuple[EncodingBlock, Meaning]] = []
        clauses = -1
        for with_direct in (False, True):
            block = EncodingBlock(self.split, auxiliary, with_direct)
            yield self.split.take_work() + _TRY
            if len(block) == clauses:
                break
            clauses = len(block)
            meaning, spent = yield from _metered(self._meaning(block))
            if not meaning and spent > self._patience:
                break
            if meaning and self._is_telling(meaning):
                readings.append((block, meaning))
                if not meaning.is_weighted:
                    break
        best = min(readings, key=lambda reading: reading[1].is_weighted, default=None)
        accepted = best[1] if best and self._accept(*best) else None
        return accepted, frozenset(block.names[1 : block.inputs + 1])

    @staticmethod
    def _is_telling(meaning: Meaning) -> bool:
        """Whether it is unlikely to be a chance reading of some clauses."""
        if meaning.is_weighted:
            inputs, variables = len(meaning.claims[0].literals), len(meaning.block.names) - 1
            if inputs < _FEWEST_WEIGHTED or 2 * variables < 3 * inputs:
                return False
        return not meaning.is_clausal

    def _accept(self, block: EncodingBlock, meaning: Meaning) -> bool:
        # A piece of an at-most-one or of an adder is a constraint too; a piece of a counter is not.
        firm, exclusive = not meaning.is_weighted and not meaning.exclusive, meaning.exclusive
        if len(block.names) == block.inputs + 2:  # one variable may be a piece of anything
            firm, exclusive = False, []
        if not self.split.accept(block, firm, exclusive):
            return False
        self._accepted.append(Encoding(meaning, block.names, block.size))
        self._found += block.size
        return True
