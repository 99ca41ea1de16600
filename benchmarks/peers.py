"""Solvers that are Python packages, as commands that answer as in the competitions.

python peers.py SOLVER FILE SECONDS
"""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from importlib import import_module
from typing import Any

Constraint = tuple[list[tuple[int, str]], str, int]


def constraints(path: str) -> Iterator[Constraint]:
    with open(path) as file:
        for line in file:
            if line.strip() and not line.startswith("*"):
                if line.startswith("min:"):
                    line = f"{line[4:]} min 0"
                *words, relation, bound = line.replace(";", "").split()
                yield (
                    list(zip(map(int, words[::2]), words[1::2], strict=True)),
                    relation,
                    int(bound),
                )


def _verdict(cost: float | None, has_solution: bool, is_complete: bool) -> int:
    if cost is not None and has_solution:
        print("o", round(cost))
    if not has_solution:
        return 20 if is_complete else 0
    return 30 if cost is not None and is_complete else 10


def _print_model(names: Iterable[str], values: Iterable[int]) -> None:
    print("v", *(name if value else f"-{name}" for name, value in zip(names, values, strict=True)))


def cp_sat(path: str, seconds: float) -> int:
    library = import_module("ortools.sat.python.cp_model")
    given, model, solver = list(constraints(path)), library.CpModel(), library.CpSolver()
    names = dict.fromkeys(name for terms, _, _ in given for _, name in terms)
    variables = {name: model.new_bool_var(name) for name in names}
    for terms, relation, bound in given:
        total = sum(weight * variables[name] for weight, name in terms)
        if relation == "min":
            model.minimize(total)
        else:
            model.add({">=": total >= bound, "<=": total <= bound, "=": total == bound}[relation])
    solver.parameters.num_workers, solver.parameters.max_time_in_seconds = 1, seconds
    status = solver.solve(model)
    if has_solution := status in (library.OPTIMAL, library.FEASIBLE):
        _print_model(names, map(solver.value, variables.values()))
    cost = solver.objective_value if model.has_objective() else None
    return _verdict(cost, has_solution, status in (library.OPTIMAL, library.INFEASIBLE))


def exact(path: str, _: float) -> int:
    given, solver = list(constraints(path)), import_module("exact").Exact([("verbosity", "0")])
    names = list(dict.fromkeys(name for terms, _, _ in given for _, name in terms))
    for name in names:
        solver.addVariable(name, 0, 1)
    for terms, relation, bound in given:
        solver.addConstraint(terms, relation != "<=", bound, relation != ">=", bound)
    solver.runFull(False)
    if solver.hasSolution():
        _print_model(names, solver.getLastSolutionFor(names))
    return _verdict(None, solver.hasSolution(), True)


def scip(path: str, seconds: float) -> int:
    model = import_module("pyscipopt").Model()
    model.hideOutput()
    model.readProblem(path, "opb")
    model.setParam("limits/time", seconds)
    model.optimize()
    cost = model.getObjVal() if model.getNSols() else None
    return _verdict(cost, cost is not None, model.getStatus() in ("optimal", "infeasible"))


def rc2(path: str, _: float) -> int:
    """With the options that it competed with. It has no solution until the end."""
    library, formula = import_module("pysat.examples.rc2"), import_module("pysat.formula")
    wcnf = formula.WCNF(from_file=path)
    kind = library.RC2Stratified if len(set(wcnf.wght)) > 1 else library.RC2
    solver = kind(wcnf, adapt=True, exhaust=True, minz=True)
    has_solution = solver.compute() is not None
    return _verdict(solver.cost, has_solution, True)


def ganak(path: str, _: float) -> int:
    with open(path) as file:
        header, *lines = file
    counter = import_module("pyganak").Counter()
    counter.new_vars(int(header.split()[2]))
    counter.add_clauses([int(word) for word in line.split()[:-1]] for line in lines)
    print("c s exact arb int", counter.count())
    return 0


def through_cpmpy(name: str, options: dict[str, Any], path: str, seconds: float) -> int:
    """The time includes the translation, but not the imports and the reading."""
    cpmpy = import_module("cpmpy")
    import_module("symssc.cpmpy").register()
    cpmpy.SolverLookup.lookup(name).supported()  # which imports it
    if path.endswith(".xml"):
        model = import_module("cpmpy.tools.xcsp3").load_xcsp3(path)
    else:
        model = cpmpy.Model.from_file(path)
    start = time.perf_counter()
    solver = cpmpy.SolverLookup.get(name, model)
    left = max(seconds - (time.perf_counter() - start), 0.01)
    has_solution = solver.solve(time_limit=left, **options)
    print("c solving seconds", time.perf_counter() - start)
    print("c engine:", getattr(getattr(solver, "result", None), "engine", ""))
    is_complete = solver.status().exitstatus.name in ("OPTIMAL", "UNSATISFIABLE")
    return _verdict(solver.objective_value(), has_solution, is_complete)


SOLVERS: dict[str, Callable[[str, float], int]] = {
    "cp-sat": cp_sat,
    "exact": exact,
    "scip": scip,
    "rc2": rc2,
    "ganak": ganak,
    "back-end": partial(through_cpmpy, "symssc", {}),
    "back-end-alone": partial(through_cpmpy, "symssc", {"cp_sat": False}),
    "cpmpy-cp-sat": partial(through_cpmpy, "ortools", {"num_search_workers": 1}),
}

if __name__ == "__main__":
    # PyCSP3 reads the command line when it is imported.
    (peer, path, limit), sys.argv[1:] = sys.argv[1:], []
    sys.exit(SOLVERS[peer](path, float(limit)))
