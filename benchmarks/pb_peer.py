"""Decides an OPB file with CP-SAT on one worker, or with Exact, and answers like a SAT solver.

    python pb_peer.py cp-sat|exact FILE

It needs the package `ortools` or `exact`, and nothing of symssc.
"""

from __future__ import annotations

import sys
from collections.abc import Iterator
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


def cp_sat_model(given: list[Constraint]) -> tuple[Any, Any, dict[str, Any]]:
    library = import_module("ortools.sat.python.cp_model")
    model, solver = library.CpModel(), library.CpSolver()
    names = dict.fromkeys(name for terms, _, _ in given for _, name in terms)
    variables = {name: model.new_bool_var(name) for name in names}
    for terms, relation, bound in given:
        total = sum(weight * variables[name] for weight, name in terms)
        if relation == "min":
            model.minimize(total)
        else:
            model.add({">=": total >= bound, "<=": total <= bound, "=": total == bound}[relation])
    solver.parameters.num_workers = 1
    return model, solver, variables


def cp_sat(given: list[Constraint], names: list[str]) -> list[int] | None:
    model, solver, variables = cp_sat_model(given)
    if solver.solve(model) == import_module("ortools.sat.python.cp_model").INFEASIBLE:
        return None
    return [solver.value(variables[name]) for name in names]


def exact(given: list[Constraint], names: list[str]) -> list[int] | None:
    solver = import_module("exact").Exact([("verbosity", "0")])
    for name in names:
        solver.addVariable(name, 0, 1)
    for terms, relation, bound in given:
        solver.addConstraint(terms, relation != "<=", bound, relation != ">=", bound)
    solver.runFull(False)
    return list(solver.getLastSolutionFor(names)) if solver.hasSolution() else None


def main(peer: str, path: str) -> int:
    given = list(constraints(path))
    names = list(dict.fromkeys(name for terms, _, _ in given for _, name in terms))
    values = {"cp-sat": cp_sat, "exact": exact}[peer](given, names)
    if values is None:
        return 20
    print("v", *(name if value else f"-{name}" for name, value in zip(names, values, strict=True)))
    return 10


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
