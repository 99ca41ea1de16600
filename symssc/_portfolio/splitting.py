"""The formula that workers split into cubes. A checkpoint stores it with the steps to it."""

from __future__ import annotations

import zlib
from base64 import b64decode, b64encode
from typing import Any

from symssc._backends.run import Run
from symssc._encodings.clauses import as_clauses
from symssc._kernel import Cnf
from symssc._proofs.answer import Answer, Search
from symssc._proofs.reduction import Reduction
from symssc._proofs.steps import Step, Writer, uses_linear_rules
from symssc._search.cube_and_conquer import cubes_cdcl
from symssc._symmetry.breaking.fixing import simplified, strong_lex_leaders, symmetry_fixing
from symssc._terms.work import Task


def split(start: Reduction, run: Run) -> Search:
    chosen: Answer | Reduction
    if (checkpoint := run.checkpoint) and checkpoint.split:
        chosen = _restored(checkpoint.split)
    elif checkpoint and checkpoint.old_digest:
        from symssc._portfolio.checkpoint_1 import formula_with_digest

        chosen = formula_with_digest(start, run, checkpoint)
    else:
        chosen = yield from _to_split(start, run)
    if isinstance(chosen, Answer):
        return chosen
    if checkpoint and not checkpoint.split:
        checkpoint.split = _stored(chosen, run)
    return chosen.lift((yield from cubes_cdcl(chosen.cnf, run)))


def _to_split(start: Reduction, run: Run) -> Task[Answer | Reduction]:
    options, chosen = run.options, start
    if options.engine != "cubes-cdcl":
        if isinstance(simple := simplified(start, gadgets=options.symmetry), Answer):
            return simple
        chosen = simple
        if options.symmetry and options.plain_dsr:
            if isinstance(fixed := (yield from symmetry_fixing(simple, run)), Answer):
                return fixed
            chosen = fixed[0]
        elif options.symmetry:
            chosen, _ = yield from strong_lex_leaders(simple, run)
    return (yield from as_clauses(chosen))


def _stored(reduction: Reduction, run: Run) -> dict[str, Any]:
    lines: list[str] = []
    Writer(run.numbering, lines.append).steps(run.formula, reduction.steps)
    parts = {"clauses": reduction.cnf.packed(), "steps": "".join(lines).encode()}
    parts["values"] = reduction.rest
    return {
        "variables": reduction.cnf.variables,
        "engine": reduction.engine,
        "linear": uses_linear_rules in reduction.steps,
        **{name: b64encode(zlib.compress(part, 1)).decode() for name, part in parts.items()},
    }


def _restored(stored: dict[str, Any]) -> Reduction:
    clauses, text, rest = (
        zlib.decompress(b64decode(stored[name])) for name in ("clauses", "steps", "values")
    )
    steps: list[Step] = [uses_linear_rules] * stored["linear"]
    steps.append(lambda writer: writer.write(text.decode()))
    return Reduction(Cnf(stored["variables"], clauses), steps, rest, stored["engine"])
