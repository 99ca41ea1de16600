"""Each global constraint and function against brute force, by a definition that is stated here."""

from itertools import combinations, pairwise, permutations, product
from random import Random

import cpmpy as cp
import numpy as np
import pytest
from cpmpy.exceptions import NotSupportedError
from cpmpy.expressions.globalconstraints import DirectConstraint, GlobalConstraint
from cpmpy.expressions.globalfunctions import GlobalFunction
from cpmpy.tools.xcsp3 import globals as xcsp
from pysat.solvers import Solver
from random_models import LIMITS

from symssc._encodings.clauses import as_clauses
from symssc._encodings.xors import without_xors
from symssc._terms.formula import as_formula, clauses_of
from symssc._terms.work import finish
from symssc.cpmpy import CPM_symssc, _cp_sat
from symssc.cpmpy._evaluation import value_of

ROWS = [[0, 1, 2], [2, 2, 0], [1, 0, 0], [-1, 1, 1], [1, 0, 0]]
STARRED = [[0, "*", 2], ["*", 1, "*"], [0, 1, 2], [2, 2, 0]]
# Two arcs leave "a" with the letter 0.
ARCS = [("a", 0, "a"), ("a", 0, "b"), ("a", 1, "c"), ("b", 2, "c"), ("c", 1, "a"), ("c", -1, "b")]
DIAGRAM = [(0, 0, 1), (0, 2, 2), (1, 1, 3), (2, 1, 3), (2, 0, 4), (3, 2, 5), (4, 0, 5), (4, 1, 5)]


def starred(values):
    return any(
        all(cell in ("*", x) for cell, x in zip(row, values, strict=True)) for row in STARRED
    )


def has_path(arcs, word, start, ends):
    if not word:
        return start in ends
    return any(has_path(arcs, word[1:], b, ends) for a, x, b in arcs if (a, x) == (start, word[0]))


def tours(successors):
    """The sets of nodes that can be toured while all others are their own successors."""
    nodes = range(len(successors))
    orders = (order for size in (0, *nodes[2:], len(nodes)) for order in permutations(nodes, size))
    steps = (dict(pairwise([*order, *order[:1]])) for order in orders)
    return [set(step) for step in steps if [step.get(i, i) for i in nodes] == list(successors)]


def fits(starts, lengths, demands, capacity, present=(1, 1, 1), least=0):
    jobs = [job for *job, p in zip(starts, lengths, demands, present, strict=False) if p]
    loads = (sum(r for s, d, r in jobs if s <= time < s + d) for time in range(-9, 12))
    return all(d >= 0 and r >= least for _, d, r in jobs) and max(loads) <= capacity


def apart(starts, lengths, present=(1, 1, 1)):
    """CPMpy's releases differ on whether a job of no length may fall inside another."""
    jobs = [(s, s + d) for s, d, p in zip(starts, lengths, present, strict=False) if p]
    kept = [job for job in jobs if job[0] != job[1] or not cp.NoOverlap([0, 1], [2, 0]).value()]
    pairs = combinations(kept, 2)
    return all(s <= e for s, e in jobs) and all(a[1] <= b[0] or b[1] <= a[0] for a, b in pairs)


def stays(times, demands):
    levels = (
        sum(r for t, r in zip(times, demands, strict=True) if t <= now) for now in range(-9, 9)
    )
    return all(-1 <= level <= 2 for level in levels)


def inverts(forth, back):
    return all(x in range(len(back)) and back[x] == i for i, x in enumerate(forth))


def at(array, *indices):
    for index in indices:
        array = dict(enumerate(array))[index]
    return array


