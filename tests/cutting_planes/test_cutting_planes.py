"""Counting arguments against brute force, with every certificate through the checker."""

import io
from contextlib import ExitStack
from itertools import combinations, pairwise, product, takewhile
from random import Random

import pytest
from formulas import pysat, random_clause, shuffled

import symssc
from symssc._backends.run import Run
from symssc._cutting_planes import packings, search
from symssc._cutting_planes.branch_and_bound import lp_search
from symssc._cutting_planes.facts import Fact
from symssc._cutting_planes.farkas import confirmed
from symssc._cutting_planes.lp import IMPORT_WORK
from symssc._cutting_planes.search import cutting_planes
from symssc._proofs.linear import Cut
from symssc._proofs.steps import Writer
from symssc._terms.formula import as_formula
from symssc._terms.linear import Linear
from symssc._terms.options import Options
from symssc._terms.work import finish
from symssc.generators import generate


def with_constraints(constraints, clauses=()):
    top = max(
        abs(x) for literals in [*(c.literals for c in constraints), *clauses] for x in literals
    )
    formula = as_formula([[v, -v] for v in range(1, top + 1)])
    formula._linear = [*constraints, *map(Linear.of_clause, clauses)]
    return formula


def verdict(formula, engine=cutting_planes):
    """ "SAT" or "UNSAT", once the model or the certificate has been checked; or None."""
    formula = as_formula(formula)
    answer = finish(
        engine(formula._system(), Run(formula, Options(), lambda *_: None, ExitStack()))
    )
    if answer is None:
        return None
    assert answer.clusters is None or answer.engine != "counting"
    if answer.model is not None:
        assert formula._satisfied_by(answer.model)
        return "SAT"
    proof = io.StringIO()
    Writer(formula._numbering, proof.write).certificate(formula, answer.steps, False)
    checked = symssc.check(formula, io.StringIO(proof.getvalue()))
    assert checked, checked.reason
    return "UNSAT"


def has_model(formula):
    points = product((0, 1), repeat=formula.variables)
    return any(formula._satisfied_by(bytes((0, *point))) for point in points)


def at_most(literals, bound, weights=None):
    return Linear.at_most(zip(weights or [1] * len(literals), literals, strict=True), bound)


def at_least(literals, bound, weights=None):
    return Linear.at_least(zip(weights or [1] * len(literals), literals, strict=True), bound)


def exactly(literals, bound, weights=None):
    return [at_least(literals, bound, weights), at_most(literals, bound, weights)]


