"""XOR constraints that the clauses imply without spelling them out, as gates or auxiliaries do."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import partial

from symssc._kernel import Cnf, Propagator, local_parities
from symssc._proofs.steps import Step, Writer, negated
from symssc._terms.work import PYTHON_STEP, Task
from symssc._xor.elimination import Equation, xor_clauses

# The kernel looks around this many variables between two yields.
_BATCH = 2000


class Parities:
    """The formula's XOR constraints, spelled out or not."""

    def __init__(self, cnf: Cnf) -> None:
        self.cnf = cnf
        self.equations: list[Equation] = cnf.linear_part()[0]
        # For each equation, the other variables of the clauses that imply it.
        self._others: list[Sequence[int]] = [()] * len(self.equations)

    def add_hidden(self) -> Task[bool]:
        """Returns whether there are any."""
        known = {(frozenset(variables), odd) for variables, odd in self.equations}
        before = len(self.equations)
        for first in range(1, self.cnf.variables + 1, _BATCH):
            found, work = local_parities(self.cnf, first, first + _BATCH)
            for variables, odd, others in found:
                if len(variables) > 1 and (key := (frozenset(variables), odd)) not in known:
                    known.add(key)
                    self.equations.append((variables, odd))
                    self._others.append(others)
            yield work + 10 * PYTHON_STEP * len(found)
        return len(self.equations) > before

    def spelled_out(self, positions: Iterable[int]) -> Step:
        """After it, propagation implies every clause of these equations."""
        return partial(self._write, [at for at in positions if self._others[at]])

    def _write(self, positions: list[int], writer: Writer) -> None:
        state = Propagator(self.cnf)
        for at in positions:
            for clause in xor_clauses(*self.equations[at]):
                _by_cases(clause, self._others[at], state, writer)


def _by_cases(clause: list[int], others: Sequence[int], state: Propagator, writer: Writer) -> None:
    level = state.level
    if state.assign(negated(clause)):
        for literal in (others[0], -others[0]):
            _by_cases([*clause, literal], others[1:], state, writer)
    state.undo(level)
    writer.add(clause)
