"""Clause-weighting local search (Morris's breakout method), on constraints too."""

from __future__ import annotations

from contextlib import closing
from itertools import count

from symssc._backends.run import Run
from symssc._kernel import MAX_COST, MAX_TERM_WEIGHT, Propagator, Weighting
from symssc._proofs.answer import Answer, Attempt
from symssc._proofs.bounds import Bounds
from symssc._proofs.reduction import Reduction
from symssc._proofs.steps import negated
from symssc._terms.linear import Linear, System
from symssc._terms.systems import joined, parted
from symssc._terms.work import MILLISECOND, Progress, Task

_SLICE = 10 * MILLISECOND
# Partition problems need weights that fade soon, and colourings weights that last. A round tries
# each memory, and the search that came nearest to a model then goes on for several times as long.
_MEMORIES = (600, 12, 3)
_ENCORE = 6
_FIRST_TRY, _TRY_PASSES, _GROWTH = 40 * MILLISECOND, 60, 2


_NO_COSTS = Linear((), (), 1)


def _is_searchable(system: System) -> bool:
    return all(max(c.weights, default=0) <= MAX_TERM_WEIGHT and c.slack >= 0 for c in system.linear)


def clause_weighting(system: System, run: Run) -> Attempt:
    """Never ends on an unsatisfiable formula, unless its weights are too large to try."""
    if not _is_searchable(system):
        return None
    budget, seeds = _FIRST_TRY + _TRY_PASSES * system.size, count(run.options.seed)
    while True:
        tried = []
        for memory in _MEMORIES:
            search = Weighting(system.cnf, system.linear, _NO_COSTS, b"", next(seeds))
            yield search.work
            if answer := (yield from _improve(search, memory, budget, run)):
                return answer
            tried.append((search, memory))
            tried = [min(tried, key=lambda pair: pair[0].fewest_violated)]
        if answer := (yield from _improve(*tried[0], _ENCORE * budget, run)):
            return answer
        budget *= _GROWTH


def model_near(system: System, start: bytes, run: Run) -> Attempt:
    """A short try."""
    if not _is_searchable(system):
        return None
    search = Weighting(system.cnf, system.linear, _NO_COSTS, start, run.options.seed)
    return (yield from _improve(search, _MEMORIES[0], _SLICE + _TRY_PASSES * system.size, run))


def _improve(search: Weighting, memory: int, budget: int, run: Run) -> Attempt:
    end = search.work + budget
    while (before := search.work) < end:
        run.progress("local-search")
        if search.run(_SLICE, memory):
            return Answer("local-search", search.model())
        yield search.work - before
    return None


def cheaper_models(system: System, bounds: Bounds, seed: int) -> Task[None]:
    """Each try starts from the best solution, and goes on for as long as it finds better ones."""
    if not _is_searchable(system):
        return
    weights, literals, *_ = bounds.cost
    divisor = max(weights) // MAX_COST + 1
    weights = tuple([-(-weight // divisor) for weight in weights])
    for tries in count():
        rounds, kind = divmod(tries, len(_MEMORIES))
        budget = (_FIRST_TRY // 2 + _TRY_PASSES * system.size) * (1 + rounds)
        costs = Linear(weights, literals, -(-bounds.upper // divisor))
        best = (bounds.solution and bounds.solution.model) or b"\0"
        start = b"" if rounds % 2 else best.ljust(system.cnf.variables + 1, b"\0")
        search = Weighting(system.cnf, system.linear, costs, start, seed + tries)
        end = search.work + budget
        yield search.work
        while (before := search.work) < end:
            is_better = search.run(_SLICE + 40 * system.size, _MEMORIES[kind])
            yield search.work - before + 1
            if is_better and (yield from bounds.improve(Answer("local-search", search.model()))):
                end = search.work + budget
                yield Progress()


def lower_models(system: System, bounds: Bounds, run: Run) -> Task[None]:
    """Under a ladder a bound is a unit, which may leave a far smaller formula with no cost."""
    state = Propagator(joined(system))
    while state.assign(negated(dear := bounds.too_dear(upper := bounds.upper))) and dear:
        residual, pure = state.residual(True)
        yield _TRY_PASSES * system.size
        cnf, linear = parted(residual)
        rest = Reduction.of_system(system).then(cnf, [], [*state.trail(), *pure], linear=linear)
        with closing(rest.lifting(clause_weighting(rest.system, run))) as search:
            try:
                while upper == bounds.upper:
                    yield next(search)
            except StopIteration as end:
                if end.value is None or not (yield from bounds.improve(end.value)):
                    return
                yield Progress()
