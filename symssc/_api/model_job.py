"""The part of `count` and `models` that takes place in the child."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import IO, TYPE_CHECKING, Any

from symssc._api.models import Request, projection_of
from symssc._backends.run import Run, running
from symssc._files.output import chunks_of, scratch_file, writing
from symssc._model_counting.problem import Portfolio, Problem
from symssc._model_counting.questions import Questions
from symssc._proofs.reduction import Reduction
from symssc._scheduling.child import LimitReached, Notify
from symssc._terms.errors import InputError, InternalError, OptionError, SymsscError
from symssc._terms.formula import Formula
from symssc._terms.linear import System
from symssc._terms.objective import IGNORED
from symssc._terms.options import Options
from symssc._terms.results import Result
from symssc._terms.work import Task

if TYPE_CHECKING:
    from symssc._model_counting.group import Choice


def job(
    load: Formula | Callable[[], Formula],
    request: Request,
    listing: bool,
    output: tuple[str, int] | None,
    notify: Notify,
) -> object:
    """The fields of a count, or whether a list is whole. `output` is the certificate's file."""
    formula = load if isinstance(load, Formula) else load()
    projection, counting = projection_of(formula, request.project), formula._counting
    if counting.refusal and not listing:
        raise InputError(counting.refusal)
    if request.optimal and formula._objective is None:
        raise OptionError("there are no optima to ask for, since the formula has no objective")
    if output and formula._xors:
        raise SymsscError("a list of models has no certificate where there are XOR constraints")
    warnings = [*formula.warnings, *(() if listing else counting.warnings)]
    multiplier = counting.multiplier
    is_other = listing or request.up_to_symmetry or request.optimal or _differs(formula, projection)
    if multiplier != 1 and is_other:
        warnings.append("the file's multiplier is ignored: it belongs to the file's own count")
        multiplier = 1
    warnings += [IGNORED] * (formula._objective is not None and not request.optimal)
    for warning in warnings:
        notify("warning", warning)
    is_projected = counting.is_projected or projection is not None
    notify("loaded", (formula._size(), formula._spelling, is_projected))
    if request.limit == 0 and not request.is_named:
        return False
    options, own = request.options, formula.variables if formula._own is None else formula._own
    formula = _optima(formula, request, notify) if request.optimal else formula._without_objective()
    # A file's other variables follow from its own, so a plain count need not hide them.
    if projection is None and own < formula.variables and is_other:
        projection = range(1, own + 1)
    formula, choice = _with_choice(formula, request, own)
    with running(formula, options._replace(proof=bool(output)), notify) as run:
        refutation = run.resources.enter_context(scratch_file()) if output else None
        solve = partial(_solve, formula, run.options, refutation, notify)
        portfolio = Portfolio(solve, partial(_confirm, options), _strengthen)
        questions = Questions(run, Problem(formula, projection), choice, request.engine, portfolio)
        if listing:
            wanted = {"named": request.is_named, "points": request.with_points}
            is_whole = questions.models(request.up_to_symmetry, request.limit, **wanted)
            if output and refutation and is_whole:
                if questions.certificate and options.check:
                    _check(formula, questions.certificate)
                _deliver(questions.certificate or refutation, *output)
            return is_whole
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


def _with_choice(formula: Formula, request: Request, own: int) -> tuple[Formula, Choice]:
    """A variable that occurs nowhere gets an inner number if a generator moves it."""
    chosen = request.group
    if chosen is None or isinstance(chosen, str):
        return formula, chosen
    generators = chosen(formula._spelling) if callable(chosen) else chosen
    moved = sorted({v for images in generators for v in images})
    if moved and moved[-1] > own:
        raise OptionError(f"a generator moves variable {moved[-1]}, but the formula has {own}")
    formula = formula._with_units([], kept=moved)
    inner = formula._numbering.inner
    pairs = (zip(inner(list(each)), inner(list(each.values())), strict=True) for each in generators)
    return formula, list(map(dict, pairs))


def _optima(formula: Formula, request: Request, notify: Notify) -> Formula:
    from symssc._optimisation.optima import optima

    assert formula._objective is not None
    if (cost := request.cost) is None:
        result = _decided(formula, request.options, None, notify)
        if result.objective is None:
            return formula._without_objective()
        notify("optimum", result.objective)
        cost = formula._objective.sign * result.objective
    return optima(formula, cost, simplify=isinstance(request.group, str | None))


def _solve(
    formula: Formula, options: Options, proof: IO[bytes] | None, notify: Notify
) -> tuple[bytes | None, str | None]:
    result = _decided(formula, options, proof, notify)
    if result._model is None:
        notify("refuted", (result.checked, result._assurance))
    return (None if result._model is None else result._model[1]), result.engine


def _decided(formula: Formula, options: Options, proof: IO[bytes] | None, notify: Notify) -> Result:
    from symssc._api.run import decide
    from symssc._scheduling.supervisor import Supervisor

    def listen(kind: str, value: Any) -> None:
        if kind == "warning" and value not in formula.warnings:
            notify(kind, value)

    result = Result()
    decide(formula, options, result, proof, Supervisor(None), listen)
    if result.reason is not None:
        raise LimitReached(result.reason)
    return result


def _confirm(options: Options, formula: Formula, reduction: Reduction) -> None:
    from symssc._portfolio.confirmation import check_steps

    check_steps(formula, reduction.steps, System(reduction.cnf), options)


def _strengthen(start: Reduction, run: Run) -> Task[Reduction]:
    if not start.linear:
        return start
    from symssc._portfolio.inducting import with_degrees

    return (yield from with_degrees(start, run))


def _check(formula: Formula, certificate: IO[bytes]) -> None:
    from symssc._checker.certificate import check_certificate

    if not (verdict := check_certificate(formula, certificate, 1)):
        raise InternalError(f"the checker rejects the list: {verdict.reason}")


def _deliver(certificate: IO[bytes], name: str, descriptor: int) -> None:
    with writing(name), open(descriptor, "wb", closefd=False) as file:
        file.writelines(chunks_of(certificate))
