"""Random small models: the solutions are those that brute force finds."""

import os
from itertools import product
from random import Random

import cpmpy as cp
import pytest
from cpmpy.transformations.get_variables import get_variables
from random_models import LIMITS, Expressions

from symssc.cpmpy import CPM_symssc
from symssc.cpmpy._evaluation import holds

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "1000")) // 8


def by_brute_force(constraints, variables):
    solutions = set()
    for values in product(*(range(v.lb, v.ub + 1) for v in variables)):
        for variable, value in zip(variables, values, strict=True):
            variable._value = bool(value) if variable.is_bool() else value
        if all(map(holds, constraints)):
            solutions.add(values)
    return solutions


@pytest.mark.parametrize("limits", ["tables", "thresholds"])
def test_optima(limits, monkeypatch):
    for module, name, value in LIMITS[limits]:
        monkeypatch.setattr(module, name, value)
    optimised = 0
    for seed in range(ROUNDS // 3):
        expressions = Expressions(Random(seed))
        constraint, cost = expressions.condition(1), expressions.integer(1)
        variables = get_variables([constraint, cost])
        solver = CPM_symssc(cp.Model(constraint))
        solver.objective(cost, minimize=seed % 2)
        costs = range(cost.get_bounds()[0], cost.get_bounds()[1] + 1)
        reached = (
            c
            for c in costs[:: seed % 2 or -1]
            if by_brute_force([constraint, cost == c], variables)
        )
        best = next(reached, None)
        assert solver.solve(cp_sat=False) == (best is not None), seed
        assert solver.objective_value() == best, seed
        assert best is None or (cost.value(), solver.status().exitstatus.name) == (best, "OPTIMAL")
        optimised += best is not None
    assert optimised > ROUNDS // 6


@pytest.mark.parametrize("limits", LIMITS)
def test_all_solutions(limits, monkeypatch):
    for module, name, value in LIMITS[limits]:
        monkeypatch.setattr(module, name, value)
    satisfiable = 0
    for seed in range(ROUNDS):
        random = Random(f"{limits} {seed}")
        expressions = Expressions(random)
        constraints = [expressions.condition(random.randint(0, 2)) for _ in range(1 + seed % 2)]
        variables = get_variables(constraints)
        solver, found = CPM_symssc(cp.Model(constraints)), []
        solver.solveAll(lambda: found.append(tuple(v.value() for v in variables)))  # noqa: B023
        assert sorted(found) == sorted(by_brute_force(constraints, variables)), seed
        satisfiable += bool(found)
    assert ROUNDS // 3 < satisfiable < ROUNDS


@pytest.mark.parametrize("limits", LIMITS)
@pytest.mark.parametrize(
    "kind", ["NoOverlap", "NoOverlapOptional", "Cumulative", "CumulativeOptional"]
)
def test_jobs_of_no_length(kind, limits, monkeypatch):
    for module, name, value in LIMITS[limits]:
        monkeypatch.setattr(module, name, value)
    starts, length, is_present = cp.intvar(0, 2, shape=3), cp.intvar(-1, 2), cp.boolvar()
    options = {"demand": [1, 1, 2], "capacity": 2} if "Cumulative" in kind else {}
    options |= {"is_present": [True, is_present, True]} if "Optional" in kind else {}
    schedule = getattr(cp, kind)(starts, [2, length, 0], **options)
    for constraint in schedule, ~schedule:
        expected = by_brute_force([constraint], get_variables(constraint))
        assert CPM_symssc(cp.Model(constraint)).solveAll() == len(expected)
