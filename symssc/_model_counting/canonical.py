"""One model of each orbit, by the canonicity propagator with a complete test on each model.

The same test counts the model's stabiliser, which gives the orbit's size.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import prod
from operator import itemgetter

from symssc._backends.run import Run
from symssc._encodings.clauses import as_clauses
from symssc._encodings.xors import with_xor_clauses
from symssc._kernel import Canonicity, verified_group
from symssc._model_counting.group import ModelGroup
from symssc._model_counting.listing import Lister
from symssc._model_counting.problem import Portfolio
from symssc._proofs.answer import Answer
from symssc._proofs.reduction import Reduction
from symssc._scheduling.turns import Pace, first_value
from symssc._search.canonicity import Listing, canonical_search
from symssc._symmetry.breaking.leaders import better_leaders
from symssc._terms.errors import InternalError
from symssc._terms.formula import occurring
from symssc._terms.systems import joined
from symssc._terms.work import MILLISECOND, PYTHON_STEP, Progress, Task

# Backtracking matters where the first few orbits are all that is wanted, or all that can be had.
_WALKING = Pace(0.5, head_start=5 * MILLISECOND, patience=30 * MILLISECOND)
_MOST_WALKED, _NODES_A_WALKED = 1000, 100_000


# Gets models, each with the size of its orbit.
Take = Callable[[Sequence[tuple[bytes, int | None]]], object]


def canonical_models(
    group: ModelGroup, run: Run, take: Take, portfolio: Portfolio, first: bytes | None = None
) -> Task[Answer | None]:
    """Ends with the refutation of any further model. None if other methods will do better.

    From a `first` model, backtracking lists its neighbours, which CDCL can be slow to find.
    """
    structure, symmetries, _ = group.tested
    system, problem = group.start.system, group.problem
    quiet = run._replace(notify=lambda kind, value: None)
    here, restated = Reduction.of_system(system), problem.as_formula(system)
    start = here
    if not problem.xors and structure.stars:
        stronger, table = (yield from portfolio.strengthen(start, quiet)), structure.table
        if stronger.steps and len(verified_group(joined(stronger.system), table)) == len(table):
            start, here = stronger, Reduction.of_system(stronger.system)
    broken, _, _, tester, longs = yield from better_leaders(
        here, quiet, structure, every_orbit=True
    )
    assert tester is not None
    clauses = yield from as_clauses(broken, order=tester.order)
    if problem.xors:
        clauses = clauses._replace(cnf=with_xor_clauses(clauses.cnf, problem.xors))
    elif run.options.check and not run.options.proof:
        portfolio.confirm(restated, start.then(clauses.cnf, clauses.steps))
    may_give_up = bool(group.labelling) and not run.options.proof and not run.scheduler
    hidden = sorted(
        occurring(system).union(*[map(abs, xor) for xor in problem.xors]) - {*group.shown}
    )
    tester = tester._replace(
        listing=Listing(group.shown, hidden, system.cnf.variables, may_give_up)
    )

    shown = itemgetter(0, *group.shown)
    # The best points of the orbits so far, for as long as both searches may meet one.
    seen: set[object] = set()
    is_walking = first is not None and not run.options.proof

    def found(models: Sequence[tuple[bytes, list[int]]], best: bytes | None = None) -> bool:
        if is_walking or seen:
            models = [model for model in models if shown(best or model[0]) not in seen]
            seen.update([shown(best or point) for point, _ in models if is_walking])
        if not restated._satisfied_by(*[point for point, _ in models]):
            raise InternalError("a canonical model fails the formula")
        take([(point, symmetries // prod(indices)) for point, indices in models])
        return bool(models)

    def by_walking(test: Canonicity) -> Task[None]:
        nonlocal is_walking
        lister = Lister(group.constraints, run.options.seed)
        lister.start((), first)
        while len(seen) < _MOST_WALKED and (points := (yield from lister.some(1))):
            before = test.work
            if not (best := test.best_image(points[0], _NODES_A_WALKED)):
                break
            work = test.work - before + PYTHON_STEP * (100 + system.size // 40)
            yield Progress(work) if found([(points[0], best[1])], best[0]) else work
        is_walking = False

    if run.parallel:
        from symssc._search.cube_and_conquer import cubes_cdcl

        search = cubes_cdcl(clauses, quiet, tester, found)
    else:
        search = canonical_search(clauses, tester, longs, quiet, found)
    rivals: list[tuple[Task[Answer | None], Pace]] = [(search, Pace())]
    if is_walking:
        rivals.append((by_walking(Canonicity(*tester[:4])), _WALKING))
    answer = yield from first_value(rivals)
    return group.start.lift(start.lift(answer)) if answer and answer.model is None else None
