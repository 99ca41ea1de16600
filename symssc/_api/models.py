"""The calls that count and list models. The work is done in a child, as for `solve`."""

from __future__ import annotations

import time
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import ExitStack, closing
from functools import partial
from operator import index
from typing import TYPE_CHECKING, Any, Literal, NamedTuple
from warnings import warn

from symssc._files.output import OutputFile, Target, refuse_overwriting
from symssc._terms.constraints import literals_of
from symssc._terms.digits import decimal
from symssc._terms.errors import InputError, OptionError, SymsscError, shown
from symssc._terms.formula import Formula, Statements, as_formula
from symssc._terms.options import (
    Options,
    job_count,
    require_flag,
    require_name,
    require_positive,
    require_seed,
)
from symssc._terms.spelling import Spelling

if TYPE_CHECKING:
    from symssc._scheduling.child import Notify
    from symssc._terms.naming import GroupStructure

ENGINES = ("auto", "classes")

Generators = Literal["factors"] | Iterable[Iterable[Iterable[int]]]
_Permutations = list[dict[int, int]]
# The whole group, "factors", permutations, or how to read those.
Chosen = None | str | _Permutations | Callable[[Spelling], _Permutations]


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
    structure: GroupStructure | None = None
    """The group's name, such as "S9 × 2", and its factors."""
    objective: int | None = None
    """The optimum, if only optimal solutions were counted."""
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
    structure: GroupStructure | None = None
    """With that, the group."""
    _whole: bytes | None = None

    @property
    def automorphisms(self) -> int | None:
        """How many of the group's symmetries keep it."""
        return (
            self.structure.order // self.orbit_size if self.structure and self.orbit_size else None
        )

    @property
    def elements(self) -> list[tuple[int, ...]] | None:
        """For each true variable, the elements of the group's factors that it involves."""
        meanings = self.structure.elements_of(self) if self.structure else None
        return None if meanings is None else [tuple([p for _, p in m.elements]) for m in meanings]


class Request(NamedTuple):
    """What `count` and `models` share. `project` holds variables, or words that name them."""

    up_to_symmetry: bool
    project: Sequence[int | str] | None
    group: Chosen
    optimal: bool
    engine: str
    options: Options
    timeout: float | None
    memory_limit: float | None
    is_named: bool = False  # whether the group is wanted in any case
    limit: int | None = None
    cost: int | None = None  # of an optimum, if that is known
    with_points: bool = False

    @classmethod
    def of(
        cls,
        *,
        up_to_symmetry: bool = False,
        project: Sequence[int | str] | None = None,
        group: Chosen = None,
        optimal: bool = False,
        engine: str = "auto",
        timeout: float | None = None,
        memory_limit: float | None = None,
        jobs: int | str = 1,
        scheduler: str | None = None,
        seed: int = 0,
        check: bool = True,
        is_named: bool = False,
    ) -> Request:
        if not isinstance(engine, str) or engine not in ENGINES:
            raise OptionError(f"engine must be one of {', '.join(ENGINES)}, not {shown(engine)}")
        scheduler = require_name("scheduler", scheduler)
        options = Options(jobs=job_count(jobs), scheduler=scheduler, seed=require_seed(seed))
        options = options._replace(check=require_flag("check", check))
        if (
            not require_flag("up_to_symmetry", up_to_symmetry)
            and group is not None
            and not is_named
        ):
            raise OptionError("a group is used only up to symmetry, so ask for that too")
        limits = (
            require_positive("timeout", timeout),
            require_positive("memory limit", memory_limit),
        )
        optimal = require_flag("optimal", optimal)
        return cls(up_to_symmetry, project, group, optimal, engine, options, *limits, is_named)


def count(
    clauses: Statements,
    *,
    up_to_symmetry: bool = False,
    project: Iterable[int] | None = None,
    generators: Generators | None = None,
    optimal: bool = False,
    engine: str = "auto",
    timeout: float | None = None,
    memory_limit: float | None = None,
    jobs: int | Literal["auto"] = 1,
    scheduler: str | None = None,
    seed: int = 0,
    check: bool = True,
) -> CountResult:
    """The number of models over the declared variables, or of their orbits under a group.

    With `project`, models that agree on those variables count as one. The group is the formula's
    whole one, unless `generators` is "factors" or lists permutations in cycles. With `optimal`,
    only the best solutions of the formula's objective count.

    >>> count([[1, 2, 3]]).count, count([[1, 2, 3]], up_to_symmetry=True).count
    (7, 3)
    """
    formula, request = requested(**locals())
    result = CountResult()
    fill_count(formula, request, result, lambda kind, value: None)
    return result


