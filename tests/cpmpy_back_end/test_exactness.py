"""Exact integers, variables by name, and questions that leave nothing behind."""

import copy
import pickle

import cpmpy as cp
import numpy as np
import pytest
from cpmpy.exceptions import NotSupportedError
from cpmpy.expressions.globalconstraints import GlobalConstraint

from symssc.cpmpy import CPM_symssc, _formula


def test_a_replaced_objective_takes_its_conditions_along():
    x = cp.intvar(0, 5)
    solver = CPM_symssc(cp.Model(x >= 0))
    solver.minimize(cp.cpm_array([7, 8, 9])[x])
    solver.maximize(x)
    assert (solver.solve(), solver.objective_value()) == (True, 5)


def test_an_assumption_changes_no_later_count():
    solver = CPM_symssc(cp.Model(cp.sum(cp.intvar(0, 3, shape=3)) >= 0))
    assert solver.solve(assumptions=[cp.boolvar()])
    assert solver.count().count == 64


def test_numbers_past_floating_point_and_numpy():
    z, w = cp.intvar(2**53, 2**53 + 1), cp.intvar(-1, 1)
    assert CPM_symssc(cp.Model(z > 2**53, z // w > 0)).solve()
    x = cp.intvar(0, 3, shape=3)
    total = cp.sum(np.array([2**62, 2**62, 1]) * x)
    solver = CPM_symssc(cp.Model(cp.AllDifferent(x), maximize=total))
    assert solver.solve()
    assert (
        solver.objective_value() == solver.result.objective == solver.result.bound == 5 * 2**62 + 1
    )


@pytest.mark.parametrize("copied", [copy.deepcopy, lambda model: pickle.loads(pickle.dumps(model))])
def test_a_variable_is_known_by_its_name(copied):
    seat = cp.intvar(0, 3, shape=3, name="seat")
    model = copied(cp.Model(cp.AllDifferent(seat)))
    model += seat[0] == 2
    assert CPM_symssc(model).solveAll() == 6
    model.minimize(seat[1] + seat[2])
    assert CPM_symssc(model).solve()
    assert sorted(seat.value()) == [0, 1, 2]


def test_one_name_with_two_domains_is_refused():
    with pytest.raises(NotSupportedError, match="twin"):
        CPM_symssc(cp.Model(cp.intvar(0, 3, name="twin") < cp.intvar(0, 4, name="twin")))


def test_a_users_global_is_what_its_decomposition_says():
    class Apart(GlobalConstraint):
        def __init__(self, a, b):
            super().__init__("alldifferent", (a, b))

        def decompose(self):
            return [abs(self.args[0] - self.args[1]) > 1], []

    assert CPM_symssc(cp.Model(Apart(*cp.intvar(0, 2, shape=2)))).count().count == 2


def test_a_constraint_past_the_limit_is_refused_before_it_is_built(monkeypatch):
    monkeypatch.setattr(_formula, "MOST_LITERALS", 100_000)
    monkeypatch.setattr(_formula.Builder, "literal", None)
    with pytest.raises(NotSupportedError, match="takes the translation past"):
        CPM_symssc(cp.Model(cp.Circuit(cp.intvar(0, 59, shape=60)))).count()
