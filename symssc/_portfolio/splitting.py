"""The formula that workers split into cubes. A checkpoint stores it with the steps to it."""

from __future__ import annotations

import zlib
from base64 import b64decode, b64encode
from typing import Any

from symssc._backends.run import Run
from symssc._encodings.clauses import as_clauses
from symssc._kernel import Cnf
from symssc._portfolio.facts import Facts, Stage
from symssc._proofs.answer import Answer, Search
from symssc._proofs.reduction import Reduction
from symssc._proofs.steps import Writer, uses_linear_rules, uses_words
from symssc._search.canonicity import Tester
from symssc._search.cube_and_conquer import cubes_cdcl
from symssc._symmetry.breaking.fixing import simplified, symmetry_fixing
from symssc._terms.work import Task

_Split = tuple[Reduction, Tester | None]

# It stands in the stored steps where the witnesses of the search will go.
_GAP = "c witnesses\n"


def split(facts: Facts) -> Search:
    run, checkpoint = facts.run, facts.run.checkpoint
    chosen: Answer | _Split
    if checkpoint and checkpoint.split:
        chosen = _restored(checkpoint.split)
    elif checkpoint and checkpoint.old_digest:
        from symssc._portfolio.checkpoint_1 import formula_with_digest

        chosen = formula_with_digest(facts.here, run, checkpoint), None
    else:
        chosen = yield from _to_split(facts)
    if isinstance(chosen, Answer):
        return chosen
    if checkpoint and not checkpoint.split:
        checkpoint.split = _stored(*chosen, run)
    return (yield from cubes_cdcl(chosen[0], run, chosen[1]))


def _to_split(facts: Facts) -> Task[Answer | _Split]:
    run, options, chosen, tester = facts.run, facts.run.options, facts.here, None
    if options.engine == "cubes-cdcl":
        return (yield from as_clauses(chosen)), None
    if facts.stage is Stage.INPUT and not facts.long_rows:
        if isinstance(simple := simplified(chosen, gadgets=options.symmetry), Answer):
            return simple
        chosen, facts = simple, facts.derived(Stage.SIMPLIFIED, simple)
    if options.symmetry and options.plain_dsr:
        if isinstance(fixed := (yield from symmetry_fixing(chosen, run)), Answer):
            return fixed
        chosen = fixed[0]
    elif options.symmetry:
        broken, _, _, tester, _ = yield from facts.leaders()
        chosen = chosen.then(broken.cnf, broken.steps, (), broken.engine, broken.linear)
    return (yield from as_clauses(chosen, order=tester and tester.order)), tester


def _stored(reduction: Reduction, tester: Tester | None, run: Run) -> dict[str, Any]:
    lines: list[str] = []
    writer = Writer(run.numbering, lines.append)
    writer.witnesses = lambda _: lines.append(_GAP)
    writer.steps(run.formula, reduction.steps)
    return {
        "variables": reduction.cnf.variables,
        "engine": reduction.engine,
        "linear": uses_linear_rules in reduction.steps,
        "clauses": _as_text(reduction.cnf.packed()),
        "steps": _as_text("".join(lines).encode()),
        "values": _as_text(reduction.rest),
        "tester": tester and tester._asdict() | {"table": list(map(_as_text, tester.table))},
    }


def _restored(stored: dict[str, Any]) -> _Split:
    clauses, text, rest = (_from_text(stored[name]) for name in ("clauses", "steps", "values"))

    def write(writer: Writer) -> None:
        before, _, after = text.decode().partition(_GAP)
        writer.write(before)
        writer.witnesses(writer)
        writer.write(after)

    fields = stored["tester"]
    tester = fields and Tester(**fields | {"table": list(map(_from_text, fields["table"]))})
    steps = [*[uses_linear_rules] * stored["linear"], *[uses_words] * bool(tester), write]
    return Reduction(Cnf(stored["variables"], clauses), steps, rest, stored["engine"]), tester


def _as_text(data: bytes) -> str:
    return b64encode(zlib.compress(data, 1)).decode()


def _from_text(text: str) -> bytes:
    return zlib.decompress(b64decode(text))
