"""Conflict-driven clause learning (Marques-Silva and Sakallah), by Biere's Kissat."""

from __future__ import annotations

from contextlib import closing
from functools import partial

from symssc._backends.kissat import Kissat
from symssc._backends.run import Run
from symssc._files.output import chunks_of, scratch_file
from symssc._kernel import Cnf
from symssc._proofs.answer import Answer, Search, Trusted
from symssc._proofs.steps import Writer
from symssc._terms.work import MILLISECOND, Task

# Kissat is paused no more often than this, since each pause costs it its cache.
_SLICE = 10 * MILLISECOND
# Its reports can be seconds apart. A turn then ends without work, which changes no order of turns.
_WAIT_MILLISECONDS = 50


def cdcl(cnf: Cnf, run: Run, *, own_core: bool = False) -> Search:
    """With a core of its own Kissat never pauses, and each turn only looks for its answer."""
    run.progress("cdcl", conflicts=0)
    proof = run.resources.enter_context(scratch_file()) if run.options.proof else None
    is_input = cnf is run.formula._cnf and not run.formula._linear and not run.formula._xors
    with closing(Kissat(cnf, run.options.seed, proof)) as kissat:
        for loaded in kissat.load(cnf, reserve=not is_input):
            yield from _paused(kissat, loaded)
        unpaid = 0
        while (work := kissat.next_report(1 if own_core else _WAIT_MILLISECONDS)) is not None:
            run.progress("cdcl", conflicts=kissat.conflicts)
            if own_core:
                if not work:
                    yield _SLICE
            elif not work:
                yield from _paused(kissat, 0)
            elif (unpaid := unpaid + work) >= _SLICE:
                yield from _paused(kissat, unpaid)
                unpaid = 0
        model = kissat.model()
    if model is not None:
        return Answer("cdcl", model, conflicts=kissat.conflicts)
    lemmas = partial(Writer.lemmas, proof=chunks_of(proof), verbatim=is_input) if proof else None
    trusted = Trusted("Kissat's search", cnf, lemmas)
    return Answer("cdcl", conflicts=kissat.conflicts, trusted=trusted)


def _paused(kissat: Kissat, work: int) -> Task[None]:
    kissat.pause()
    yield work
    kissat.resume()
