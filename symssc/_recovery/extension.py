"""Gives values to an encoding's variables, once those of the problem have theirs."""

from __future__ import annotations

from collections.abc import Iterable

from symssc._backends.run import Run
from symssc._kernel import Backtracking, Cnf, Propagator
from symssc._proofs.answer import Answer, Attempt
from symssc._proofs.reduction import Reduction
from symssc._recovery.recover import Recovery
from symssc._search.cdcl import cdcl
from symssc._terms.formula import occurring, with_literals
from symssc._terms.linear import System
from symssc._terms.systems import joined, parted
from symssc._terms.work import MILLISECOND, Task

_QUICK_WORK, _QUICK_PASSES = 5 * MILLISECOND, 20


def lifted_from(recovery: Recovery, answer: Answer, run: Run) -> Attempt:
    """The answer for the source. None for a model of the consequences that does not extend."""
    answer = recovery.reduction.lift(answer)._replace(is_recovered=True)
    if answer.model is None:
        return answer
    variables = occurring(recovery.reduction.system)
    model = yield from extension(recovery.source, answer.model, variables, run)
    return answer._replace(model=model[: recovery.variables + 1]) if model else None


def extension(
    system: System, point: bytes, variables: Iterable[int], run: Run
) -> Task[bytes | None]:
    """A model that agrees with the point on these."""
    state = Propagator(joined(system))
    if not state.assign([v if point[v] else -v for v in sorted(variables)]):
        return None
    residual, pure = state.residual(True)
    yield state.work + system.size
    model = yield from completion(residual, run)
    return model and with_literals(model, [*state.trail(), *pure])


def completion(residual: Cnf, run: Run) -> Task[bytes | None]:
    """Most need hardly any search, and then neither an encoding nor Kissat."""
    search = Backtracking(residual, range(-1, -residual.variables - 1, -1))
    has_model = search.run(_QUICK_WORK + _QUICK_PASSES * residual.size)
    if has_model is not None:
        return with_literals(bytes(residual.variables + 1), search.trail()) if has_model else None
    rest = Reduction.of_system(parted(residual))
    if rest.linear:
        from symssc._encodings.clauses import as_clauses

        rest = yield from as_clauses(rest)
    return (yield from cdcl(rest.cnf, run)).model
