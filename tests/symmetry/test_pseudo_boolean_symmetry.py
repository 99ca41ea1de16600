"""Symmetry, stable sets and forced steps on linear constraints, against brute force."""

import io
import pickle
from contextlib import ExitStack
from itertools import combinations, permutations, product
from math import factorial
from random import Random

import pytest
from formulas import complete_graph, image, random_clause, random_symmetry, shuffled, sinkless
from pysat.solvers import Solver

import symssc
from symssc._api import group as group_module
from symssc._backends.run import Run
from symssc._cutting_planes.implied_equalities import implied_equalities, with_consequences
from symssc._encodings.clauses import as_clauses
from symssc._kernel import Propagator
from symssc._proofs.answer import Answer
from symssc._proofs.reduction import Reduction
from symssc._proofs.steps import Writer
from symssc._search.resolution import resolution
from symssc._stable_sets.points import orbits, points
from symssc._symmetry.breaking.fixing import (
    symmetry_fixing,
)
from symssc._symmetry.breaking.leaders import strong_lex_leaders
from symssc._symmetry.detection import detect
from symssc._symmetry.symmetric_models import symmetric_models
from symssc._terms.formula import as_formula, clauses_of
from symssc._terms.linear import Linear
from symssc._terms.options import Options
from symssc._terms.systems import joined, linear_of
from symssc._terms.work import finish
from symssc._xor.elimination import xor_clauses


def formula_of(variables, linear, clauses=(), xors=()):
    formula = as_formula([*clauses, *([v, -v] for v in range(1, variables + 1))])
    formula._linear, formula._xors = list(linear), list(map(tuple, xors))
    return formula


def renamed(permutation, constraint):
    terms = [(w, permutation[x] if x > 0 else -permutation[-x]) for w, x in constraint.terms]
    return Linear.at_least(terms, constraint.bound)


