"""Conflict-driven clause learning (Marques-Silva and Sakallah), by Biere's Kissat."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import closing
from functools import partial

from symssc._backends.kissat import Kissat
from symssc._backends.run import Run
from symssc._files.output import chunks_of, scratch_file
from symssc._kernel import Cnf
from symssc._proofs.answer import Answer, Search, Trusted
from symssc._proofs.steps import Writer
from symssc._scheduling.apart import apart
from symssc._terms.work import Task


def cdcl(cnf: Cnf, run: Run, options: Sequence[str] = ()) -> Search:
    run.progress("cdcl", conflicts=0)
    proof = run.resources.enter_context(scratch_file()) if run.options.proof else None
    is_input = cnf is run.formula._cnf and not run.formula._linear and not run.formula._xors

    def search() -> Task[tuple[bytes | None, int]]:
        with closing(Kissat(cnf, run.options.seed, proof, options)) as kissat:
            yield from kissat.load(cnf, reserve=not is_input)
            for work in kissat.search():
                run.progress("cdcl", conflicts=kissat.conflicts)
                yield work
            return kissat.model(), kissat.conflicts

    model, conflicts = yield from apart(search())
    if model is not None:
        return Answer("cdcl", model, conflicts=conflicts)
    lemmas = partial(Writer.lemmas, proof=chunks_of(proof), verbatim=is_input) if proof else None
    trusted = Trusted("Kissat's search", cnf, lemmas)
    return Answer("cdcl", conflicts=conflicts, trusted=trusted)
