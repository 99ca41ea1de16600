"""Cube-and-conquer (Heule, Kullmann, Wieringa and Biere), the engine `cubes-cdcl`.

In the terms of Goldberg's Section VI-B, the cubes are clusters, and CDCL derives the clause that
each falsifies. They are the leaves of a tree of splits, so they are stable without any coverage
test. Two halves that are both refuted merge, until the whole space is one cube.
"""

from __future__ import annotations

import math
import time
from contextlib import closing
from functools import partial
from itertools import islice
from typing import IO

from symssc._backends.run import Run
from symssc._checker.cubes import RefutedCubes
from symssc._files.output import scratch_file
from symssc._proofs.answer import Answer, Search, Trusted
from symssc._proofs.reduction import Reduction
from symssc._proofs.steps import Writer, negated
from symssc._scheduling.pool import Pool
from symssc._search.canonicity import Found, Tester, with_witnesses
from symssc._search.cube_task import OpenCube, Outcome, Problem, Solvers, conquer_cube
from symssc._search.estimate import tree_estimate
from symssc._terms.work import Claim, Progress, claiming

# At most this much finished work is lost when a run is killed, unless saving a large formula so
# often would take more than this part of the time.
_SAVE_SECONDS, _SAVING_SHARE = 0.5, 0.02
# A turn waits no longer for a worker.
_WAIT_SECONDS = 0.05
# The first tasks are short, so that a rival with an easy answer does not wait behind them.
_BRIEF_START = 4
# A cube's budget. Small cubes are best where lookahead alone could finish, large ones elsewhere.
_CONFLICTS_WITH_LOOKAHEAD = 300
_CONFLICTS_WITHOUT = 3000


def cubes_cdcl(
    start: Reduction, run: Run, tester: Tester | None = None, found: Found = len
) -> Search:
    """Of clauses alone. With a tester, each worker has the canonicity propagator."""
    return _Conquest(start, run, tester).search(found)


class _Conquest:
    """The open cubes of one formula. Only a finished task closes one, so only proofs add up."""

    def __init__(self, start: Reduction, run: Run, tester: Tester | None) -> None:
        self._start, self._cnf, self._run, self._tester = start, start.cnf, run, tester
        self._open = [OpenCube((), start.cnf.variables)]
        self._running: dict[int, OpenCube] = {}
        self._closed = RefutedCubes()
        self._proof: IO[bytes] | None = None
        self._clusters = self._conflicts = 0
        self._next_save = 0.0

    def search(self, found: Found) -> Search:
        """It has all the run's cores, unless its turns lend it fewer."""
        run, options = self._run, self._run.options
        self._resume()
        tickets = 0
        claim = Claim(0) if run.scheduler else Claim(options.jobs, options.jobs - 1)
        with closing(Pool(self._problem(), options.jobs, run.scheduler)) as pool:
            while not self._closed.cover_all:
                run.progress("cubes-cdcl", clusters=self._clusters, conflicts=self._conflicts)
                size = pool.size if run.scheduler else min(pool.size, claim.cores + claim.has_turn)
                while self._open and len(self._running) < size:
                    tickets += 1
                    self._running[tickets] = self._open.pop()
                    brief = tickets <= _BRIEF_START or (
                        run.parallel and len(self._open) < pool.size
                    )
                    pool.submit(tickets, partial(conquer_cube, brief=brief), self._running[tickets])
                if not pool.has_done(_WAIT_SECONDS * claim.has_turn):
                    yield claiming(0, claim)
                    continue
                ticket, outcome, work = pool.next_done()
                if outcome.model is not None:
                    solution = Answer("cubes-cdcl", outcome.model, conflicts=self._conflicts)
                    return self._start.lift(solution)
                found(list(outcome.listed))
                del self._running[ticket]
                self._record(outcome)
                work = Progress(work) if outcome.test_pays else work
                yield claiming(work, claim) if pool.is_parallel else work
        return self._refutation()

    def _problem(self) -> Problem:
        run, options = self._run, self._run.options
        conflicts = _CONFLICTS_WITHOUT
        if not self._tester and tree_estimate(self._cnf, options.seed) < math.inf:
            conflicts = _CONFLICTS_WITH_LOOKAHEAD
        # Dask may drop or reorder a worker's results, and a proof would then lack lemmas, or a
        # list models.
        is_fragile = options.proof or (self._tester and self._tester.listing)
        kept = None if run.scheduler and is_fragile else Solvers()
        settings = options.seed, conflicts, options.check, options.proof
        return Problem(self._cnf, run.numbering, *settings, self._tester, kept)

    def _refutation(self) -> Answer:
        run, start, lemmas = self._run, self._start, None
        if self._proof and self._tester:
            start = with_witnesses(start, partial(_copy_lines, self._proof, witnesses=True))
            lemmas = partial(_copy_lines, self._proof, witnesses=False)
        elif self._proof:
            lemmas = partial(Writer.copy, file=self._proof)
        trusted = Trusted("CaDiCaL's search", self._cnf, lemmas)
        if run.checkpoint and not run.checkpoint.is_checked:
            search = f"{trusted.search}, and the cubes of a checkpoint that was made unchecked"
            trusted = trusted._replace(search=search, is_audited=False)
        counts = self._clusters, self._conflicts
        return start.lift(Answer("cubes-cdcl", None, (), *counts, trusted=trusted))

    def _record(self, outcome: Outcome) -> None:
        lines = [outcome.proof]
        writer = Writer(self._run.numbering, lines.append) if self._proof else None
        for closed in outcome.closed:
            for cube, other in self._closed.add(closed):
                if writer and cube[:-1]:
                    writer.add(negated(cube[:-1]))
                    writer.delete(negated(cube))
                    writer.delete(negated(other))
        if self._proof:
            self._proof.write("".join(lines).encode())
        self._open += outcome.open
        self._clusters += len(outcome.closed)
        self._conflicts += outcome.conflicts
        checkpoint = self._run.checkpoint
        if checkpoint and (time.monotonic() >= self._next_save or self._closed.cover_all):
            start = time.monotonic()
            unfinished = [*self._open, *self._running.values()]
            finished = sorted(self._closed.cubes)
            checkpoint.save([unfinished, finished, self._clusters, self._conflicts])
            self._next_save = start + max(_SAVE_SECONDS, (time.monotonic() - start) / _SAVING_SHARE)

    def _resume(self) -> None:
        checkpoint = self._run.checkpoint
        if checkpoint and (saved := checkpoint.cubes):
            unfinished, closed, self._clusters, self._conflicts = saved
            self._open = [OpenCube(tuple(cube), cutoff) for cube, cutoff in unfinished]
            self._closed = RefutedCubes(map(tuple, closed))
            self._run.notify("resumed", self._clusters)
        if self._run.options.proof:
            proof = checkpoint.open_lemmas() if checkpoint else scratch_file()
            self._proof = self._run.resources.enter_context(proof)


def _copy_lines(file: IO[bytes], writer: Writer, *, witnesses: bool) -> None:
    """The `m` lines, which belong in their block, or else the others."""
    file.seek(0)
    chosen = (line for line in file if line.startswith(b"m") == witnesses)
    while text := b"".join(islice(chosen, 10_000)):
        writer.write(text.decode())