def random_constraint(random, variables):
    literals = random_clause(random, variables, (2, 3, 4, 5, 6))
    unit = random.choice((1, 1, 2**63 - 1, 2**64, 3**90))
    weights = [unit * random.choice((1, 1, 1, 2, 3)) for _ in literals]
    bound = unit * random.randint(1, max(1, sum(weights) // unit * 3 // 5)) - random.randrange(2)
    return Linear.at_least(zip(weights, literals, strict=True), bound)


def symmetric_system(random, variables, count=4):
    generators = [random_symmetry(random, variables) for _ in range(random.randint(1, 2))]
    found = {}
    for _ in range(random.randint(1, count)):
        orbit = [random_constraint(random, variables)]
        while orbit and len(found) < 200:
            if (constraint := orbit.pop()) not in found:
                found[constraint] = None
                orbit += (renamed(generator, constraint) for generator in generators)
    return formula_of(variables, found)


def pigeons(birds, holes, room, weight=1):
    seats = [[1 + p * holes + h for h in range(holes)] for p in range(birds)]
    linear = [
        Linear.at_most([(weight, x) for x in hole], weight * room)
        for hole in zip(*seats, strict=True)
    ]
    return formula_of(birds * holes, linear, seats)


def all_points(variables):
    return (bytes([0, *values]) for values in product((0, 1), repeat=variables))


def run_on(formula, **options):
    return Run(formula, Options(proof=True, **options), lambda *_: None, ExitStack())


def is_model(formula, answer):
    """Whether the answer is a model, once that or its certificate has been checked."""
    if answer.model is not None:
        assert formula._satisfied_by(answer.model)
        return True
    text = io.StringIO()
    Writer(formula._numbering, text.write).certificate(formula, answer.proof, False)
    verdict = symssc.check(formula, io.StringIO(text.getvalue()))
    assert verdict, verdict.reason
    return False


def by_cdcl(reduction, run):
    clauses = finish(as_clauses(reduction))
    return finish(clauses.lifting(resolution(clauses.cnf, run)))


def by_leaders(formula):
    run = run_on(formula)
    return by_cdcl(finish(strong_lex_leaders(Reduction.of_system(formula._system()), run))[0], run)


def by_branch(formula, weak=False):
    run = run_on(formula)
    fixed = finish(symmetry_fixing(Reduction.of_system(formula._system()), run))
    if weak and not isinstance(fixed, Answer):
        fixed = finish(symmetry_fixing(fixed[0], run, fixed[1]))
    if isinstance(fixed, Answer):
        return fixed
    return by_cdcl(finish(strong_lex_leaders(fixed[0], run)).reduction, run)


ENGINES = {
    "points": lambda f: finish(points(joined(f._system()), run_on(f))),
    "refine": lambda f: finish(orbits(joined(f._system()), run_on(f, canon="refine"))),
    "sympy": lambda f: finish(orbits(joined(f._system()), run_on(f, canon="sympy"))),
    "branch": by_branch,
    "leaders": by_leaders,
    "weak": lambda f: by_branch(f, weak=True),
}


@pytest.mark.parametrize("engine", ENGINES)
def test_engines_agree_with_brute_force(engine):
    outcomes = set()
    for seed in range(30 if engine == "sympy" else 150):
        random = Random(seed)
        variables = random.randint(3, 6 if engine == "sympy" else 8)
        formula = symmetric_system(random, variables)
        expected = any(map(formula._satisfied_by, all_points(variables)))
        assert is_model(formula, ENGINES[engine](formula)) == expected, seed
        outcomes.add(expected)
    assert outcomes == {False, True}


def test_propagation_is_by_slack():
    for seed in range(200):
        random = Random(seed)
        constraint = random_constraint(random, 6)
        cube = random_clause(random, 6, (0, 1, 2, 3))
        state = Propagator(joined(formula_of(6, [constraint])._system()))
        state.assign(random_clause(random, 6))
        state.undo(0)
        room = constraint.slack - sum(w for w, x in constraint.terms if -x in cube)
        assert state.assign(cube) == (room >= 0), seed
        forced = {x for w, x in constraint.terms if w > room and -x not in cube}
        assert room < 0 or set(state.trail()) == {*cube, *forced}, seed


def test_the_kernel_keeps_large_weights():
    linear = [Linear((2**64, 3**200, 1), (1, -2, 3), 2**128)]
    cnf = joined(formula_of(3, linear)._system())
    assert linear_of(pickle.loads(pickle.dumps(cnf))) == linear


@pytest.mark.parametrize("weight", [1, 2**70])
@pytest.mark.parametrize(("holes", "room"), [(8, 3), (40, 1), (3, 30), (20, 7)])
def test_pigeons_in_holes_of_any_capacity_take_two_clusters(holes, room, weight):
    for birds in (holes * room, holes * room + 1):
        formula = pigeons(birds, holes, room, weight)
        answer = ENGINES["refine"](formula)
        assert is_model(formula, answer) == (birds == holes * room)
    assert answer.clusters == 2


def order_by_brute_force(formula):
    def meaning(xor):
        return frozenset(map(abs, xor)), sum(x < 0 for x in xor) % 2

    linear = {Linear.of_clause(c.literals) if c.is_clause else c for c in formula._linear}
    linear = {constraint for constraint in linear if constraint.bound > 0}
    xors = set(map(meaning, formula._xors))
    used = sorted(
        {abs(x) for part in (*(c.literals for c in linear), *formula._xors) for x in part}
    )
    count = 0
    for order in permutations(used):
        for images in product(*((v, -v) for v in order)):
            to = dict(zip(used, images, strict=True))
            count += all(renamed(to, c) in linear for c in linear) and all(
                meaning(image(to, xor)) in xors for xor in formula._xors
            )
    return count


@pytest.mark.parametrize("vertices", [-1, 400])
def test_the_group_agrees_with_brute_force(vertices, monkeypatch):
    monkeypatch.setattr(group_module, "QUICK_VERTICES", vertices)
    for seed in range(60):
        random = Random(seed)
        formula = symmetric_system(random, 4, count=2)
        formula._xors = [tuple(random_clause(random, 4, (3, 4))) for _ in range(seed % 3)]
        group = symssc.symmetry(formula)
        assert (group.order, group.exact) == (order_by_brute_force(formula), True), seed


def test_xor_constraints_have_the_group_of_their_clauses():
    for seed in range(100):
        random = Random(seed)
        xors = [random_clause(random, 12, (3, 4, 5)) for _ in range(random.randint(1, 9))]
        others = [random_clause(random, 12, (2, 6)) for _ in range(seed % 3)]
        clauses = [c for xor in xors for c in xor_clauses(xor, True)]
        group = symssc.symmetry([*others, *map(symssc.Xor, xors)])
        assert (group.order, group.exact) == (symssc.symmetry(others + clauses).order, True), seed


def test_large_groups_of_constraints_are_exact():
    group = symssc.symmetry([symssc.Xor(range(1, 61))])
    assert (group.order, group.exact) == (2**59 * factorial(60), True)
    group = symssc.symmetry(pigeons(61, 20, 3, 2**64))
    assert (group.order, group.exact) == (factorial(61) * factorial(20), True)


def test_out_of_time_the_order_is_a_lower_bound():
    formula = pigeons(61, 20, 3)
    group = group_module.symmetry_group(formula, 1e-9)
    assert not group.exact
    assert 1 <= group.order < factorial(61) * factorial(20)
    assert group_module.symmetry_group(formula, 1e99).exact


def leaders_among_models(clauses, seed):
    """How many models of the shuffled formula its lex-leader clauses let through."""
    formula = as_formula(shuffled(Random(seed), clauses))
    broken = finish(strong_lex_leaders(Reduction.of(formula._cnf), run_on(formula)))[0].cnf
    count = 0
    with Solver(name="glucose4", bootstrap_with=clauses_of(broken)) as solver:
        while solver.solve():
            count += 1
            solver.add_clause([-x for x in solver.get_model()[: formula._cnf.variables]])
    return count


@pytest.mark.parametrize("seed", range(5))
def test_few_leaders_an_orbit_whatever_the_numbering(seed):
    # Up to symmetry, 42 matrices of 3 by 4 have no full row or column.
    rows = [[-(1 + 4 * r + c) for c in range(4)] for r in range(3)]
    lines = [*rows, *map(list, zip(*rows, strict=True))]
    assert 42 <= leaders_among_models(lines, seed) < 2 * 42
    # Of the 34 graphs on five vertices, 29 hold no clique of four.
    edge = {pair: i for i, pair in enumerate(combinations(range(5), 2), 1)}
    cliques = [[-edge[e] for e in combinations(q, 2)] for q in combinations(range(5), 4)]
    assert 29 <= leaders_among_models(cliques, seed) < 2 * 29


def test_a_vertex_keeps_one_colour_only():
    for vertices in (4, 5):
        colours = [list(range(4 * v + 1, 4 * v + 5)) for v in range(vertices)]
        edges = [[-x, -y] for a, b in combinations(colours, 2) for x, y in zip(a, b, strict=True)]
        formula = as_formula(colours + edges)
        assert len(formula._cnf.free_choices(4)) == vertices
        assert is_model(formula, by_leaders(formula)) == (vertices == 4)


@pytest.mark.parametrize("vertices", range(4, 9))
def test_choices_that_share_variables_keep_all_their_literals(vertices):
    """With more edges than vertices, some vertex needs two edges that leave it."""
    formula = as_formula(shuffled(Random(vertices), sinkless(complete_graph(vertices))))
    assert formula._cnf.free_choices(32) == []
    assert is_model(formula, by_leaders(formula))


def exclusions(groups, pairwise):
    if pairwise:
        return [Linear.of_clause([-x, -y]) for group in groups for x, y in combinations(group, 2)]
    return [Linear.at_most([(1, x) for x in group], 1) for group in groups]


def queens(size, colours, pairwise):
    cells = list(product(range(size), repeat=2))
    names = {cell: range(1 + i * colours, 1 + (i + 1) * colours) for i, cell in enumerate(cells)}
    lines = {}
    for (x, y), (a, b), k in product(cells, ((1, 0), (0, 1), (1, 1), (1, -1)), range(colours)):
        lines.setdefault((a, b, a * x + b * y, k), []).append(names[x, y][k])
    linear = exclusions(lines.values(), pairwise)
    return formula_of(len(cells) * colours, linear, names.values())


def shots(size, count, pairwise):
    """Lines on a torus, at most one of each slope, are to cover all of its points."""
    slopes = [range(1 + s * size, 1 + (s + 1) * size) for s in range(count)]
    cells = product(range(size), repeat=2)
    covers = [[slope[(x + s * y) % size] for s, slope in enumerate(slopes)] for x, y in cells]
    return formula_of(size * count, exclusions(slopes, pairwise), covers)


@pytest.mark.parametrize("pairwise", [False, True])
@pytest.mark.parametrize(
    ("make", "size", "count", "is_tight", "satisfiable"),
    [
        (queens, 4, 4, True, False),
        (queens, 5, 5, True, True),
        (queens, 6, 6, True, False),
        (queens, 4, 6, False, True),
        (shots, 5, 5, True, False),
        (shots, 6, 6, True, False),
        (shots, 3, 5, False, True),
    ],
)
def test_implied_equalities_follow_and_check(make, size, count, is_tight, satisfiable, pairwise):
    formula = make(size, count, pairwise)
    reduction = Reduction.of_system(formula._system())
    found = finish(implied_equalities(reduction.system))
    assert bool(found) == is_tight
    answer = by_cdcl(with_consequences(reduction, found), run_on(formula))
    assert is_model(formula, answer) == satisfiable
    assert is_model(formula, by_leaders(formula)) == satisfiable


def test_implied_equalities_lose_no_model():
    tight = 0
    for seed in range(60):
        random = Random(seed)
        holes = [[1 + h, 4 + h, 7 + h] for h in range(3)]
        demands = [[1 + 3 * p, 2 + 3 * p, 3 + 3 * p] for p in range(3)]
        if seed % 2:
            random.choice(holes + demands)[random.randrange(3)] = random.choice((10, -10))
        others = [random_clause(random, 10, (2, 2, 3)) for _ in range(seed % 3)]
        formula = formula_of(10, exclusions(holes, seed % 4 < 2), demands + others)
        found = finish(implied_equalities(formula._system()))
        tight += bool(found)
        for point in filter(formula._satisfied_by, all_points(10)) if found else ():
            assert all(constraint.satisfied_by(point) for constraint in found), seed
    assert 0 < tight < 60


def test_the_search_among_fixed_points_finds_models_and_never_refutes():
    found = 0
    for seed in range(60):
        random = Random(seed)
        formula = symmetric_system(random, random.randint(4, 9))
        symmetries, _ = detect(joined(formula._system()))
        if answer := finish(symmetric_models(formula._system(), symmetries, run_on(formula))):
            assert formula._satisfied_by(answer.model), seed
            found += 1
    assert found >= 10
