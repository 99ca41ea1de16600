"""Both routes to the group and to orbits, against each other and against brute force."""

import math
from itertools import combinations, product
from random import Random

import pytest
from formulas import all_symmetries, image, random_formula, shuffled, symmetric_formula

import symssc
from symssc._api import group as group_module
from symssc._kernel import maps_point, verified_group
from symssc._stable_sets.clustering import Refinement
from symssc._stable_sets.exact import exact_route
from symssc._terms.formula import as_formula
from symssc._terms.permutations import packed
from symssc._xor.elimination import xor_clauses
from symssc.generators import generate


@pytest.fixture(params=["pynauty", "kernel"])
def method(request, monkeypatch):
    if request.param == "kernel":
        monkeypatch.setattr(group_module, "QUICK_VERTICES", -1)
    return request.param


def as_permutation(cycles, variables):
    permutation = {v: v for v in range(1, variables + 1)}
    for cycle in cycles:
        for source, target in zip(cycle, cycle[1:] + cycle[:1], strict=True):
            permutation[abs(source)] = target if source > 0 else -target
    return permutation


def test_the_group_agrees_with_brute_force(method):
    for seed in range(80):
        random = Random(seed)
        clauses = random.choice([symmetric_formula, random_formula])(random, random.randint(2, 5))
        group, symmetries = symssc.symmetry(clauses), list(all_symmetries(clauses))
        assert (group.method, group.exact, group.order) == (method, True, len(symmetries)), seed
        orbits = {frozenset(abs(s[v]) for s in symmetries) for v in symmetries[0]}
        assert set(map(frozenset, group.orbits)) == orbits
        formula = set(map(frozenset, clauses))
        for cycles in group.generators:
            assert {image(as_permutation(cycles, 5), clause) for clause in clauses} == formula


@pytest.mark.parametrize(
    ("family", "order"),
    [
        (("ph", 5, 4), 120 * 24),
        (("parity", 7), 5040),
        (("ramsey", 3, 3, 6), 2 * 720),
        (("bph", 5, 4), 120 * 8),
    ],
)
def test_known_orders_survive_shuffling(family, order, method):
    assert symssc.symmetry(shuffled(Random(1), generate(*family))).order == order


def test_the_kernels_order_is_nautys(monkeypatch):
    """Beyond brute force, and with XOR constraints, where one flip calls for others."""
    for seed in range(150):
        random = Random(seed)
        clauses = symmetric_formula(random, random.randint(6, 12))[:60] if seed % 3 else []
        for _ in range(random.randint(2, 7) if seed % 3 < 2 else 0):
            clauses += xor_clauses(random.sample(range(9, 22), random.randint(3, 4)), seed % 2)
        orders = set()
        for vertices in (10_000, -1):
            monkeypatch.setattr(group_module, "QUICK_VERTICES", vertices)
            group = symssc.symmetry(clauses)
            orders.add((group.order, group.exact))
        assert len(orders) == 1, seed


def test_each_cycle_of_a_tseitin_formula_doubles_the_order():
    group = symssc.symmetry(shuffled(Random(1), generate("tseitin", 60, 5)))
    assert (group.method, group.exact, group.order) == ("kernel", True, 2 ** (150 - 60 + 1))


def test_a_large_group_is_exact():
    group = symssc.symmetry(shuffled(Random(1), generate("ph", 30, 29)))
    assert (group.method, group.exact) == ("kernel", True)
    assert group.order == math.factorial(30) * math.factorial(29)


def test_out_of_budget_the_order_is_a_lower_bound(monkeypatch):
    detect = group_module.detect_symmetry
    monkeypatch.setattr(
        group_module, "detect_symmetry", lambda cnf, _, *rest: detect(cnf, 200_000, *rest)
    )
    group = symssc.symmetry(generate("ph", 30, 29))
    assert not group.exact
    assert 1 <= group.order < math.factorial(30) * math.factorial(29)


@pytest.mark.parametrize("make", [symmetric_formula, random_formula])
def test_the_kernels_orbits_are_sympys(make):
    joined = 0
    for seed in range(40):
        cnf = as_formula(make(Random(seed), 3 + seed % 3))._cnf
        exact, quick = exact_route(cnf, True), Refinement(cnf)
        points = [bytes([0, *values]) for values in product((0, 1), repeat=cnf.variables)]
        for first, second in combinations(points, 2):
            witness = quick.key(first) == quick.key(second) and quick.witness(first, second)
            assert bool(witness) == (exact.key(first) == exact.key(second)), seed
            if witness:
                joined += 1
                assert maps_point(witness, first, second)
                assert len(verified_group(cnf, [witness])) == 1
        keys = list(map(exact.key, points))
        assert all(exact.size(point) == keys.count(exact.key(point)) for point in points)
    assert joined


def test_only_symmetries_are_verified():
    cnf = as_formula([[1, 2], [-1, 3], [-2, 3]])._cnf
    assert len(verified_group(cnf, [packed({1: 2, 2: 1})])) == 1
    for wrong in ({1: 3, 3: 1}, {1: -2, 2: -1}, {3: -3}):
        assert len(verified_group(cnf, [packed(wrong)])) == 0


def test_refinement_that_cannot_tell_points_apart_gives_no_witness():
    """Two triangles and a hexagon look alike to colour refinement."""
    triangles = [[1, 2], [2, 3], [3, 1], [4, 5], [5, 6], [6, 4]]
    hexagon = [[7 + i, 7 + (i + 1) % 6] for i in range(6)]
    quick = Refinement(as_formula(triangles + hexagon)._cnf)
    assert quick.witness(bytes([0] + 6 * [1] + 6 * [0]), bytes([0] + 6 * [0] + 6 * [1])) is None
