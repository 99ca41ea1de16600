"""Optimises an OPB file with SCIP or with CP-SAT on one worker, or a MaxSAT file with RC2.

    python optimum_peer.py scip|cp-sat|rc2 FILE SECONDS

It prints the best cost as an `o` line, and exits with 30 if that is optimal.
"""

from __future__ import annotations

import sys
from importlib import import_module

from pb_peer import constraints, cp_sat_model


def scip(path: str, seconds: float) -> tuple[int | None, bool]:
    model = import_module("pyscipopt").Model()
    model.hideOutput()
    model.readProblem(path, "opb")
    model.setParam("limits/time", seconds)
    model.optimize()
    return round(model.getObjVal()) if model.getNSols() else None, model.getStatus() == "optimal"


def cp_sat(path: str, seconds: float) -> tuple[int | None, bool]:
    library = import_module("ortools.sat.python.cp_model")
    model, solver, _ = cp_sat_model(list(constraints(path)))
    solver.parameters.max_time_in_seconds = seconds
    status = solver.solve(model)
    is_solved = status in (library.OPTIMAL, library.FEASIBLE)
    return round(solver.objective_value) if is_solved else None, status == library.OPTIMAL


def rc2(path: str, _: float) -> tuple[int | None, bool]:
    """With the options that it competed with. It has no solution until the end."""
    library, formula = import_module("pysat.examples.rc2"), import_module("pysat.formula")
    wcnf = formula.WCNF(from_file=path)
    kind = library.RC2Stratified if len(set(wcnf.wght)) > 1 else library.RC2
    solver = kind(wcnf, adapt=True, exhaust=True, minz=True)
    solver.compute()
    return solver.cost, True


if __name__ == "__main__":
    peer, file, limit = sys.argv[1:]
    cost, is_optimal = {"scip": scip, "cp-sat": cp_sat, "rc2": rc2}[peer](file, float(limit))
    if cost is not None:
        print("o", cost)
    sys.exit(30 if is_optimal else 0)
