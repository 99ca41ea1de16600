"""Backtracking on the constraints as they are stated, for few variables under a long sum."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from symssc._backends.run import Run
from symssc._kernel import Backtracking
from symssc._proofs.answer import Answer, Attempt
from symssc._proofs.steps import Writer
from symssc._terms.formula import with_literals
from symssc._terms.linear import System
from symssc._terms.systems import joined
from symssc._terms.work import MILLISECOND, Progress

ENGINE = "backtracking"
_SLICE = 4 * MILLISECOND
# The checker propagates each lemma from the root, which is paid for as the search goes.
_COST = 2
# It makes progress while the tree seems to end within this work.
_WITHIN_REACH = 5_000 * MILLISECOND
_MAX_PROOF_BYTES = 1 << 27


def backtracking(system: System, preferred: Sequence[int], run: Run) -> Attempt:
    """The variables go by their numbers, but those of `preferred` in that order and sign."""
    moved, literals = set(map(abs, preferred)), iter(preferred)
    order = [next(literals) if v in moved else -v for v in range(1, system.cnf.variables + 1)]
    search, proof, size = Backtracking(joined(system), order), list[bytes](), 0
    while (has_model := search.run(_SLICE)) is None:
        run.progress(ENGINE)
        proof.append(search.take_proof())
        if (size := size + len(proof[-1])) > _MAX_PROOF_BYTES:
            return None
        is_near = len(proof) * _SLICE < _WITHIN_REACH * search.covered
        yield Progress(_COST * _SLICE) if is_near else _COST * _SLICE
    if has_model:
        return Answer(ENGINE, with_literals(bytes(len(order) + 1), search.trail()))
    return Answer(ENGINE, steps=[partial(Writer.lemmas, proof=[*proof, search.take_proof()])])
