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
from typing import IO

from symssc._backends.run import Run
from symssc._checker.cubes import RefutedCubes
from symssc._files.output import scratch_file
from symssc._kernel import Cnf
from symssc._proofs.answer import Answer, Search, Trusted
from symssc._proofs.steps import Writer, negated
from symssc._scheduling.pool import Pool
from symssc._search.cube_task import OpenCube, Outcome, Problem, conquer_cube
from symssc._search.estimate import tree_estimate
from symssc._terms.work import Claim, claiming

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


def cubes_cdcl(cnf: Cnf, run: Run) -> Search:
    return _Conquest(cnf, run).search()


class _Conquest:
    """The open cubes of one formula. Only a finished task closes one, so only proofs add up."""

    def __init__(self, cnf: Cnf, run: Run) -> None:
        self._cnf, self._run = cnf, run
        self._open = [OpenCube((), cnf.variables)]
        self._running: dict[int, OpenCube] = {}
        self._closed = RefutedCubes()
        self._proof: IO[bytes] | None = None
        self._clusters = self._conflicts = 0
        self._next_save = 0.0

    def search(self) -> Search:
        """It has all the run's cores, unless its turns lend it fewer."""
        run, options = self._run, self._run.options
        self._resume()
        feasible = tree_estimate(self._cnf, options.seed) < math.inf
        conflicts = _CONFLICTS_WITH_LOOKAHEAD if feasible else _CONFLICTS_WITHOUT
        numbering = run.numbering if options.proof else None
        problem = Problem(self._cnf, numbering, options.seed, conflicts, options.check)
        tickets = 0
        claim = Claim(0) if run.scheduler else Claim(options.jobs, options.jobs - 1)
        with closing(Pool(problem, options.jobs, run.scheduler)) as pool:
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
                    return Answer("cubes-cdcl", outcome.model, conflicts=self._conflicts)
                del self._running[ticket]
                self._record(outcome)
                yield claiming(work, claim) if pool.is_parallel else work
        lemmas = partial(Writer.copy, file=self._proof) if self._proof else None
        trusted = Trusted("CaDiCaL's search", self._cnf, lemmas)
        if run.checkpoint and not run.checkpoint.is_checked:
            search = f"{trusted.search}, and the cubes of a checkpoint that was made unchecked"
            trusted = trusted._replace(search=search, is_audited=False)
        return Answer("cubes-cdcl", None, (), self._clusters, self._conflicts, trusted=trusted)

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
