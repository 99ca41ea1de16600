"""The calls that count and list models. The work is done in a child, as for `solve`."""

from __future__ import annotations

import time
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import closing
from functools import partial
from operator import index
from typing import TYPE_CHECKING, Any, Literal, NamedTuple
from warnings import warn

from symssc._terms.constraints import literals_of
from symssc._terms.digits import decimal
from symssc._terms.errors import InputError, OptionError, SymsscError, shown
from symssc._terms.formula import Formula, Statements, as_formula
from symssc._terms.objective import IGNORED
from symssc._terms.options import (
    Options,
    job_count,
    require_flag,
    require_name,
    require_positive,
    require_seed,
)
from symssc._terms.results import Result

if TYPE_CHECKING:
    from symssc._scheduling.child import Notify

ENGINES = ("auto", "classes")


class CountResult:
    """The outcome of `count`. What was not computed is None."""

    status: Literal["SAT", "UNSAT", "UNKNOWN"] = "UNKNOWN"
    count: int | None = None
    """Of models, or of their orbits if that was asked."""
    exact: bool = False
    """False for an upper bound, which it is if the group is not known to be complete."""
    checked: bool = False
    """Whether the checker has confirmed a count of 0. Other counts have no certificate."""
    models: int | None = None
    """The exact number of models, also when `count` is of orbits."""
    group_order: int | None = None
    projected: bool = False
    engine: str | None = None
    classes: int | None = None
    """How many classes of cubes were split."""
    seconds: float = 0.0
    reason: str | None = None
    """Why the status is UNKNOWN."""
    warnings: tuple[str, ...] = ()

    def __repr__(self) -> str:
        if self.count is None:
            return f"<CountResult UNKNOWN: {self.reason}>"
        return f"<CountResult {'' if self.exact else 'at most '}{decimal(self.count)}>"


class Model(list[int]):
    """A signed integer for each declared variable, or for each that is projected on."""

    orbit_size: int | None = None
    """Up to symmetry, how many models it stands for. If None, its orbit may come again."""


class Request(NamedTuple):
    """What `count` and `models` share. `project` holds variables, or words that name them."""

    up_to_symmetry: bool
    project: Sequence[int | str] | None
    engine: str
    options: Options
    timeout: float | None
    memory_limit: float | None

    @classmethod
    def of(
        cls,
        up_to_symmetry: bool,
        project: Sequence[int | str] | None,
        engine: str,
        timeout: float | None,
        memory_limit: float | None,
        jobs: int | str,
        scheduler: str | None,
        seed: int,
        check: bool,
    ) -> Request:
        if not isinstance(engine, str) or engine not in ENGINES:
            raise OptionError(f"engine must be one of {', '.join(ENGINES)}, not {shown(engine)}")
        scheduler = require_name("scheduler", scheduler)
        options = Options(jobs=job_count(jobs), scheduler=scheduler, seed=require_seed(seed))
        options = options._replace(check=require_flag("check", check))
        return cls(
            require_flag("up_to_symmetry", up_to_symmetry),
            project,
            engine,
            options,
            require_positive("timeout", timeout),
            require_positive("memory limit", memory_limit),
        )


def count(
    clauses: Statements,
    *,
    up_to_symmetry: bool = False,
    project: Iterable[int] | None = None,
    engine: str = "auto",
    timeout: float | None = None,
    memory_limit: float | None = None,
    jobs: int | Literal["auto"] = 1,
    scheduler: str | None = None,
    seed: int = 0,
    check: bool = True,
) -> CountResult:
    """The number of models over the declared variables, or of their orbits under the group.

    With `project`, models that agree on those variables count as one.

    >>> count([[1, 2, 3]]).count, count([[1, 2, 3]], up_to_symmetry=True).count
    (7, 3)
    """
    limits = timeout, memory_limit, jobs, scheduler
    request = Request.of(up_to_symmetry, _variables(project), engine, *limits, seed, check)
    result = CountResult()
    fill_count(as_formula(clauses), request, result, lambda kind, value: None)
    return result


def models(
    clauses: Statements,
    *,
    up_to_symmetry: bool = False,
    project: Iterable[int] | None = None,
    limit: int | None = None,
    timeout: float | None = None,
    memory_limit: float | None = None,
    jobs: int | Literal["auto"] = 1,
    scheduler: str | None = None,
    seed: int = 0,
    check: bool = True,
) -> Iterator[Model]:
    """The models as they are found, or one of each orbit. Each is verified against the input.

    A time or memory limit ends the iteration with a SymsscError, so that no list looks complete.

    >>> sorted(models([[1, 2], [-1, -2]]))
    [[-1, 2], [1, -2]]
    """
    limits = timeout, memory_limit, jobs, scheduler
    request = Request.of(up_to_symmetry, _variables(project), "auto", *limits, seed, check)
    formula = as_formula(clauses)
    _projection(formula, request.project)
    return _listed(formula, request, require_limit(limit))


def require_limit(limit: Any) -> int | None:
    try:
        if limit is None or index(limit) >= 0:
            return None if limit is None else index(limit)
    except TypeError:
        pass
    raise OptionError(f"the limit must be a whole number, not {shown(limit)}")


def _variables(project: Iterable[int] | None) -> list[int] | None:
    if project is None:
        return None
    try:
        variables = literals_of(project)
        if min(variables, default=1) > 0:
            return variables
    except TypeError:
        pass
    raise OptionError("project must be a list of variables, which are positive integers")


