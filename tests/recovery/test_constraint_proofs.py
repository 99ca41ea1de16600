"""Proving the constraint behind an encoding: true claims check, and false ones never pass."""

import io
import random
from itertools import count, product, zip_longest

import pytest
from pysat.card import CardEnc, EncType
from pysat.solvers import Minisat22

from symssc._checker.certificate import check_certificate
from symssc._encodings.adder import adders
from symssc._encodings.counter import balanced, chain, counter
from symssc._proofs.linear import renamed
from symssc._proofs.steps import Writer, uses_linear_rules
from symssc._recovery.adder_proof import by_adders
from symssc._recovery.claims import prove
from symssc._recovery.layout import arranged, supports
from symssc._terms.formula import as_formula
from symssc._terms.linear import Linear
from symssc._terms.work import MILLISECOND, finish, limited


def at_most(weights, bound):
    return Linear.at_most(zip(weights, range(1, len(weights) + 1), strict=True), bound)


def top_of(clauses, claim):
    return max(abs(x) for part in [*clauses, claim.literals] for x in part)


def shuffled(clauses, claim, rng):
    top = top_of(clauses, claim)
    names = [0, *[rng.choice((v, -v)) for v in rng.sample(range(1, top + 1), top)]]
    clauses = [[names[x] if x > 0 else -names[-x] for x in rng.sample(c, len(c))] for c in clauses]
    return rng.sample(clauses, len(clauses)), renamed(claim, names)


def assert_checks(clauses, claim, proof):
    """Twice, for two copies share a certificate. Only the final empty clause may be wrong."""
    top = top_of(clauses, claim)
    copy = [[x + top if x > 0 else x - top for x in clause] for clause in clauses]
    formula = as_formula([*clauses, *copy, *[[v, -v] for v in range(1, 2 * top + 1)]])
    steps = [uses_linear_rules]
    for names in (range(top + 1), range(top, 2 * top + 1)):
        steps.append(proof.step(names, 2 * top))
        steps.append(lambda w, names=names: w.linear.forget([renamed(claim, names)]))
    parts = []
    Writer(formula._numbering, parts.append).certificate(formula, steps, False)
    text = "".join(parts).encode()
    reason = check_certificate(formula, io.BytesIO(text), 1).reason
    assert reason is None or reason.startswith(f"line {len(text.splitlines())}:")


def implies(clauses, claim):
    with Minisat22(bootstrap_with=[*clauses, *[[x, -x] for x in claim.literals]]) as solver:
        for values in product((0, 1), repeat=len(claim.literals)):
            cube = [x if value else -x for value, x in zip(values, claim.literals, strict=True)]
            weight = sum(w * value for w, value in zip(claim.weights, values, strict=True))
            if weight < claim.bound and solver.solve(cube):
                return False
    return True


def by_digits(constraint):
    singles = supports([], constraint.literals)
    return finish(counter(*arranged(constraint, singles, True), 10**6, top=len(singles))).clauses


def ripple_carry(constraint):
    """A tree of adders for whole numbers, made of gates with two inputs. 0 stands for false."""
    clauses, new = [], count(len(constraint.literals) + 1)

    def xor(a, b):
        if not (a and b):
            return a or b
        clauses.extend([[-a, -b, -(c := next(new))], [a, b, -c], [a, -b, c], [-a, b, c]])
        return c

    def both(a, b):
        if not (a and b):
            return 0
        clauses.extend([[-a, -b, c := next(new)], [a, -c], [b, -c]])
        return c

    numbers = [[-x * (w >> i & 1) for i in range(w.bit_length())] for w, x in constraint.terms]
    while len(numbers) > 1:
        total, carry = [], 0
        for a, b in zip_longest(numbers.pop(0), numbers.pop(0), fillvalue=0):
            total.append(xor(half := xor(a, b), carry))
            first, second = both(a, b), both(half, carry)
            carry = -both(-first, -second) or first or second
        numbers.append([*total, carry])
    digits, most = numbers[0], constraint.slack
    for i, digit in enumerate(digits):
        higher = [-x for j, x in enumerate(digits) if j > i and most >> j & 1]
        if digit and not most >> i & 1 and all(higher):
            clauses.append([-digit, *higher])
    return clauses


CARDINALITY = ["seqcounter", "totalizer", "mtotalizer", "kmtotalizer", "sortnetwrk", "cardnetwrk"]
WEIGHTED = {
    "adders": lambda c: finish(adders(c)).clauses,
    "diagram": lambda c: finish(counter(c, chain(range(len(c.literals))), 10**6)).clauses,
    "totalizer": lambda c: finish(counter(c, balanced(range(len(c.literals))), 10**6)).clauses,
    "ripple": ripple_carry,
    "digits": by_digits,
}


def encoded(name, weights, bound):
    if name in WEIGHTED:
        return WEIGHTED[name](at_most(weights, bound))
    inputs = list(range(1, len(weights) + 1))
    return CardEnc.atmost(inputs, bound, encoding=getattr(EncType, name)).clauses


@pytest.mark.parametrize("name", [*CARDINALITY, "ladder", "bitwise", *WEIGHTED])
def test_a_claim_is_proved_just_if_it_holds(name):
    rng = random.Random(name)
    outcomes = set()
    for _ in range(25):
        weights = [rng.randint(1, 9) if name in WEIGHTED else 1 for _ in range(rng.randint(4, 9))]
        bound = 1 if name in ("ladder", "bitwise") else rng.randint(2, sum(weights) - 2)
        clauses = encoded(name, weights, bound)
        fault = rng.choice(["none", "none", "bound", "weight", "clause"])
        if fault == "bound":
            bound += rng.choice((-1, 1))
        elif fault == "weight":
            weights[0] += 1
        elif fault == "clause":
            del clauses[rng.randrange(len(clauses))]
        clauses, claim = shuffled(clauses, at_most(weights, bound), rng)
        proof = finish(prove(clauses, claim))
        assert (proof is not None) == implies(clauses, claim)
        if proof:
            assert_checks(clauses, claim, proof)
        outcomes.add(proof is None)
    assert outcomes == {True, False}


@pytest.mark.parametrize(("name", "heaviest"), [("adders", 2**40), ("adders", 9), ("ripple", 30)])
def test_adders_need_no_search(name, heaviest):
    rng = random.Random(1)
    weights = [rng.randint(1, heaviest) for _ in range(20)]
    tight = at_most(weights, sum(weights) // 3)
    clauses, claim = shuffled(WEIGHTED[name](tight), tight, rng)
    top = top_of(clauses, claim)
    assert_checks(clauses, claim, finish(by_adders(clauses, top, claim)))
    assert finish(by_adders(clauses, top, claim._replace(bound=claim.bound + 1))) is None


@pytest.mark.parametrize("name", ["totalizer", "mtotalizer", "kmtotalizer"])
def test_the_tree_of_a_shuffled_totalizer_is_found(name):
    ones = [1] * 60
    clauses, claim = shuffled(encoded(name, ones, 12), at_most(ones, 12), random.Random(2))
    sizes = list(ones)
    for left, right in arranged(claim, supports(clauses, claim.literals), False)[1]:
        assert abs(sizes[left] - sizes[right]) <= 1  # PySAT halves
        sizes.append(sizes[left] + sizes[right])
    assert_checks(clauses, claim, finish(limited(prove(clauses, claim), 200 * MILLISECOND)))
