"""Counts, orbits and projections against brute force and published numbers."""

import json
import math
from contextlib import ExitStack
from itertools import combinations, permutations, product
from random import Random

import pytest
from pysat.card import CardEnc, EncType

import symssc
from symssc import AtLeast, Xor, count, models
from symssc._backends.run import Run
from symssc._encodings.clauses import with_same_count
from symssc._kernel import Constraints
from symssc._model_counting import ganak, orbits
from symssc._model_counting.burnside import burnside
from symssc._model_counting.listing import Lister
from symssc._model_counting.problem import Problem
from symssc._model_counting.quotient import quotient
from symssc._model_counting.restating import restated
from symssc._model_counting.sums import Sum
from symssc._model_counting.total import Totals
from symssc._terms.formula import as_formula
from symssc._terms.options import Options
from symssc._terms.work import finish
from symssc.generators import generate


def at_most_one(literals):
    return [[-a, -b] for a, b in combinations(literals, 2)]


def queens(n):
    cells = list(product(range(n), repeat=2))

    def lines(key):
        return [[i for i, c in enumerate(cells, 1) if key(*c) == k] for k in range(-n, 2 * n)]

    full = [line for line in lines(lambda r, c: r) + lines(lambda r, c: c) if line]
    diagonals = lines(lambda r, c: r + c) + lines(lambda r, c: r - c)
    return full + [pair for line in full + diagonals for pair in at_most_one(line)]


def shuffled(clauses, seed=0):
    return as_formula(clauses)._cnf.shuffled(seed).clauses(0, 10**7)


def moved(symmetry, literals):
    return [symmetry[x - 1] if x > 0 else -symmetry[-x - 1] for x in literals]


