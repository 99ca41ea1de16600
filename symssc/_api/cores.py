"""A run under assumptions or for a core: what the refutation's certificate uses of the input."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import ExitStack
from functools import partial
from typing import IO, Any

from symssc._api.proof import deliver, with_path_beside
from symssc._api.run import decide, recording
from symssc._checker.certificate import core_of
from symssc._files.output import OutputFile, Target, scratch_file, writing
from symssc._kernel import Cnf
from symssc._scheduling.child import LimitReached, Notify
from symssc._scheduling.supervisor import Supervisor
from symssc._terms.formula import Formula, clauses_of, pack
from symssc._terms.options import Options, assumed_by
from symssc._terms.results import Result


class Explaining:
    """Its `decide` is that of a plain run, and adds the failed assumptions and the core."""

    def __init__(self, assumptions: Sequence[int | str] | None, wants_core: bool) -> None:
        self._assumptions, self._wants_core = assumptions, wants_core

    def decide(
        self,
        load: Formula | Callable[[], Formula],
        options: Options,
        result: Result,
        proof: Target | None,
        supervisor: Supervisor,
        listen: Notify,
        **reports: Any,
    ) -> None:
        options.validate()
        native = options._replace(proof=True, proof_format="dsr" if options.plain_dsr else "ssc")
        with ExitStack() as stack:
            certificate, output = stack.enter_context(scratch_file()), None
            try:
                if proof is not None:
                    output = stack.enter_context(OutputFile(proof, supervisor.keep_time))
                loading = partial(_loaded, load, self._assumptions or [], options)
                formula, assumed, options = supervisor.run(loading, recording(result, listen))
                decide(formula, native, result, certificate, supervisor, listen, **reports)
                if result.status != "UNSAT" and not result.optimal:
                    return
                statistics, result.proof_statistics = result.proof_statistics or {}, None
                if output is not None:
                    answer = dict(vars(result))
                    # There is no answer until the proof that was asked for is there.
                    if not result.optimal:
                        result.status, result.checked, result._assurance = "UNKNOWN", False, None
                    result.optimal = False
                    files = certificate.fileno(), output.fileno()
                    job = partial(_deliver, formula, options, output.name, *files)
                    size = supervisor.run(job, listen, files)
                    output.commit()
                    vars(result).update(answer, proof_statistics=statistics | {"bytes": size})
                if result.status == "UNSAT":
                    self._explain(
                        formula, assumed, certificate.fileno(), result, supervisor, listen
                    )
            except LimitReached as limit:
                result.reason = str(limit)
            finally:
                result.seconds = supervisor.seconds()

    def _explain(
        self,
        formula: Formula,
        assumptions: list[int],
        certificate: int,
        result: Result,
        supervisor: Supervisor,
        listen: Notify,
    ) -> None:
        if self._assumptions is not None:
            result.failed_assumptions = list(assumptions)  # true, if the rest is cut short
        job = partial(_used, formula, assumptions, self._wants_core, certificate)
        try:
            failed, result._core = supervisor.run(job, listen, [certificate])
        except LimitReached as limit:
            warning = f"stopped before it was known what the refutation uses: {limit}"
            recording(result, listen)("warning", warning)
            return
        if self._assumptions is not None:
            result.failed_assumptions = failed


def _loaded(
    load: Formula | Callable[[], Formula],
    words: Sequence[int | str],
    options: Options,
    notify: Notify,
) -> tuple[Formula, list[int], Options]:
    formula = load if isinstance(load, Formula) else load()
    assumed = assumed_by(words, formula._spelling)
    formula = formula._assuming(assumed)
    return formula, assumed, with_path_beside(formula, options, notify)


def _rewound(descriptor: int) -> IO[bytes]:
    file = open(descriptor, "rb", closefd=False)  # noqa: SIM115
    file.seek(0)
    return file


def _deliver(
    formula: Formula, options: Options, name: str, certificate: int, output: int, _: Notify
) -> int:
    with _rewound(certificate) as source, writing(name), open(output, "wb", closefd=False) as file:
        return deliver(formula, source, options, lambda text: file.write(text.encode()))


def _used(
    formula: Formula, assumptions: Sequence[int], wants_core: bool, certificate: int, _: Notify
) -> tuple[list[int], Formula | None]:
    """The assumptions are the formula's last clauses, or in OPB its last constraints."""
    with _rewound(certificate) as source:
        core = core_of(formula, source)
    used = set(core.linear if formula._is_opb else core.clauses)
    first = len(formula._linear if formula._is_opb else formula._cnf) - len(assumptions)
    failed = [literal for index, literal in enumerate(assumptions, first) if index in used]
    if not wants_core:
        return failed, None
    used = {index for index in used if index < first}
    clauses, linear = (set(core.clauses), used) if formula._is_opb else (used, set(core.linear))
    kept = (clause for index, clause in enumerate(clauses_of(formula._cnf)) if index in clauses)
    subset = formula._like(Cnf(formula._cnf.variables, pack(kept)), formula._numbering)
    subset._linear = [formula._linear[index] for index in sorted(linear)]
    subset._xors = [formula._xors[index] for index in core.xors]
    return failed, subset
