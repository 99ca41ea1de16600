"""The resolution baseline: one cube for the whole space, and a CDCL solver to refute it."""

from __future__ import annotations

from symssc._backends.run import Run
from symssc._backends.sat import Cadical, kissat
from symssc._kernel import Cnf
from symssc._proofs.answer import Answer, Search
from symssc._terms.formula import clauses_of
from symssc._terms.work import Task, limited

# What a conflict, a propagated literal and a clause to load cost, in the kernel's unit of work.
_CONFLICT_WORK = 4000
_PROPAGATION_WORK = 40
_LOADING_WORK = 300
# Between slices the solver reports and can be paused. Each costs it a restart, so they grow.
_FIRST_SLICE = 500
_LAST_SLICE = 20_000


def effort(solver: Cadical) -> int:
    conflicts, propagations = solver.effort()
    return _CONFLICT_WORK * conflicts + _PROPAGATION_WORK * propagations


def cdcl(cnf: Cnf, run: Run) -> Search:
    """Kissat is the faster, but in PySAT it logs no proof and cannot be paused."""
    if run.options.proof:
        return (yield from resumable(cnf, run))
    answer = _kissat(cnf, run, None)
    assert answer is not None
    return answer


def attempt(cnf: Cnf, run: Run, work: int) -> Task[Answer | None]:
    """A short try by the faster solver. A formula too large to load in that time gets none."""
    if _LOADING_WORK * len(cnf) > work:
        return None
    if run.options.proof:
        return (yield from limited(resumable(cnf, run), work))
    answer = _kissat(cnf, run, work // (_CONFLICT_WORK + cnf.size // 8))
    if answer is None:
        yield work
    return answer


def _kissat(cnf: Cnf, run: Run, conflicts: int | None) -> Answer | None:
    run.progress("cdcl")
    outcome = kissat(cnf, conflicts)
    if outcome is None:
        return None
    return Answer("cdcl", outcome if isinstance(outcome, bytes) else None)


def resumable(cnf: Cnf, run: Run) -> Search:
    options = run.options
    run.progress("cdcl", conflicts=0)
    solver = Cadical(clauses_of(cnf), seed=options.seed, proof=options.proof, assumptions=False)
    reported = -_LOADING_WORK * len(cnf)
    conflicts = 0
    while (
        satisfiable := solver.solve([], min(_FIRST_SLICE + conflicts // 4, _LAST_SLICE))
    ) is None:
        conflicts = solver.effort()[0]
        run.progress("cdcl", conflicts=conflicts)
        work, reported = effort(solver) - reported, effort(solver)
        yield work
    conflicts = solver.effort()[0]
    if satisfiable:
        return Answer("cdcl", solver.model(cnf.variables), conflicts=conflicts)
    return Answer("cdcl", steps=[lambda w: w.lemmas(solver.new_proof())], conflicts=conflicts)
