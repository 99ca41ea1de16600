"""An optimum is a solution, and a refutation of anything better. Searches for both take turns."""

from __future__ import annotations

from contextlib import closing

from symssc._backends.run import Run
from symssc._optimisation.probes import Decide, Probes
from symssc._optimisation.problem import Problem
from symssc._portfolio.auto import accounts, dispensable
from symssc._proofs.answer import Answer
from symssc._scheduling.turns import Entry, Pace, Turns
from symssc._terms.work import MILLISECOND, SECOND, Task, finish

_TIGHTEST, _SYMMETRIC_TIGHTEST = Pace(2.5, wait=20 * MILLISECOND), Pace(6)
_BOLD = Pace(0.7, patience=0.2 * SECOND, wait=10 * MILLISECOND)
_LOCAL = Pace(1, head_start=30 * MILLISECOND, patience=0.1 * SECOND)
_BELOW = Pace(5, patience=0.15 * SECOND, wait=10 * MILLISECOND)
_PROPOSALS = Pace(0.5)  # looking costs next to nothing
# Descent leads on sums and integers, unless symmetry or a tight bound favours another search.
_DESCENT = Pace(4, patience=3 * SECOND, wait=10 * MILLISECOND)
_LESSER_DESCENT = Pace(1.5, patience=0.3 * SECOND)
# A search wins where its bound is so many percent of the best level, and else hardly ever.
_TIGHT = 75
_CORES, _TIGHT_CORES = Pace(2, patience=0.1 * SECOND), Pace(20, patience=0.04 * SECOND)
_SPLIT_CORES = Pace(20, patience=2 * SECOND)
_LP = Pace(1, patience=0.5 * SECOND)
_TIGHT_LP, _LOOSE_LP = Pace(2.5, patience=0.8 * SECOND), Pace(0.5, patience=0.15 * SECOND)


def optimise(run: Run, decide: Decide) -> Problem | Answer:
    """The problem once its bounds have met, or a refutation of the constraints alone."""
    problem = Problem(run)
    first = finish(decide(*problem.asking_for_any()))
    if first.model is None:
        return first
    run.notify("bound", problem.value(0))
    finish(problem.improve(first))
    if not problem.have_met:
        with closing(Probes(problem, decide)) as probes, closing(Turns[None]()) as turns:
            _take_turns(problem, probes, turns)
    return problem


def _take_turns(problem: Problem, probes: Probes, turns: Turns[None]) -> None:
    run = problem.run
    tightest = turns.enter("the tightest bound", probes.tightest(), _TIGHTEST)
    turns.enter("bolder bounds", probes.bold(), _BOLD)
    if run.options.proposals is not None:
        from symssc._optimisation.proposals import from_proposals

        turns.enter(
            "proposals",
            dispensable("proposals", from_proposals(problem, run.options.proposals), run),
            _PROPOSALS,
        )
    entries = {}
    for name, search, pace in (
        ("clause weighting", _local, _LOCAL),
        ("clause weighting below a threshold", _below_threshold, _BELOW),
        ("descent", _descent, _DESCENT),
        ("cores", _cores, _CORES),
        ("branch and bound", _branch_and_bound, _LP),
    ):
        if run.options.engine == "auto":
            entries[name] = turns.enter(name, dispensable(name, search(problem), run), pace)
    while not problem.have_met:
        for _ in turns.next_finisher(lambda: accounts(turns, run)):
            if problem.have_met:
                break
            if entries:
                _set_paces(problem, tightest, entries)


def _set_paces(problem: Problem, tightest: Entry[None], entries: dict[str, Entry[None]]) -> None:
    tight = _TIGHT * problem.upper // 100
    has_tight_lp = (problem.relaxation or 0) >= tight
    if problem.is_symmetric:
        tightest.pace = _SYMMETRIC_TIGHTEST
    if problem.relaxation is not None:
        entries["branch and bound"].pace = _TIGHT_LP if has_tight_lp else _LOOSE_LP
    cores = _TIGHT_CORES if problem.paid >= tight and not problem.ladder else _CORES
    entries["cores"].pace = _SPLIT_CORES if problem.is_split else cores
    is_clausal = not problem.start.linear and not problem.ladder
    if is_clausal or has_tight_lp or problem.is_symmetric or problem.is_split:
        entries["descent"].pace = _LESSER_DESCENT


def _local(problem: Problem) -> Task[None]:
    from symssc._search.clause_weighting import cheaper_models

    yield from cheaper_models(problem.start.system, problem, problem.run.options.seed)


def _below_threshold(problem: Problem) -> Task[None]:
    from symssc._search.clause_weighting import lower_models

    if problem.ladder:
        yield from lower_models(problem.start.system, problem, problem.run)


def _descent(problem: Problem) -> Task[None]:
    from symssc._optimisation.descent import descent

    yield from descent(problem.start.system, problem, problem.run)


def _cores(problem: Problem) -> Task[None]:
    from symssc._optimisation.cores import core_guided

    options = problem.run.options
    needs_proof = options.check or options.proof
    yield from core_guided(problem.start.system, problem, options.seed, proof=needs_proof)


def _branch_and_bound(problem: Problem) -> Task[None]:
    from symssc._cutting_planes.lp import IMPORT_WORK

    yield IMPORT_WORK  # beforehand, so that cheaper searches go first
    from symssc._cutting_planes.branch_and_bound import branch_and_bound

    yield from branch_and_bound(problem.start.system, problem)
