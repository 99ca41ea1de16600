"""The library's calls. They validate their arguments and leave the work to other modules."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from os import PathLike
from typing import TYPE_CHECKING, Any, Literal

from symssc._api.replacing import refuse_replacing
from symssc._files.output import Path, Target, refuse_overwriting
from symssc._files.source import Portable, Source
from symssc._terms.errors import InternalError, OptionError, SymsscError, shown
from symssc._terms.formula import Formula, Statements, as_formula, refuse_objective
from symssc._terms.objective import Costs
from symssc._terms.options import (
    Options,
    job_count,
    require_assumptions,
    require_flag,
    require_name,
    require_positive,
    require_seed,
)
from symssc._terms.results import CheckResult, Result, SymmetryGroup

if TYPE_CHECKING:
    from symssc._scheduling.child import Notify
    from symssc._scheduling.supervisor import Supervisor


def solve(
    clauses: Statements,
    *,
    assumptions: Iterable[int] | None = None,
    core: bool = False,
    engine: str = "auto",
    canon: str = "auto",
    start: str = "search",
    coverage: str = "sat",
    symmetry: bool = True,
    proof: Target | None = None,
    proof_format: str = "ssc",
    check: bool = True,
    timeout: float | None = None,
    memory_limit: float | None = None,
    jobs: int | Literal["auto"] = 1,
    scheduler: str | None = None,
    checkpoint: Path | None = None,
    seed: int = 0,
    trace: Callable[[str], object] | None = None,
) -> Result:
    """Decide a formula. The options are those of `symssc solve`.

    `assumptions` are literals to take as true, and `core` asks for the clauses that a refutation
    uses. `proof` is the path or open file that its certificate goes to, `timeout` is in seconds,
    `memory_limit` in MiB, and `trace` gets a line for each step. Unless `check` is false, the
    checker confirms symssc's own steps before a refutation is returned.

    >>> solve([[1, 2], [-1, 2], [1, -2], [-1, -2]], engine="points").clusters
    4
    """
    return _run(False, objective=None, **locals())


def minimize(
    clauses: Statements,
    objective: Costs | None = None,
    *,
    assumptions: Iterable[int] | None = None,
    target: int | None = None,
    engine: str = "auto",
    symmetry: bool = True,
    proof: Target | None = None,
    proof_format: str = "ssc",
    check: bool = True,
    timeout: float | None = None,
    memory_limit: float | None = None,
    jobs: int | Literal["auto"] = 1,
    scheduler: str | None = None,
    seed: int = 0,
) -> Result:
    """Find a best solution, and prove that none is better. The options are those of `solve`.

    `objective` gives the weight that each literal costs if it is true; a list gives each 1. A
    `Formula` may have an objective of its own, also one to maximise, and so has PySAT's `WCNF`.
    After a limit the result has the best solution so far and the proved `bound`, but is not
    `optimal`. So it is after a solution that is as good as `target`.

    >>> result = minimize([[1, 2], [2, 3]], {1: 2, 2: 5, 3: 2})
    >>> result.objective, result.optimal, result.model
    (4, True, [1, -2, 3])
    """
    return _run(True, **locals())


def watched(
    call: Callable[..., Result],
    clauses: Statements,
    options: dict[str, Any],
    supervisor: Supervisor,
    hear: Notify,
) -> Result:
    """`solve` or `minimize`, under the caller's supervisor, which has the limits."""
    from inspect import signature

    (given := signature(call).bind(clauses, **options)).apply_defaults()
    arguments: dict[str, Any] = {"objective": None, **given.arguments}
    return _run(call is minimize, **arguments, watcher=(supervisor, hear))


