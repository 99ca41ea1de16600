"""One run from end to end: load, search, verify the model or write the certificate."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import ExitStack
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING, Any, NamedTuple

from symssc._api.fields import fields_of
from symssc._backends.run import Run, running
from symssc._encodings.xors import without_xors
from symssc._files.output import (
    SCRATCH_FOLDER,
    OutputFile,
    Path,
    Target,
    refuse_overwriting,
    writing,
)
from symssc._kernel import Cnf
from symssc._portfolio.confirmation import confirmed
from symssc._proofs.answer import Search
from symssc._proofs.reduction import Reduction
from symssc._scheduling.child import LimitReached, Notify
from symssc._scheduling.supervisor import Supervisor
from symssc._terms.errors import OptionError
from symssc._terms.formula import Formula
from symssc._terms.options import Options
from symssc._terms.results import Result
from symssc._terms.work import finish

if TYPE_CHECKING:
    from symssc._portfolio.table import Table

# Imported on demand, for a quick start.
_ENGINES = {
    "points": ("_stable_sets.points", "points"),
    "cubes": ("_stable_sets.cubes", "cubes"),
    "cdcl": ("_search.cdcl", "cdcl"),
    "resolution": ("_search.resolution", "resolution"),  # for `compare` alone
}


def decide(
    load: Formula | Callable[[], Formula],
    options: Options,
    result: Result,
    proof: Target | None,
    supervisor: Supervisor,
    listen: Notify,
    *,
    inputs: Sequence[Path] = (),
    keep_picture: bool = False,
    self_check: bool = False,
) -> None:
    """Fill in `result`. It holds the statistics so far even if an exception ends the run."""
    options.validate()
    refuse_overwriting(inputs, [proof, *options.checkpoint_files])
    accounts: list[str] = []  # where the time has gone

    def receive(kind: str, value: Any) -> None:
        if kind == "accounts":
            accounts[:] = value
        listen(kind, value)

    with ExitStack() as stack:
        try:
            certificate = output = None
            if proof is not None:
                certificate = stack.enter_context(OutputFile(proof, supervisor.keep_time))
                output = _Output(certificate.name, certificate.fileno())
            job = partial(_job, load, options, output, keep_picture, self_check)
            inherit = [] if output is None else [output.descriptor]
            fields = supervisor.run(job, recording(result, receive), inherit)
            if certificate is not None and (fields["status"] == "UNSAT" or fields["optimal"]):
                certificate.commit()
            vars(result).update(fields)
        except LimitReached as limit:
            result.reason = str(limit)
        finally:
            result.seconds = supervisor.seconds()
            for line in accounts:
                listen("verbose", line)


def recording(result: Result, listen: Notify) -> Notify:
    def receive(kind: str, value: Any) -> None:
        if kind in ("progress", "bounds"):
            vars(result).update(value)
        elif kind == "warning":
            result.warnings += (value,)
        listen(kind, value)

    return receive


class _Output(NamedTuple):
    name: str
    descriptor: int


def _job(
    load: Formula | Callable[[], Formula],
    options: Options,
    output: _Output | None,
    keep_picture: bool,
    self_check: bool,
    notify: Notify,
) -> dict[str, Any]:
    """The part of a run that takes place in the child."""
    formula = load if isinstance(load, Formula) else load()
    for warning in (*formula.warnings, *options.without_effect()):
        notify("warning", warning)
    notify("loaded", (formula._size(), formula._spelling))
    run = partial(search, keep_picture=keep_picture, self_check=self_check)
    if output is None:
        return run(formula, options, lambda text: None, notify)
    file = open(output.descriptor, "wb", closefd=False)  # noqa: SIM115

    def write(text: str) -> None:
        with writing(output.name):
            file.write(text.encode())

    fields = run(formula, options, write, notify)
    with writing(output.name):
        file.flush()
    return fields


def search(
    formula: Formula,
    options: Options,
    write: Callable[[str], object],
    notify: Notify,
    keep_picture: bool = False,
    self_check: bool = False,
) -> dict[str, Any]:
    """Run the engine in this process. Returns the fields of the result.

    `self_check` is for a person's report, whose whole certificate is checked.
    """
    if self_check:
        options = options._replace(proof=True, trust=False)
    if formula._objective is not None:
        options.validate_for_objective()
    elif options.target is not None:
        raise OptionError("a target needs a formula with an objective")
    if options.is_exported:
        from symssc._api.proof import with_path_beside

        options = with_path_beside(formula, options, notify)
    statistics = None
    # All other files report their own faults.
    with writing(SCRATCH_FOLDER), running(formula, options, notify) as run:
        if formula._objective is not None:
            from symssc._api.optimum import optimum

            return optimum(run, _search, write)
        answer = finish(_search(without_xors(formula), run))
        if answer.model is None and options.proof:
            from symssc._api.proof import write_proof

            statistics = write_proof(formula, answer.proof, options, write)
    fields = fields_of(answer, formula) | {"proof_statistics": statistics}
    if keep_picture and answer.picture is not None:
        fields["_picture"] = answer.picture()
    return fields


def _search(start: Reduction, run: Run, table: Table | None = None) -> Search:
    if run.options.engine == "orbits":
        from symssc._api.orbits import orbits_behind_encodings

        return confirmed((yield from orbits_behind_encodings(start, run)), run)
    if run.options.engine == "cubes-cdcl":
        from symssc._portfolio.facts import Facts, Stage
        from symssc._portfolio.splitting import split
        from symssc._portfolio.table import Table

        answer = yield from split(Facts(run, Table(()), Stage.INPUT, start))
        return confirmed(start.lift(answer), run)
    if run.options.engine not in _ENGINES:
        from symssc._portfolio.auto import auto
        from symssc._portfolio.table import table_for

        return (yield from auto(start, run, table or table_for(run)))
    module, function = _ENGINES[run.options.engine]
    engine: Callable[[Cnf, Run], Search] = getattr(import_module(f"symssc.{module}"), function)
    if start.linear and run.options.engine == "points":
        from symssc._terms.systems import joined

        return confirmed(start.lift((yield from engine(joined(start.system), run))), run)
    if start.linear:
        from symssc._encodings.clauses import as_clauses

        start = yield from as_clauses(start)
    return confirmed(start.lift((yield from engine(start.cnf, run))), run)
