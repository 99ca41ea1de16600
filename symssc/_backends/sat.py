"""PySAT's solvers, called through its extension module.

Importing `pysat.solvers` takes longer than most files take to solve, and its `get_proof` holds
the proof in memory. The last argument of each solving call keeps PySAT from taking over SIGINT.
"""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Sequence
from typing import IO, Any

import pysolvers

from symssc._backends.kissat import require_room
from symssc._files.output import scratch_file

_PROOF_CHUNK_BYTES = 1 << 20
# These techniques take clauses out and put them back when a later call needs them. DRAT cannot
# say the second, so a solver that is called under assumptions does without.
_NOT_INCREMENTAL = ("elim", "decompose", "lucky", "walk")


def _point(model: Sequence[int] | None, variables: int) -> bytes:
    """PySAT's models stop at the highest variable that the solver saw."""
    values = bytes(literal > 0 for literal in model or ())
    return (b"\0" + values[:variables]).ljust(variables + 1, b"\0")


class Cadical:
    """An incremental solver, whose proof streams to a temporary file in binary DRAT."""

    _solver: Any = None
    _tracer: Any = None
    _proof: IO[bytes] | None = None

    def __init__(
        self, clauses: Iterable[list[int]], *, seed: int, proof: bool, assumptions: bool
    ) -> None:
        self._proof = scratch_file() if proof else None
        self._proof_read = 0
        self._solver = pysolvers.cadical195_new()
        pysolvers.cadical195_set(self._solver, "seed", seed % 2_000_000_000)
        for option in _NOT_INCREMENTAL if assumptions else ():
            pysolvers.cadical195_set(self._solver, option, 0)
        if self._proof is not None:
            self._tracer = pysolvers.cadical195_tracepr(self._solver, self._proof)
        add = pysolvers.cadical195_add_cl
        for clause in clauses:
            add(self._solver, clause)

    def __del__(self) -> None:
        if self._tracer is not None:
            pysolvers.flushpr(self._tracer)  # or C would flush it at exit, into another file
        if self._solver is not None:
            pysolvers.cadical195_del(self._solver, self._proof)
        if self._proof is not None:
            self._proof.close()

    def add(self, clause: list[int]) -> None:
        pysolvers.cadical195_add_cl(self._solver, clause)

    def solve(self, assumptions: Sequence[int], conflicts: int) -> bool | None:
        pysolvers.cadical195_cbudget(self._solver, conflicts)
        status: int = pysolvers.cadical195_solve_lim(self._solver, assumptions, 0)
        return status > 0 if status else None

    def literals(self) -> list[int]:
        """Of the last call's model."""
        return pysolvers.cadical195_model(self._solver) or []

    def model(self, variables: int) -> bytes:
        return _point(self.literals(), variables)

    def propagate(self, assumptions: Sequence[int], phase_saving: int) -> tuple[bool, list[int]]:
        holds, implied = pysolvers.cadical195_propagate(self._solver, assumptions, phase_saving, 0)
        return bool(holds), implied or []

    def prefer(self, literals: Sequence[int]) -> None:
        pysolvers.cadical195_set(self._solver, "lucky", 0)  # or its first tries would ignore them
        pysolvers.cadical195_setphases(self._solver, literals)

    def statistics(self) -> dict[str, int]:
        """Restarts, conflicts, decisions and propagations so far."""
        return dict(pysolvers.cadical195_acc_stats(self._solver))

    def core(self, assumptions: Sequence[int]) -> list[int]:
        """Those of the last call's assumptions that its refutation needed."""
        return pysolvers.cadical195_core(self._solver, list(assumptions)) or []

    def effort(self) -> tuple[int, int]:
        """Conflicts and propagations so far."""
        statistics = self.statistics()
        return statistics["conflicts"], statistics["propagations"]

    def new_proof(self) -> Iterator[bytes]:
        """What the proof has gained since the last call."""
        if self._proof is None:
            return
        pysolvers.flushpr(self._tracer)
        while chunk := os.pread(self._proof.fileno(), _PROOF_CHUNK_BYTES, self._proof_read):
            self._proof_read += len(chunk)
            yield chunk
        require_room(self._proof)


class Minisat:
    """An incremental solver for many tiny questions, each of which costs CaDiCaL far more."""

    def __init__(self) -> None:
        self._solver = pysolvers.minisat22_new()

    def __del__(self) -> None:
        pysolvers.minisat22_del(self._solver)

    def add(self, clause: list[int]) -> None:
        pysolvers.minisat22_add_cl(self._solver, clause)

    def solve(self, assumptions: list[int]) -> bool:
        return bool(pysolvers.minisat22_solve(self._solver, assumptions, 0))