def _run(
    optimises: bool,
    clauses: Statements,
    objective: Costs | None,
    *,
    assumptions: Iterable[int] | None,
    core: bool = False,
    symmetry: bool,
    proof: Target | None,
    check: bool,
    timeout: float | None,
    memory_limit: float | None,
    jobs: int | str,
    scheduler: str | None,
    checkpoint: Path | None = None,
    seed: int,
    trace: Callable[[str], object] | None = None,
    watcher: tuple[Supervisor, Notify] | None = None,
    **choices: Any,
) -> Result:
    options = Options(
        **choices,
        symmetry=require_flag("symmetry", symmetry),
        proof=proof is not None,
        proof_path=require_name("proof", proof) if isinstance(proof, str | PathLike) else None,
        check=require_flag("check", check),
        jobs=job_count(jobs),
        scheduler=require_name("scheduler", scheduler),
        checkpoint=require_name("checkpoint", checkpoint),
        seed=require_seed(seed),
        trace=trace is not None,
    )
    timeout = require_positive("timeout", timeout)
    memory_limit = require_positive("memory limit", memory_limit)
    if trace is not None and not callable(trace):
        raise OptionError(f"trace must be a function that takes a line, not {shown(trace)}")
    from symssc._scheduling.supervisor import Supervisor

    assumed = None if assumptions is None else require_assumptions(assumptions)
    decide = deciding(assumed, require_flag("core", core))
    formula = as_formula(clauses, objective)
    if not optimises:
        refuse_objective(formula)
    elif formula._objective is None:
        formula = as_formula(formula, ())
        formula.warnings += ("there is no objective, so every solution is optimal",)
    refuse_overwriting(formula._paths, [proof, *options.checkpoint_files])
    refuse_replacing(proof)
    result = Result()

    def listen(kind: str, value: Any) -> None:
        if kind == "trace" and trace is not None:
            trace(value)
        if watcher is not None:
            watcher[1](kind, value)

    supervisor = watcher[0] if watcher else Supervisor(timeout, memory_limit)
    try:
        decide(
            formula,
            options._replace(proposals=supervisor.proposals),
            result,
            proof,
            supervisor,
            listen,
        )
    except BaseException as fault:
        if result.objective is None:
            raise
        end_by(fault, result)
        if not isinstance(fault, SymsscError | OSError):
            vars(fault)["result"] = result
            raise
        result.warnings += (f"stopped by a fault: {result.reason}",)
    return result


def end_by(fault: BaseException, result: Result) -> None:
    """A verified solution outlives a fault."""
    result.reason = str(fault).strip().rpartition("\n")[2] or "interrupted"
    if isinstance(fault, InternalError):
        result.bound = None


def deciding(assumptions: Sequence[int | str] | None, core: bool) -> Callable[..., None]:
    """The function that carries out a run. Only one that must explain itself keeps a proof."""
    if assumptions is None and not core:
        from symssc._api.run import decide

        return decide
    from symssc._api.cores import Explaining

    return Explaining(assumptions, core).decide


def check(
    clauses: Statements,
    proof: Source,
    *,
    objective: Costs | None = None,
    assumptions: Iterable[int] | None = None,
    jobs: int | Literal["auto"] = 1,
    timeout: float | None = None,
) -> CheckResult:
    """Verify that a certificate, given as a path or an open file, refutes the formula.

    With `assumptions`, it need only refute the formula with a unit clause for each. That of
    an optimum needs the `objective` that `minimize` was given, and the result has its value.

    >>> import io
    >>> check([[1], [-1]], io.StringIO("p ssc 1\\n0\\n")).verified
    True
    """
    from symssc._scheduling.child import LimitReached
    from symssc._scheduling.supervisor import Supervisor

    timeout = require_positive("timeout", timeout)
    formula = as_formula(clauses, objective)._assuming(require_assumptions(assumptions))
    workers = job_count(jobs)
    if timeout is None:
        return _check(formula, Portable(proof), workers)
    try:
        return Supervisor(timeout).run(partial(_check, formula, Portable(proof), workers))
    except LimitReached as limit:
        return CheckResult(reason=f"the {limit} was reached")


def _check(formula: Formula, proof: Portable, jobs: int, _: object = None) -> CheckResult:
    from symssc._checker.certificate import check_certificate

    return check_certificate(formula, proof.source, jobs)


def symmetry(
    clauses: Statements,
    *,
    constraints: bool = False,
    part: bool = False,
    timeout: float | None = None,
) -> SymmetryGroup:
    """The formula's symmetry group, sign flips included. It keeps the objective, if there is one.

    With `constraints`, encodings are first replaced by the constraints that they imply, and the
    objective is ignored. After `timeout` seconds it is the subgroup found so far, and not `exact`.
    With `part`, the constraints that spoil a larger group are sought.

    >>> symmetry([[1, 2], [-1, -2]]).order
    4
    """
    from symssc._api.group import symmetry_group

    seconds = require_positive("timeout", timeout)
    if require_flag("constraints", constraints):
        from symssc._api.behind import group_behind_encodings

        return group_behind_encodings(as_formula(clauses), seconds)
    return symmetry_group(as_formula(clauses), seconds, part=require_flag("part", part))