def truncated(a, b):
    return max(q for q in range(abs(a) + 1) if q * abs(b) <= abs(a)) * (a * b // abs(b * (a or 1)))


def same(build):
    return build, build


def scheduled(kind, **more):
    return lambda a, b, c, d: kind([a, b, 1], [2, c, 1], demand=[1, 2, d], capacity=2, **more)


# How to build it from four integers, and what it comes to. No value is a KeyError or a division.
CONSTRAINTS = [
    (cp.AllDifferent, lambda *x: len(set(x)) == 4),
    (lambda a, b, c, d: cp.AllDifferent(a, 1, b + c), lambda a, b, c, d: len({a, 1, b + c}) == 3),
    (
        lambda *x: cp.AllDifferentExceptN(x, [1, 2]),
        lambda *x: all(x.count(v) < 2 for v in {*x} - {1, 2}),
    ),
    (cp.AllDifferentExcept0, lambda *x: all(x.count(v) < 2 for v in x if v)),
    (cp.AllEqual, lambda a, b, c, d: a == b == c == d),
    (
        lambda *x: cp.AllEqualExceptN(x, 1),
        lambda *x: all(a == b or 1 in (a, b) for a in x for b in x),
    ),
    (cp.Circuit, lambda *x: {0, 1, 2, 3} in tours(x)),
    (lambda a, b, c, d: cp.Circuit(a, b), lambda a, b, c, d: (a, b) == (1, 0)),
    (lambda a, b, c, d: cp.Circuit(a, 2, b), lambda a, b, c, d: (a, b) == (1, 0)),
    (lambda *x: cp.Inverse(x[:2], x[2:]), lambda *x: inverts(x[:2], x[2:])),
    (lambda a, b, c, d: cp.Inverse([a, -1], [c, d]), lambda *x: False),
    (lambda *x: cp.Table(x[:3], ROWS), lambda *x: list(x[:3]) in ROWS),
    (lambda *x: cp.NegativeTable(x[:3], ROWS), lambda *x: list(x[:3]) not in ROWS),
    (lambda *x: cp.ShortTable(x[:3], STARRED), lambda *x: starred(x[:3])),
    (lambda *x: cp.Regular(x, ARCS, "a", ["b", "c"]), lambda *x: has_path(ARCS, x, "a", "bc")),
    (lambda *x: cp.Regular(x, ARCS, "a", []), lambda *x: False),
    (lambda *x: cp.MDD(x[:3], DIAGRAM), lambda *x: has_path(DIAGRAM, x[:3], 0, [5])),
    (
        lambda a, b, c, d: cp.IfThenElse(a > 0, b > c, d == 1),
        lambda a, b, c, d: b > c if a > 0 else d == 1,
    ),
    (
        lambda a, b, c, d: cp.InDomain(a + b, [-1, 1, 2, 5]),
        lambda a, b, c, d: a + b in (-1, 1, 2, 5),
    ),
    (lambda *x: cp.Xor([True, *[v > 0 for v in x]]), lambda *x: sum(v > 0 for v in x) % 2 == 0),
    (scheduled(cp.Cumulative), lambda a, b, c, d: fits([a, b, 1], [2, c, 1], [1, 2, d], 2)),
    (
        lambda a, b, c, d: cp.Cumulative([a, 1], [b, 2], [c, 3], 1, d),
        lambda a, b, c, d: a + b == c and fits([a, 1], [b, 2], [1, 1], d),
    ),
    (
        lambda a, b, c, d: scheduled(cp.CumulativeOptional, is_present=[True, a < d, b > 0])(
            a, b, c, d
        ),
        lambda a, b, c, d: fits([a, b, 1], [2, c, 1], [1, 2, d], 2, [1, a < d, b > 0]),
    ),
    (
        lambda a, b, c, d: cp.NoOverlap([a, b, c], [2, d, 0]),
        lambda a, b, c, d: apart([a, b, c], [2, d, 0]),
    ),
    (
        lambda a, b, c, d: cp.NoOverlapOptional([a, 1], [b, 2], [c, 3], [d > 0, True]),
        lambda a, b, c, d: d <= 0 or (a + b == c and apart([a, 1], [b, 2])),
    ),
    (lambda *x: cp.Reservoir(x, [2, -2, 1, 1], -1, 2), lambda *x: stays(x, [2, -2, 1, 1])),
    (
        lambda a, b, c, d: cp.Reservoir([2 * a, b], [3, -2], -1, 2),
        lambda a, b, c, d: stays([2 * a, b], [3, -2]),
    ),
    (
        lambda a, b, c, d: cp.ReservoirOptional([a, b, c], [2, -2, 1], -1, 2, [d > 0, a < 2, True]),
        lambda a, b, c, d: stays([a, b, c], [2 * (d > 0), -2 * (a < 2), 1]),
    ),
    (
        lambda *x: cp.Precedence(x, [1, 0, 2]),
        lambda *x: all(s in x[:i] for s, t in ((1, 0), (0, 2)) for i in range(4) if x[i] == t),
    ),
    (
        lambda a, *x: cp.GlobalCardinalityCount(x, [0, 2, 0], [a, 1, a]),
        lambda a, *x: (x.count(0), x.count(2)) == (a, 1),
    ),
    (
        lambda a, *x: cp.GlobalCardinalityCount(x, [0, 1], [a, 1], closed=True),
        lambda a, *x: (a, sorted(x)) == (2, [0, 0, 1]),
    ),
    (cp.Increasing, lambda a, b, c, d: a <= b <= c <= d),
    (cp.Decreasing, lambda a, b, c, d: a >= b >= c >= d),
    (lambda *x: cp.IncreasingStrict(x[:3]), lambda a, b, c, d: a < b < c),
    (lambda *x: cp.DecreasingStrict(x[:3]), lambda a, b, c, d: a > b > c),
    (lambda a, b, c, d: cp.LexLess([a, b, 1], [c, d, a]), lambda a, b, c, d: (a, b, 1) < (c, d, a)),
    (lambda *x: cp.LexLessEq(x[:2], x[2:]), lambda *x: x[:2] <= x[2:]),
    (lambda *x: cp.LexChainLess([x[:2], x[1:3], x[2:]]), lambda *x: x[:2] < x[1:3] < x[2:]),
    (lambda *x: cp.LexChainLessEq([x[:2], x[1:3], x[2:]]), lambda *x: x[:2] <= x[1:3] <= x[2:]),
    (
        lambda *x: xcsp.AllDifferentLists([x[:2], x[1:3], x[2:]]),
        lambda *x: len({*pairwise(x)}) == 3,
    ),
    (
        lambda *x: xcsp.AllDifferentListsExceptN([x[:2], x[1:3], x[2:]], [[1, 1]]),
        lambda *x: all(p != q or p == (1, 1) for p, q in combinations(pairwise(x), 2)),
    ),
    (xcsp.SubCircuit, lambda *x: bool(tours(x))),
    (
        lambda *x: xcsp.SubCircuitWithStart(x, start_index=1),
        lambda *x: any(1 in t for t in tours(x)),
    ),
    (lambda *x: xcsp.SafeOnlyInverse(x[:2], x[2:]), lambda *x: inverts(x[:2], x[2:])),
    (
        lambda a, b, c, d: xcsp.SafeOnlyInverse([a, b], [c, d, 0]),
        lambda a, b, c, d: inverts([a, b], [c, d, 0]),
    ),
    (lambda *x: xcsp.InverseOne(x), lambda *x: inverts(x, x)),
    (lambda *x: xcsp.NegativeShortTable(x[:3], STARRED), lambda *x: not starred(x[:3])),
    (
        lambda a, b, c, d: xcsp.NotInDomain(a + b, [0, 1, 3]),
        lambda a, b, c, d: a + b not in (0, 1, 3),
    ),
    (lambda a, b, c, d: xcsp.NotInDomain(a, [b, 1, c]), lambda a, b, c, d: a not in (b, 1, c)),
    (
        lambda a, b, c, d: xcsp.NoOverlap2d([a, 0], [1, 2], [a + 1, 2], [b, 1], [c, 1], [d, 2]),
        lambda a, b, c, d: b + c == d and (a + 1 <= 0 or a >= 2 or d <= 1 or b >= 2),
    ),
    (
        lambda a, b, c, d: xcsp.DynamicCumulative(
            [a, b, 0], [2, 3, 3], [a + 2, b + 3, 3], [c, d, 2], 2
        ),
        lambda a, b, c, d: fits([a, b, 0], [2, 3, 3], [c, d, 2], 2, least=-9),
    ),
]
FUNCTIONS = [
    (lambda *x: cp.Minimum([*x[:3], 1]), lambda *x: min(*x[:3], 1)),
    (lambda *x: cp.Maximum(x[:3]) + 1, lambda *x: max(x[:3]) + 1),
    (lambda a, b, c, d: cp.Abs(a - b - c), lambda a, b, c, d: abs(a - b - c)),
    same(lambda a, b, c, d: (a - 1) * (b + c)),
    same(lambda a, b, c, d: (a - b) ** 3 + c**0),
    (lambda a, b, c, d: (a + 3 * b) // (c - 1), lambda a, b, c, d: truncated(a + 3 * b, c - 1)),
    (
        lambda a, b, c, d: (a - 3 * b) % (2 * c),
        lambda a, b, c, d: int(np.fmod(a - 3 * b, 2 * c * c // c)),
    ),
    (lambda a, b, c, d: cp.Element([a, 2, b], c), lambda a, b, c, d: at([a, 2, b], c)),
    (lambda a, b, c, d: cp.Element([3, 0, 1], a + b), lambda a, b, c, d: at([3, 0, 1], a + b)),
    (
        lambda a, b, c, d: cp.cpm_array([[a, 1], [0, 2]])[b, c],
        lambda a, b, c, d: at([[a, 1], [0, 2]], b, c),
    ),
    (lambda a, b, c, d: cp.Count([a, b, 1], c), lambda a, b, c, d: [a, b, 1].count(c)),
    (lambda *x: cp.Among(x[:3], [0, 2, 2]), lambda *x: sum(v in (0, 2) for v in x[:3])),
    (lambda *x: cp.NValue(x[:3]), lambda *x: len(set(x[:3]))),
    (lambda *x: cp.NValueExcept(x[:3], 1), lambda *x: len(set(x[:3]) - {1})),
    (
        lambda a, b, c, d: xcsp.IfThenElseNum(a > 0, b // a, c),
        lambda a, b, c, d: truncated(b, a) if a > 0 else c,
    ),
]


def channel(a, b, c, d):
    return xcsp.Channel([a, b, c], d)


CONSTRAINTS.append((channel, lambda *x: x[3] in range(3) and sum(x[:3]) == x[x[3]] == 1))
CASES = CONSTRAINTS + [
    (lambda *x, f=build: f(*x) == x[3], lambda *x, f=meaning: f(*x) == x[3])
    for build, meaning in FUNCTIONS
]


def integers(build, random):
    ends = [(random.choice([-1, 0]), random.choice([2, 3, 3])) for _ in range(4)]
    return [cp.intvar(*((0, 1) if build is channel and i < 3 else ends[i])) for i in range(4)]


def classes_in(expression):
    inner = getattr(expression, "args", expression)
    items = inner if isinstance(inner, list | tuple | np.ndarray) else ()
    return {type(expression)}.union(*map(classes_in, items))


def subclasses(kind):
    return {each for direct in kind.__subclasses__() for each in (direct, *subclasses(direct))}


def test_every_global_of_cpmpy_has_a_case():
    known = subclasses(GlobalConstraint) | subclasses(GlobalFunction)
    covered = classes_in([build(*integers(build, Random(0))) for build, _ in CASES])
    assert {kind for kind in known - covered if kind.__module__.startswith("cpmpy.")} == set()


def test_constraints_of_other_solvers_are_refused():
    for kind in subclasses(DirectConstraint):
        with pytest.raises(NotSupportedError, match="cannot translate"):
            CPM_symssc(cp.Model(kind(cp.intvar(0, 2, shape=3)))).solve()


def allowed(constraint, variables):
    """By PySAT on the translation, since a run for each would take too long."""
    solver = CPM_symssc(cp.Model(constraint))
    pins = [{v: cp.boolvar() for v in range(x.lb, x.ub + 1)} for x in variables]
    solver += [
        b.implies(x == v) for x, pin in zip(variables, pins, strict=True) for v, b in pin.items()
    ]
    formula = as_formula(solver.native_model)
    literals = [formula._numbering.inner(solver.solver_vars(pin.values())) for pin in pins]
    with Solver(bootstrap_with=clauses_of(finish(as_clauses(without_xors(formula))).cnf)) as sat:
        points = zip(product(*pins), product(*literals), strict=True)
        return {point for point, assumed in points if sat.solve(assumed)}


@pytest.mark.parametrize("limits", LIMITS)
@pytest.mark.parametrize("number", range(len(CASES)))
def test_posted_negated_and_reified(number, limits, monkeypatch):
    for module, name, value in LIMITS[limits]:
        monkeypatch.setattr(module, name, value)
    build, meaning = CASES[number]
    variables, flag = integers(build, Random(f"{number} {limits}")), cp.intvar(0, 1)
    constraint, truths = build(*variables), {}
    for point in product(*[range(x.lb, x.ub + 1) for x in variables]):
        try:
            truths[point] = int(meaning(*point))
        except (KeyError, ZeroDivisionError):
            truths[point] = 0
        for variable, value in zip(variables, point, strict=True):
            variable._value = value
        assert value_of(constraint) == truths[point], (constraint, point)
    assert allowed(constraint, variables) == {point for point in truths if truths[point]}
    assert allowed(~constraint, variables) == {point for point in truths if not truths[point]}
    assert allowed(flag == constraint, [*variables, flag]) == {(*p, t) for p, t in truths.items()}


@pytest.mark.parametrize("number", range(len(CASES)))
def test_cp_sat_is_trusted_only_where_cpmpy_loses_no_solution(number):
    variables, flag = integers(CASES[number][0], Random(number)), cp.boolvar()
    constraint, lost = CASES[number][0](*variables), []
    for posted in (constraint, ~constraint, flag == constraint):
        question = _cp_sat.Question([posted], [*variables, flag], None, [], {}, 1, 0)
        if _cp_sat.is_trusted(question):
            lost += allowed(posted, variables) - by_cp_sat(question, variables)
    assert not lost


def by_cp_sat(question, variables):
    found = set()
    try:
        solver = _cp_sat.posted(question)
        solver.user_vars.update(variables)
        solver.solver_vars(variables)
        solver.solveAll(lambda: found.add(tuple(x.value() for x in variables)))
    except Exception as fault:
        if "automaton" not in str(fault):
            raise
        return allowed(question.constraints, variables)  # to refuse a model claims nothing
    return found
