"""CaDiCaL on the whole formula. Unlike Kissat it adds no variables, so its proof is resolution."""

from __future__ import annotations

from symssc._backends.run import Run
from symssc._kernel import Cadical, Cnf
from symssc._proofs.answer import Answer, Search, Trusted

# What a conflict, a propagated literal and a clause to load cost, in the kernel's unit of work.
_CONFLICT_WORK = 4000
_PROPAGATION_WORK = 40
_LOADING_WORK = 300
# Between slices the solver reports and can be paused. Each costs it a restart, so they grow.
_FIRST_SLICE = 500
_LAST_SLICE = 20_000


def effort(solver: Cadical) -> int:
    conflicts, propagations = map(solver.count, ("conflicts", "propagations"))
    return _CONFLICT_WORK * conflicts + _PROPAGATION_WORK * propagations


def resolution(cnf: Cnf, run: Run) -> Search:
    options = run.options
    run.progress("cdcl", conflicts=0)
    solver = Cadical(cnf, seed=options.seed, proof=options.proof)
    for option in "preprocesslight", "lucky":  # their conflicts are not counted
        solver.set(option, 0)
    reported = -_LOADING_WORK * len(cnf)
    conflicts = 0
    while (
        satisfiable := solver.solve([], min(_FIRST_SLICE + conflicts // 4, _LAST_SLICE))
    ) is None:
        conflicts = solver.count("conflicts")
        run.progress("cdcl", conflicts=conflicts)
        work, reported = effort(solver) - reported, effort(solver)
        yield work
    conflicts = solver.count("conflicts")
    if satisfiable:
        return Answer("cdcl", solver.model(cnf.variables), conflicts=conflicts)
    trusted = Trusted("CaDiCaL's search", cnf, lambda writer: writer.lemmas([solver.new_proof()]))
    return Answer("cdcl", conflicts=conflicts, trusted=trusted)