def _projection(formula: Formula, project: Sequence[int | str] | None) -> Sequence[int] | None:
    """The option overrides the file's own lines."""
    top = formula.variables if formula._own is None else formula._own
    if project is None:
        if formula._counting.projection_refusal:
            raise InputError(formula._counting.projection_refusal)
        if formula._shown and formula._shown[-1] > top:
            raise InputError(f"the file shows variable {formula._shown[-1]}, but has only {top}")
        return formula._shown
    named = formula._spelling.variables
    spans = [named(item) if isinstance(item, str) else range(item, item + 1) for item in project]
    if (highest := max((span[-1] for span in spans), default=0)) > top:
        raise OptionError(f"cannot project on variable {shown(highest)}: the formula has {top}")
    return sorted({variable for span in spans for variable in span})


def fill_count(
    load: Formula | Callable[[], Formula], request: Request, result: CountResult, listen: Notify
) -> None:
    """`result` holds the statistics so far even if an exception ends the run."""
    start = time.monotonic()
    try:
        with closing(events(load, request, None, listing=False)) as happenings:
            for kind, value in happenings:
                if kind == "warning":
                    result.warnings += (value,)
                elif kind == "stopped":
                    result.reason = value
                elif kind == "loaded":
                    result.projected = value[2]
                elif kind == "refuted":
                    result.checked = value[0]
                elif kind == "progress":
                    result.engine, result.classes = value["engine"], value["classes"]
                elif kind == "done":
                    vars(result).update(value)
                listen(kind, value)
    finally:
        result.seconds = time.monotonic() - start


def _listed(formula: Formula, request: Request, limit: int | None) -> Iterator[Model]:
    with closing(events(formula, request, limit, listing=True)) as happenings:
        for kind, value in happenings:
            if kind == "warning" and value not in formula.warnings:
                warn(value, RuntimeWarning, stacklevel=2)
            elif kind == "stopped":
                raise SymsscError(f"stopped before the last model: {value}")
            for packed, size in value if kind == "models" else ():
                model = Model(memoryview(packed).cast("i"))
                model.orbit_size = size
                yield model


def events(
    load: Formula | Callable[[], Formula], request: Request, limit: int | None, *, listing: bool
) -> Generator[tuple[str, Any], None, None]:
    """What the child reports. The last is "done" with its answer, or "stopped" with a reason."""
    from symssc._scheduling.child import LimitReached
    from symssc._scheduling.supervisor import Supervisor

    job = partial(_job, load, request, listing, limit)
    try:
        answer = yield from Supervisor(request.timeout, request.memory_limit).events(job)
    except LimitReached as reached:
        yield "stopped", str(reached)
    else:
        yield "done", answer


def _job(
    load: Formula | Callable[[], Formula],
    request: Request,
    listing: bool,
    limit: int | None,
    notify: Notify,
) -> object:
    from symssc._backends.run import running
    from symssc._model_counting.questions import Questions

    formula = load if isinstance(load, Formula) else load()
    projection = _projection(formula, request.project)
    counting = formula._counting
    if counting.refusal and not listing:
        raise InputError(counting.refusal)
    warnings = [*formula.warnings, *(() if listing else counting.warnings)]
    multiplier = counting.multiplier
    if multiplier != 1 and (listing or request.up_to_symmetry or _differs(formula, projection)):
        warnings.append("the file's multiplier is ignored: it belongs to the file's own count")
        multiplier = 1
    if formula._objective is not None:
        warnings.append(IGNORED)
        formula = formula._without_objective()
    for warning in warnings:
        notify("warning", warning)
    is_projected = counting.is_projected or projection is not None
    notify("loaded", (formula._size(), formula._spelling, is_projected))
    if limit == 0:
        return False
    # The other variables follow from the file's own, so a plain count need not hide them.
    if projection is None and formula._own is not None and (listing or request.up_to_symmetry):
        projection = range(1, formula._own + 1)
    with running(formula, request.options, notify) as run:
        solve = partial(_solve, formula, request.options, notify)
        questions = Questions(run, projection, request.engine, solve)
        if listing:
            return questions.models(request.up_to_symmetry, limit)
        fields = questions.count(request.up_to_symmetry)
    fields["status"] = "SAT" if fields["models"] else "UNSAT"
    if not request.up_to_symmetry:
        fields["count"] = fields["models"] = multiplier * fields["models"]
    return fields


def _differs(formula: Formula, projection: Sequence[int] | None) -> bool:
    """From the file's own."""
    if projection is None or formula._shown is not None:
        return tuple(projection or ()) != (formula._shown or ())
    return len(projection) < formula.variables


def _solve(formula: Formula, options: Options, notify: Notify) -> tuple[bytes | None, str | None]:
    from symssc._api.run import decide
    from symssc._scheduling.child import LimitReached
    from symssc._scheduling.supervisor import Supervisor

    def listen(kind: str, value: Any) -> None:
        if kind == "warning" and value not in formula.warnings:
            notify(kind, value)

    result = Result()
    decide(formula, options, result, None, Supervisor(None), listen)
    if result.status == "UNKNOWN":
        raise LimitReached(result.reason)
    if result._model is None:
        notify("refuted", (result.checked, result._assurance))
    return (None if result._model is None else result._model[1]), result.engine