def random_system(random, variables, heaviest):
    constraints = []
    for _ in range(random.randint(4, 8)):
        chosen = random.sample(range(1, variables + 1), random.randint(4, variables))
        literals = [random.choice((v, -v)) for v in chosen]
        weights = [random.randint(heaviest // 3 + 1, heaviest) for _ in literals]
        bound = sum(weights) * random.randint(40, 62) // 100
        constraints += exactly(literals, bound, weights)[: random.choice((1, 1, 2))]
    return with_constraints(constraints)


@pytest.mark.parametrize("heaviest", [1, 5, 1000, pytest.param(10**400, id="huge")])
def test_random_systems(heaviest):
    refuted = 0
    for seed in range(60):
        formula = random_system(Random(seed), 7, heaviest)
        found = verdict(formula)
        assert found in (None, "SAT" if has_model(formula) else "UNSAT")
        refuted += found == "UNSAT"
    assert refuted >= 3


def subsets(literals, count):
    return list(map(list, combinations(literals, len(literals) - count + 1)))


def test_random_cardinalities_as_subsets():
    refuted = 0
    for seed in range(150):
        random = Random(seed)
        clauses = []
        for _ in range(random.randint(4, 7)):
            sign = random.choice((1, -1))
            literals = [sign * v for v in random.sample(range(1, 11), random.randint(4, 8))]
            clauses += subsets(literals, len(literals) // 2 + random.randint(0, 1))
        clauses = shuffled(random, clauses)[seed % 2 :]
        found = verdict(clauses)
        assert found in (None, "SAT" if pysat(clauses) else "UNSAT")
        refuted += found == "UNSAT"
    assert refuted > 10


@pytest.mark.parametrize(
    ("tight", "loose"),
    [
        (("ph", 13, 12), ("ph", 12, 12)),
        (("fph", 11, 10), ("fph", 10, 10)),
        (("oph", 11, 10), ("oph", 10, 10)),
        (("tph", 13, 6), ("tph", 12, 6)),
        (("parity", 11), ("parity", 12)),
        (("count", 10, 3), ("count", 9, 3)),
    ],
    ids=str,
)
def test_families_and_their_twins(tight, loose):
    assert verdict(shuffled(Random(1), generate(*tight))) == "UNSAT"
    assert verdict(shuffled(Random(1), generate(*loose))) != "UNSAT"


def stars(vertices, first=1):
    edges = list(enumerate(combinations(range(vertices), 2), first))
    return [[name for name, edge in edges if v in edge] for v in range(vertices)]


@pytest.mark.parametrize("vertices", [10, 11])
def test_degrees_add_up_to_an_even_number(vertices):
    formula = with_constraints([half for star in stars(vertices) for half in exactly(star, 3)])
    assert (verdict(formula) == "UNSAT") == (vertices == 11)


@pytest.mark.parametrize("rounds", [8, 9])
def test_a_league_needs_rounding(rounds):
    games = 9 * 8 // 2
    once = [at_most(star, 1) for r in range(rounds) for star in stars(9, r * games + 1)]
    played = [list(range(game, rounds * games + 1, games)) for game in range(1, games + 1)]
    assert (verdict(with_constraints(once, played)) == "UNSAT") == (rounds == 8)


@pytest.mark.parametrize("kings", [16, 17])
def test_cliques_beside_a_native_constraint(kings):
    squares = list(enumerate(product(range(8), repeat=2), 1))
    apart = [
        [-a, -b]
        for (a, (x, y)), (b, (u, v)) in combinations(squares, 2)
        if max(abs(x - u), abs(y - v)) == 1
    ]
    formula = with_constraints([at_least(range(1, 65), kings)], apart)
    assert (verdict(formula) == "UNSAT") == (kings == 17)


def in_pieces(clauses):
    """Each long clause as a chain of clauses of three literals."""
    top = max(abs(x) for clause in clauses for x in clause)
    for clause in clauses:
        while len(clause) > 3:
            top += 1
            yield [*clause[:2], top]
            clause = [-top, *clause[2:]]
        yield clause


@pytest.mark.parametrize("split", [False, True])
@pytest.mark.parametrize("holes", [4, 5])
def test_pigeons_that_rest_on_their_way(holes, split):
    clauses = list(generate("rph", 5, 9, holes))
    clauses = shuffled(Random(1), in_pieces(clauses) if split else clauses)
    assert (verdict(clauses) == "UNSAT") == (holes == 4)


def doubled(clauses):
    """Two variables for each of a pigeonhole formula, either of which stands for it."""
    for clause in clauses:
        copies = [(2 * x, 2 * x + 1) if x > 0 else (2 * x, 2 * x - 1) for x in clause]
        yield from [list(sum(copies, ()))] if clause[0] > 0 else map(list, product(*copies))


@pytest.mark.parametrize("pigeons", [6, 7])
def test_options_that_may_hold_together(pigeons):
    clauses = shuffled(Random(1), doubled(generate("ph", pigeons, 6)))
    assert (verdict(clauses) == "UNSAT") == (pigeons == 7)


@pytest.mark.parametrize("family", [("rph", 4, 5, 3), ("ph", 6, 5), ("fph", 5, 4)], ids=str)
def test_damaged_formulas(family):
    """A clause is missing, or a short one is added, so that the seats meet odd cases."""
    refuted = 0
    for seed in range(40):
        random = Random(seed)
        clauses = list(generate(*family))
        if family[0] == "ph":
            clauses = list(doubled(clauses))
        clauses = shuffled(random, in_pieces(clauses) if seed % 3 == 0 else clauses)[seed % 2 :]
        clauses += (random_clause(random, 20, (1, 2, 2, 2)) for _ in range(seed % 5))
        found = verdict(clauses)
        assert found in (None, "SAT" if pysat(clauses) else "UNSAT"), seed
        assert found or seed % 10, "it gives up on a formula that is whole"
        refuted += found == "UNSAT"
    assert refuted >= 12


def sequential(literals, first):
    """At most one, by a counter whose variables begin at `first`."""
    for seen, (before, literal) in enumerate(pairwise(literals), first):
        yield from ([-before, seen], [-seen, -literal])
        if seen > first:
            yield [-(seen - 1), seen]


def one_way(literals, first):
    """At most one. Only the earlier literal of a pair propagates the later one's negation."""
    for index, (a, b) in enumerate(combinations(literals, 2)):
        y, z = first + 2 * index, first + 2 * index + 1
        yield from ([-a, y], [-a, z], [-y, -z, -b])


@pytest.mark.parametrize("encoding", [sequential, one_way])
@pytest.mark.parametrize("pigeons", [6, 7])
def test_cliques_found_by_probing(encoding, pigeons):
    seats = [list(range(6 * p + 1, 6 * p + 7)) for p in range(pigeons)]
    holes = enumerate(zip(*seats, strict=True), 1)
    clauses = seats + [clause for h, hole in holes for clause in encoding(hole, 100 * h)]
    assert (verdict(shuffled(Random(2), clauses)) == "UNSAT") == (pigeons == 7)


@pytest.mark.parametrize("items", [12, 13])
def test_bins_with_room_for_two_large_items(items):
    """Three never fit, though the weights in all do."""
    sizes = [34 + item % 5 for item in range(items)]
    places = [list(range(6 * item + 1, 6 * item + 7)) for item in range(items)]
    bins = [at_most(contents, 100, sizes) for contents in zip(*places, strict=True)]
    assert (verdict(with_constraints(bins, places)) == "UNSAT") == (items == 13)


@pytest.mark.parametrize("spare", [0, -1])
def test_multipliers_that_are_no_small_fractions(spare):
    """Each holder weighs the same things differently, and their room is just enough, or not."""
    random = Random(1)
    scales = [random.randrange(10**8, 10**9) for _ in range(4)]
    places = [list(range(4 * item + 1, 4 * item + 5)) for item in range(12)]
    holders = [
        at_most(contents, 3 * scale + spare * (index == 0), [scale] * 12)
        for index, (scale, contents) in enumerate(
            zip(scales, zip(*places, strict=True), strict=True)
        )
    ]
    assert (verdict(with_constraints(holders, places)) == "UNSAT") == bool(spare)


def test_a_wrong_proposal_is_not_confirmed():
    facts = [Fact(Cut.known(half)) for half in exactly([1, 2, 3, 4], 2)]
    assert finish(confirmed(facts, [1.0, 1.0])) is None
    assert finish(confirmed(facts, [1.0, 0.3])) is None
    facts[1] = Fact(Cut.known(at_most([1, 2, 3, 4], 1)))
    assert finish(confirmed(facts, [1.0, 0.987654321])).is_contradiction


def test_mixed_systems():
    """Units, short clauses, cardinalities and weights together."""
    refuted = 0
    for seed in range(80):
        random = Random(seed)
        clauses = [random_clause(random, 9, (1, *[2] * 15, 3, 3, 4, 5)) for _ in range(seed % 12)]
        constraints = []
        for _ in range(random.randint(2, 6)):
            literals = [v if random.random() < 0.9 else -v for v in random.sample(range(1, 10), 5)]
            weights = random.choices(random.choice([[1], [1], [1, 2], [2, 3, 7]]), k=5)
            halves = exactly(literals, sum(weights) * random.randint(2, 6) // 10, weights)
            constraints += random.sample(halves, random.randint(1, 2))
        formula = with_constraints(constraints, clauses)
        found = verdict(formula)
        assert found in (None, "SAT" if has_model(formula) else "UNSAT")
        refuted += found == "UNSAT"
    assert refuted > 20


def test_a_circuit_waits_long_for_the_lp_solver(monkeypatch):
    random, clauses = Random(1), []
    for gate in range(50, 2000):
        a, b = (random.choice((v, -v)) for v in random.sample(range(gate - 49, gate), 2))
        clauses += [-gate, a], [-gate, b], [gate, -a, -b]
    formula = as_formula(clauses)
    monkeypatch.setattr(search, "Lp", None)
    works = cutting_planes(formula._system(), Run(formula, Options(), lambda *_: None, ExitStack()))
    assert sum(takewhile(lambda work: work < search._CIRCUIT_WAIT, works)) < IMPORT_WORK / 10


@pytest.mark.parametrize("seed", range(3))
def test_a_matching_as_answer_set_programs_state_it(seed):
    """Gates say that an edge is taken unless a rival is. Ten pigeons share nine holes."""
    random = Random(seed)
    edges = [
        (p, h) for p in range(30) for h in random.sample(range(9 if p < 10 else 40), 3 + p % 3)
    ]
    taken, left = ({edge: first + i for i, edge in enumerate(edges)} for first in (1, 1000))
    clauses = [[taken[edge] for edge in edges if edge[0] == pigeon] for pigeon in range(30)]
    for edge in edges:
        rivals = [taken[e] for e in edges if (e[0] == edge[0]) != (e[1] == edge[1])]
        clauses += [taken[edge], left[edge]], [-taken[edge], -left[edge]], [-left[edge], *rivals]
        clauses += ([-rival, left[edge]] for rival in rivals)
    assert verdict(clauses) == "UNSAT"


def packed(sizes, bins, capacity):
    places = [[1 + item * bins + b for b in range(bins)] for item in range(len(sizes))]
    rows = [at_most([place[b] for place in places], capacity, sizes) for b in range(bins)]
    return with_constraints(rows, places)


def fits(sizes, rooms):
    return not sizes or any(
        fits(sizes[1:], [*rooms[:b], room - sizes[0], *rooms[b + 1 :]])
        for b, room in enumerate(rooms)
        if room >= sizes[0] and room not in rooms[:b]
    )


@pytest.mark.parametrize("engine", [cutting_planes, lp_search])
def test_equal_bins_agree_with_brute_force(engine, monkeypatch):
    written, write = [], packings._write
    monkeypatch.setattr(packings, "_write", lambda *given: written.append(write(*given)))
    for seed in range(40):
        random = Random(seed)
        sizes = sorted([random.randint(22, 60) for _ in range(9)], reverse=True)
        bins = random.choice((3, 4))
        capacity = sum(sizes) // bins + random.randint(1, 3)
        truth = "SAT" if fits(sizes, [capacity] * bins) else "UNSAT"
        assert verdict(packed(sizes, bins, capacity), engine) in (None, truth)
    assert len(written) > 12


def test_rolls_that_only_the_patterns_rule_out():
    sizes = [1240] * 11 + [1250] * 32 + [1230] * 38
    assert verdict(packed(sizes[::3], 9, 3720)) == "UNSAT"
    assert verdict(packed(sizes[::3], 10, 3720)) != "UNSAT"