def models(
    clauses: Statements,
    *,
    up_to_symmetry: bool = False,
    project: Iterable[int] | None = None,
    generators: Generators | None = None,
    optimal: bool = False,
    limit: int | None = None,
    proof: Target | None = None,
    timeout: float | None = None,
    memory_limit: float | None = None,
    jobs: int | Literal["auto"] = 1,
    scheduler: str | None = None,
    seed: int = 0,
    check: bool = True,
) -> Iterator[Model]:
    """The models as they are found, or one of each orbit. Each is verified against the input.

    A time or memory limit ends the iteration with a SymsscError, so that no list looks complete.
    After the last model, `proof` gets a certificate that none is missing.

    >>> sorted(models([[1, 2], [-1, -2]]))
    [[-1, 2], [1, -2]]
    """
    options = dict(locals())
    del options["proof"]
    return listed(*requested(**options), proof)


def requested(
    clauses: Statements,
    project: Iterable[int] | None = None,
    generators: Generators | None = None,
    limit: int | None = None,
    **options: Any,
) -> tuple[Formula, Request]:
    group: Chosen = None
    if isinstance(generators, str):
        if (group := generators) != "factors":
            raise OptionError(f'generators must be "factors" or a list, not {shown(generators)}')
    elif generators is not None:
        from symssc._files.cycles import permutations_of

        group = permutations_of(generators)
    request = Request.of(project=_variables(project), group=group, **options)
    formula = as_formula(clauses)
    projection_of(formula, request.project)
    return formula, request._replace(limit=require_limit(limit))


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


def projection_of(formula: Formula, project: Sequence[int | str] | None) -> Sequence[int] | None:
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
                elif kind == "group":
                    result.structure = value
                elif kind == "optimum":
                    result.objective = value
                elif kind == "refuted":
                    result.checked = value[0]
                elif kind == "progress":
                    result.engine, result.classes = value["engine"], value["classes"]
                elif kind == "done":
                    vars(result).update(value)
                listen(kind, value)
    finally:
        result.seconds = time.monotonic() - start


def listed(formula: Formula, request: Request, proof: Target | None) -> Iterator[Model]:
    if proof is not None:
        from symssc._api.replacing import refuse_replacing

        refuse_overwriting(formula._paths, [proof])
        refuse_replacing(proof)
    return _listed(formula, request, proof)


def _listed(formula: Formula, request: Request, proof: Target | None) -> Iterator[Model]:
    structure = None
    with closing(events(formula, request, proof, listing=True)) as happenings:
        for kind, value in happenings:
            if kind == "warning" and value not in formula.warnings:
                warn(value, RuntimeWarning, stacklevel=2)
            elif kind == "stopped":
                raise SymsscError(f"stopped before the last model: {value}")
            elif kind == "group":
                structure = value
            for packed, size, point in value if kind == "models" else ():
                model = Model(memoryview(packed).cast("i"))
                model.orbit_size, model.structure, model._whole = size, structure, point
                yield model


def events(
    load: Formula | Callable[[], Formula], request: Request, proof: Target | None, *, listing: bool
) -> Generator[tuple[str, Any], None, None]:
    """What the child reports. The last is "done" with its answer, or "stopped" with a reason."""
    from symssc._api.model_job import job
    from symssc._scheduling.child import LimitReached
    from symssc._scheduling.supervisor import Supervisor

    if proof is not None and request.optimal:
        raise OptionError("a list of optima has no certificate; state the bound as a constraint")
    supervisor = Supervisor(request.timeout, request.memory_limit)
    try:
        with ExitStack() as stack:
            file = (
                None
                if proof is None
                else stack.enter_context(OutputFile(proof, supervisor.keep_time))
            )
            output = (file.name, file.fileno()) if file else None
            answer = yield from supervisor.events(
                partial(job, load, request, listing, output), output[1:] if output else ()
            )
            if file and answer:
                file.commit()
    except LimitReached as reached:
        yield "stopped", str(reached)
    else:
        yield "done", answer