def random_statements(random, n):
    """A few constraints of each kind, closed under a random signed permutation."""
    symmetry = [v * random.choice((1, 1, 1, -1)) for v in random.sample(range(1, n + 1), n)]
    statements = []
    for _ in range(random.randint(0, 3) + n // 8):
        chosen = random.sample(range(1, n + 1), random.randint(min(n, 2), min(n, 5)))
        literals = [v * random.choice((1, -1)) for v in chosen]
        weights = [random.choice((1, 1, 2, 3)) for _ in literals]
        kind, bound = random.randrange(7), random.randint(1, sum(weights) // 2 + 1)
        for _ in range(random.choice((1, 2, 12))):
            statements += {
                0: at_most_one(literals),
                1: [literals, *at_most_one(literals)],
                2: [AtLeast(literals, bound, weights)],
                3: [Xor(literals)],
            }.get(kind, [literals])
            literals = moved(symmetry, literals)
    return statements


def brute_models(formula, shown):
    """Of a formula's variables that occur, in its inner numbering."""
    points = (b"\0" + bytes(p) for p in product((0, 1), repeat=formula._cnf.variables))
    return {cube_of(point, shown) for point in points if formula._satisfied_by(point)}


def cube_of(point, shown):
    return frozenset(v if point[v] else -v for v in shown)


def brute_group(formula, shown):
    n, (cnf, linear) = formula._cnf.variables, formula._system()
    clauses = cnf.clauses(0, len(cnf))

    def image(g):
        xors = [moved(g, xor) for xor in formula._xors]
        return (
            {frozenset(moved(g, clause)) for clause in clauses},
            {
                (frozenset(zip(c.weights, moved(g, c.literals), strict=True)), c.bound)
                for c in linear
            },
            {(frozenset(map(abs, xor)), sum(x < 0 for x in xor) % 2) for xor in xors},
        )

    own = image(range(1, n + 1))
    orders = [p for p in permutations(range(1, n + 1)) if {p[v - 1] for v in shown} == set(shown)]
    signs = list(product((1, -1), repeat=n))
    maps = ([s * v for s, v in zip(t, p, strict=True)] for p in orders for t in signs)
    return [g for g in maps if image(g) == own]


def case(seed, n):
    random = Random(seed)
    formula = as_formula(random_statements(random, n))
    inner = range(1, formula._cnf.variables + 1)
    hidden = [v for v in inner if seed % 3 == 0 and random.random() < 0.4]
    constraints = Constraints(*formula._system(), formula._xors, hidden)
    totals = Totals(Run(formula, Options(), lambda *_: None, ExitStack()), "classes")
    return formula, constraints, totals


def count_by_splitting(constraints, totals):
    return sum(
        math.prod([*factors, 2**doublings, *(finish(totals.classes.count(p)) for p in parts)])
        for factors, doublings, parts in constraints.factorise()[0]
    )


def listed(constraints):
    lister, points = Lister(constraints), []
    lister._patience = 30  # so that CDCL steers often
    while more := finish(lister.some(3)):
        points += more
    return [cube_of(point, constraints.shown()) for point in points]


def test_counts_and_lists_agree_with_brute_force():
    for seed in range(200):
        formula, constraints, totals = case(seed, 1 + seed % 10)
        expected = brute_models(formula, constraints.shown())
        found = listed(constraints)
        assert (len(found), set(found)) == (len(expected), expected), seed
        assert count_by_splitting(constraints, totals) == len(expected), seed
        assert finish(totals.count(constraints)) == len(expected), seed


def test_classes_agree_with_listing_where_they_split():
    split = 0
    for seed in range(150):
        _, constraints, totals = case(seed, 16)
        walk = symssc._kernel.ModelWalk(constraints)
        assert count_by_splitting(constraints, totals) == len(walk.advance(2**17, 2**31)[0]), seed
        split += totals.classes.split > 2
    assert split > 20


def test_ganak_agrees_with_classes():
    pytest.importorskip("pyganak")
    for seed in range(12):
        _, constraints, totals = case(seed, 14)
        if constraints.shown():
            assert finish(ganak.ganak(constraints, 0)).value == finish(totals.count(constraints))


def test_orbits_agree_with_brute_force():
    for seed in range(120):
        formula, constraints, totals = case(seed, 5 if seed % 10 == 0 else 4)
        shown = constraints.shown()
        group, everything = brute_group(formula, shown), brute_models(formula, shown)
        orbit_of = {m: frozenset(frozenset(moved(g, m)) for g in group) for m in everything}
        expected = set(orbit_of.values())
        labelling = orbits.labelled(constraints)
        assert labelling.complete and math.prod(labelling.orbit_sizes) == len(group), seed
        found = representatives(constraints, labelling)
        assert len(found) == len(expected) == len({orbit_of[m] for m, _ in found}), seed
        assert all(size == len(orbit_of[m]) for m, size in found), seed
        by_burnside = burnside(constraints, labelling, len(everything), totals.count, seed)
        assert finish(by_burnside).value == len(expected), seed
        whole = finish(quotient(constraints, totals))
        assert whole == (len(expected), len(everything), len(group), True), seed


def representatives(constraints, labelling):
    found = []

    def keep(point, size):
        found.append((cube_of(point, constraints.shown()), size))
        return True

    finish(orbits.Representatives(constraints, labelling, 0, keep).search())
    return found


def test_both_ways_to_orbits_agree(monkeypatch):
    monkeypatch.setattr(orbits, "_PASSES_WORTH_FILING", 0)
    for seed in range(60):
        _, constraints, totals = case(seed, 9)
        labelling, total = orbits.labelled(constraints), finish(totals.count(constraints))
        found = representatives(constraints, labelling)
        assert sum(size for _, size in found) == total, seed
        assert finish(burnside(constraints, labelling, total, totals.count, 0)).value == len(found)


@pytest.mark.parametrize(
    ("clauses", "total", "orbit_count"),
    [
        (generate("latin", 6), 812_851_200, 12),
        (generate("steiner", 13), 1_197_504_000, 2),
        (queens(8), 92, 12),
        (generate("ph", 12, 11), 0, 0),
        ([], 1, 1),
        ([[]], 0, 0),
        ([[1, -1], [3]], 4, 4),  # the group leaves unused variables alone
        ([[v, v + 1] for v in range(1, 60, 2)], 3**30, 31),
        ([AtLeast(range(1, 41), 38)], 821, 3),
        ([Xor(range(1, 31))], 2**29, 1),
    ],
)
def test_known_numbers(clauses, total, orbit_count):
    assert count(clauses).count == total
    result = count(clauses, up_to_symmetry=True)
    assert (result.count, result.models, result.exact) == (orbit_count, total, True)
    sizes = [model.orbit_size for model in models(clauses, up_to_symmetry=True)]
    assert (len(sizes), sum(sizes)) == (orbit_count, total)


def test_shuffling_and_workers_change_nothing():
    assert count(shuffled(generate("latin", 7)), jobs=2).count == 61_479_419_904_000
    assert count(shuffled(generate("steiner", 15))).count == 60_281_712_691_200


def test_orbits_too_many_to_list():
    """Bracelets of 40 beads with no two black ones adjacent, by the dihedral group's formula."""
    lucas, fibonacci = [2, 1], [0, 1]
    for _ in range(40):
        lucas.append(lucas[-1] + lucas[-2])
        fibonacci.append(fibonacci[-1] + fibonacci[-2])
    fixed = sum(lucas[math.gcd(k, 40)] for k in range(40)) + 20 * (fibonacci[23] + fibonacci[20])
    ring = [[-v, -(v % 40 + 1)] for v in range(1, 41)]
    assert count(ring, up_to_symmetry=True).count * 80 == fixed


@pytest.mark.parametrize("name", ["seqcounter", "totalizer", "sortnetwrk", "ladder", "bitwise"])
def test_encodings_keep_their_symmetry_under_projection(name):
    """0/1 matrices of order 5 with k ones in each row and column."""
    k, total, orbit_count = (1, 120, 1) if name in ("ladder", "bitwise") else (2, 2040, 2)
    clauses, top = [], 25
    for i in range(5):
        for line in (range(5 * i + 1, 5 * i + 6), range(i + 1, 26, 5)):
            encoded = CardEnc.equals(list(line), k, top, encoding=getattr(EncType, name))
            clauses, top = clauses + encoded.clauses, max(top, encoded.nv)
    result = count(clauses, project=range(1, 26), up_to_symmetry=True)
    assert (result.models, result.count) == (total, orbit_count)
    assert len(list(models(clauses, project=range(1, 26), up_to_symmetry=True))) == orbit_count


def test_restating_keeps_the_projected_models():
    changed = 0
    for seed in range(150):
        random = Random(seed)
        literals = [v * random.choice((1, -1)) for v in range(1, 6)]
        clauses = CardEnc.atmost(literals, random.randint(1, 3), encoding=1 + seed % 3).clauses
        if seed % 2:  # no longer quite a cardinality constraint
            clauses.pop(random.randrange(len(clauses)))
        formula = as_formula(clauses)
        problem = Problem(formula, range(1, 6))
        totals = Totals(Run(formula, Options(), lambda *_: None, ExitStack()), "classes")
        system = finish(restated(problem, totals.count)).system
        changed += system.cnf is not problem.system.cnf
        assert set(listed(problem.constraints(system))) == set(listed(problem.constraints())), seed
    assert 75 <= changed < 150


def test_an_encoding_of_weights_keeps_its_symmetry_under_projection():
    native = [AtLeast(range(1, 9), 9, [1, 1, 1, 2, 2, 3, 3, 3])]
    encoded = finish(with_same_count(as_formula(native)._system())).clauses(0, 10**6)
    expected, result = (
        count(f, project=range(1, 9), up_to_symmetry=True) for f in (native, encoded)
    )
    assert (result.models, result.count, result.group_order) == (
        expected.models,
        expected.count,
        72,
    )


def test_weights_past_64_bits_give_the_count_and_a_bound():
    big = [AtLeast([1, 2, 3], 2**70 + 3, [2**70 + 1, 2**70 + 1, 2])]
    assert count(big).count == len(list(models(big))) == 4
    result = count(big, up_to_symmetry=True)
    assert not result.exact and result.count == 4


def test_a_group_cut_short_gives_an_upper_bound(monkeypatch):
    monkeypatch.setattr(orbits, "_GROUP_BUDGET", 0)
    monkeypatch.setattr(orbits, "_GROUP_PASSES", 0)
    formula = as_formula(queens(6))
    totals = Totals(Run(formula, Options(), lambda *_: None, ExitStack()), "classes")
    found = finish(quotient(Problem(formula, None).constraints(), totals))
    assert not found.exact and 1 <= found.orbits <= found.models == 4


def test_models_are_lazy_and_limits_are_loud():
    assert len(next(models([[1, 200]]))) == 200
    assert len(set(map(tuple, models(generate("latin", 9), limit=50)))) == 50
    result = count(generate("latin", 10), timeout=0.2)
    assert (result.status, result.count, result.exact) == ("UNKNOWN", None, False)
    with pytest.raises(symssc.SymsscError, match="time limit"):
        list(models(generate("latin", 9), timeout=0.2, up_to_symmetry=True))


@pytest.mark.parametrize(
    "options", [{"project": [0]}, {"project": [3]}, {"project": 1}, {"limit": -1}, {"limit": "2"}]
)
def test_wrong_options_are_refused_at_the_call(options):
    with pytest.raises(symssc.OptionError):
        models([[1, 2]], **options)


def test_the_command_line(cli):
    formula = "p cnf 20000 1\nc p show 1 2 3 0\n1 2 0\n"
    assert cli("count", "-q", input=formula).stdout.splitlines() == [
        "s SATISFIABLE",
        "c s type pmc",
        "c s log10-estimate 0.778151250383644",
        "c s exact arb int 6",
    ]
    digits = json.loads(cli("count", "--project", "1-20000", "--json", input=formula).stdout)[
        "count"
    ]
    assert (len(digits), int(digits[-20:])) == (6021, 3 * 2**19998 % 10**20)
    lines = cli("models", "--project", "1 2", "--up-to-symmetry", "--json", input=formula).stdout
    assert sorted(json.loads(line)["orbit_size"] for line in lines.splitlines()) == ["1", "2"]
    assert "c stopped: limit on models" in cli("models", "--limit", 2, input=formula).stdout
    done = cli("count", "--project", "3-1", input=formula)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)


def test_short_xors_are_the_clauses_that_mirror_them():
    formula = [Xor([1, 2]), [1, 5], [3, 4], [-3, -4], [3, 6]]
    result = count(formula, up_to_symmetry=True)
    assert (result.count, result.group_order) == (6, symssc.symmetry(formula).order)
    assert len(list(models(formula, up_to_symmetry=True))) == 6


@pytest.mark.parametrize(
    ("formula", "orbits", "exact"),
    [
        ([AtLeast([1, 2, 3], 2**63, [2**62] * 3), AtLeast([4, 5, 6], 2)], 16, False),
        ([AtLeast([1, 2, 3], 2**63, [2**62] * 3), AtLeast([4, 5, 6, 7], 2)], 6, True),
        ([AtLeast([1, 2, 3, 4], 2, [2**62, 2**63, 1, 1])], 13, False),
    ],
)
def test_smaller_weights_never_pass_for_the_same_group(formula, orbits, exact):
    result = count(formula, up_to_symmetry=True)
    assert (result.count, result.exact) == (orbits, exact)


@pytest.mark.parametrize("seed", range(60))
def test_one_sum_against_brute_force(seed):
    random = Random(seed)
    n = random.randint(3, 8)
    literals = [v * random.choice((1, -1)) for v in range(1, n + 1)]
    weights = [random.choice((1, 1, 2, 5)[: 1 + seed % 4]) for _ in literals]
    least = random.randint(1, sum(weights) // 2)
    most = random.choice((least, sum(weights) - least, sum(weights), least + 2))
    formula = as_formula(
        [AtLeast(literals, least, weights), symssc.AtMost(literals, most, weights)]
    )
    shown = sorted(random.sample(range(1, n + 1), n if seed % 3 else n // 2))
    constraints = Problem(formula, shown).constraints()
    if (found := Sum.of(constraints)) is None:  # one side has become a clause, or nothing
        assert max(weights) > 1
        return
    assert found.models() == len(brute_models(formula, shown))
    if len(shown) == n and found.models():
        listed = list(models(formula, up_to_symmetry=True))
        assert found.orbits(symssc.symmetry(formula).order) == len(listed)


def test_one_long_constraint_is_counted_at_once():
    variables, half = range(1, 1001), math.comb(1000, 500)
    at_least, exactly = AtLeast(variables, 500), symssc.Exactly(variables, 500)
    assert count([at_least], engine="classes").count == (2**1000 + half) // 2
    assert count([exactly, [1, 2]], engine="classes").count == half - math.comb(998, 500)
    assert count([exactly], project=range(1, 502), engine="classes").count == 2**501 - 2
    assert count([at_least], up_to_symmetry=True).count == 501
