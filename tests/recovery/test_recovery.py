"""Recovered constraints, against the constraints that were encoded and against brute force."""

from itertools import combinations, count, product
from random import Random

import pindakaas
import pytest
from formulas import random_clause, variables_of
from pysat.card import CardEnc, EncType
from pysat.solvers import Minisat22

import symssc
from symssc._proofs.steps import Writer
from symssc._recovery import tree_proof as states
from symssc._recovery.recover import _sums
from symssc._terms.formula import as_formula, clauses_of
from symssc._terms.linear import Linear

COUNTERS = ["seqcounter", "sortnetwrk", "cardnetwrk", "totalizer", "mtotalizer", "kmtotalizer"]
WEIGHTED = ["ADDER", "DECISION_DIAGRAM", "SEQUENTIAL_COUNTER", "TOTALIZER", "WATCHDOG"]


def pairs(literals):
    return [[-a, -b] for a, b in combinations(literals, 2)]


def commander(literals, new):
    if len(literals) <= 4:
        return pairs(literals)
    troops = [[*literals[i : i + 3], -next(new)] for i in range(0, len(literals), 3)]
    clauses = [clause for troop in troops for clause in [troop, *pairs(troop)]]
    return clauses + commander([-troop[-1] for troop in troops], new)


def grid(literals, new):
    rows, columns = [next(new) for _ in literals[::4]], [next(new) for _ in range(4)]
    placed = [[-x, y] for i, x in enumerate(literals) for y in (rows[i // 4], columns[i % 4])]
    return placed + pairs(rows) + pairs(columns)


def encode(encoding, weights, literals, relation, bound, top):
    if callable(encoding):
        return encoding(literals, count(top + 1))
    if encoding in WEIGHTED:
        cnf = pindakaas.CNF()
        names = [None, *cnf.new_vars(top)]
        terms = [
            (names[x] if x > 0 else ~names[-x]) * w for w, x in zip(weights, literals, strict=True)
        ]
        total = sum(terms[1:], terms[0])
        constraint = {"<=": total <= bound, ">=": total >= bound, "=": total == bound}[relation]
        try:
            cnf.add_encoding(constraint, encoder=getattr(pindakaas.Encoder, encoding))
        except pindakaas.Unsatisfiable:
            return [[1], [-1]]
        return [[int(x) for x in clause] for clause in cnf.clauses()]
    method = {"<=": CardEnc.atmost, ">=": CardEnc.atleast, "=": CardEnc.equals}[relation]
    return method(literals, bound, top_id=top, encoding=getattr(EncType, encoding)).clauses


def encode_all(encoding, constraints, top):
    clauses = []
    for constraint in constraints:
        clauses += encode(encoding, *constraint, top)
        top = max([top, *[abs(x) for clause in clauses for x in clause]])
    return clauses


def mixed(random, clauses, top):
    """Shuffled in every way, with the new name of each literal."""
    top = max(top, *[abs(x) for clause in clauses for x in clause])
    images = [v * random.choice((1, -1)) for v in random.sample(range(1, top + 1), top)]
    names = {sign * v: sign * x for v, x in enumerate(images, 1) for sign in (1, -1)}
    renamed = [random.sample([names[x] for x in clause], len(clause)) for clause in clauses]
    return random.sample(renamed, len(renamed)), names.get


def recovered(clauses, folder):
    """The constraints and clauses in the user's numbers, once the checker has taken the steps."""
    formula = as_formula(clauses)
    recovery = [None, *(r for r in _sums(formula._system(), 0, bool) if not isinstance(r, int))][-1]
    if recovery is None:
        return None
    with open(folder / "steps", "w") as file:
        Writer(formula._numbering, file.write).certificate(formula, recovery.reduction.steps, False)
    verdict = symssc.check(formula, folder / "steps")
    last = (folder / "steps").read_text().count("\n")  # the empty clause, which need not follow
    assert verdict.verified or f"line {last}:" in str(verdict)
    outer, (cnf, linear) = formula._numbering.outer, recovery.reduction.system
    constraints = {
        Linear.at_least(zip(c.weights, outer(c.literals), strict=True), c.bound) for c in linear
    }
    return constraints, {frozenset(outer(clause)) for clause in clauses_of(cnf)}


def seating(encoding, sizes, holes, room):
    birds = [[1 + p * holes + h for h in range(holes)] for p in range(len(sizes))]
    limits = [(sizes, list(hole), "<=", room) for hole in zip(*birds, strict=True)]
    return birds + encode_all(encoding, limits, birds[-1][-1]), birds, limits


@pytest.mark.parametrize("shuffle", [False, True])
@pytest.mark.parametrize(
    "encoding, sizes, room",
    [(name, [1] * 13, 3) for name in COUNTERS]
    + [(name, [1] * 13, 1) for name in ["seqcounter", "ladder", "bitwise", commander, grid]]
    + [(name, [2, 3, 4, 5] * 3, 11) for name in WEIGHTED],
)
def test_the_model_comes_back_exactly(encoding, sizes, room, shuffle, tmp_path):
    clauses, birds, limits = seating(encoding, sizes, 5, room)
    name = int
    if shuffle:
        clauses, name = mixed(Random(1), clauses, 0)
    constraints, rest = recovered(clauses, tmp_path)
    assert constraints == {
        Linear.at_most(zip(sizes, map(name, hole), strict=True), room) for _, hole, _, _ in limits
    }
    assert rest == {frozenset(map(name, bird)) for bird in birds}


@pytest.mark.parametrize(
    "encoding, sizes, room",
    [(name, [1] * 50, 3) for name in ["seqcounter", "cardnetwrk", "totalizer"]]
    + [(name, [1] * 40, 27) for name in ["seqcounter", "cardnetwrk"]]  # light sums are merged
    + [(name, [1] * 50, 1) for name in ["seqcounter", "ladder"]]
    + [
        (name, [2, 3, 7] * 14, 8) for name in ["DECISION_DIAGRAM", "SEQUENTIAL_COUNTER", "WATCHDOG"]
    ],
)
def test_a_long_constraint_is_proved_through_its_levels(encoding, sizes, room, tmp_path):
    clauses, _, limits = seating(encoding, sizes, 5, room)
    constraints, _ = recovered(clauses, tmp_path)
    assert constraints == {
        Linear.at_most(zip(sizes, hole, strict=True), room) for _, hole, _, _ in limits
    }


def test_the_proof_of_a_counter_grows_with_its_length(tmp_path):
    sizes = []
    for birds in (60, 240):
        assert len(recovered(seating("seqcounter", [1] * birds, 5, 2)[0], tmp_path)[0]) == 5
        sizes.append((tmp_path / "steps").stat().st_size)
    assert sizes[1] < 5.5 * sizes[0]


@pytest.mark.parametrize("encoding", COUNTERS + WEIGHTED + ["ladder", "bitwise", commander, grid])
def test_recovery_loses_no_model_of_a_random_system(encoding, tmp_path, monkeypatch):
    random, variables, successes = Random(2), 8, 0
    for trial in range(12):
        monkeypatch.setattr(states, "_SPARE_TERMS", 1 + trial % 2 * 11)
        constraints = []
        for _ in range(random.randint(2, 4)):
            scope = random.sample(range(1, variables + 1), random.randint(5, variables))
            literals = [v * random.choice((1, 1, -1)) for v in scope]
            weights = [random.randint(1, 6) if encoding in WEIGHTED else 1 for _ in scope]
            limit = random.choice(("<=", ">=", "=")), random.randint(1, sum(weights) - 1)
            constraints.append(
                (weights, literals, *(limit if encoding in COUNTERS + WEIGHTED else ("<=", 1)))
            )
        clauses, name = encode_all(encoding, constraints, variables), int
        if trial % 3 == 2:
            clauses, name = mixed(random, clauses, variables)
        if not (result := recovered(clauses, tmp_path)):
            continue
        successes += 1
        linear = [*result[0], *map(Linear.of_clause, result[1])]
        with Minisat22(bootstrap_with=clauses) as solver:
            for point in product(*[(v, -v) for v in range(1, variables + 1)]):
                sums = [
                    sum(w for w, x in zip(*c[:2], strict=True) if x in point) for c in constraints
                ]
                if all(
                    {"<=": s <= c[3], ">=": s >= c[3], "=": s == c[3]}[c[2]]
                    for s, c in zip(sums, constraints, strict=True)
                ):
                    assert solver.solve(list(map(name, point)))
                    model = set(solver.get_model())
                    assert all(sum(w for w, x in c.terms if x in model) >= c.bound for c in linear)
    assert successes >= 2


@pytest.mark.parametrize("encoding", COUNTERS)
@pytest.mark.parametrize("birds, satisfiable", [(24, True), (25, False)])
def test_solve_tells_a_formula_from_its_twin(encoding, birds, satisfiable, tmp_path):
    clauses = seating(encoding, [1] * birds, 8, 3)[0]
    result = symssc.solve(clauses, proof=tmp_path / "proof")
    assert result.satisfiable is satisfiable
    assert satisfiable or symssc.check(clauses, tmp_path / "proof").verified


def test_what_is_read_from_damaged_encodings_follows(tmp_path):
    """Clauses are changed or added at random, so that a block may seem to be what it is not."""
    random, readings = Random(3), 0
    for _ in range(100):
        clauses, _, _ = seating(random.choice(COUNTERS), [1] * 6, 3, 2)
        top = max(variables_of(clauses))
        for _ in range(random.randint(1, 4)):
            at = random.randrange(len(clauses))
            clauses[at : at + random.randrange(2)] = [random_clause(random, top)]
        if not (result := recovered(clauses, tmp_path)):
            continue
        readings += len(result[0])
        with Minisat22(bootstrap_with=clauses) as solver:
            for constraint in [*result[0], *map(Linear.of_clause, result[1])]:
                for point in product(*[(x, -x) for x in constraint.literals]):
                    holds = sum(w for w, x in constraint.terms if x in point) >= constraint.bound
                    assert holds or not solver.solve(point)
    assert readings >= 50
