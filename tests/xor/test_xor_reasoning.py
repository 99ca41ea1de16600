"""XOR constraints, alone or beside a bound."""

from random import Random

import pytest
from cutting_planes.test_cutting_planes import at_most, has_model, verdict, with_constraints
from formulas import pysat, shuffled

from symssc._portfolio.facts import Facts, Stage
from symssc._portfolio.strategies import xor_reasoning
from symssc._proofs.reduction import Reduction
from symssc._xor.elimination import xor_clauses


def decided(formula):
    def search(system, run):
        return xor_reasoning(Facts(run, None, Stage.INPUT, Reduction.of_system(system)))

    return verdict(formula, search)


def test_contradictory_xors_beside_other_clauses():
    seen = []
    for seed in range(25):
        random, clauses = Random(seed), [list(range(1, 15))]
        for _ in range(14):
            clauses += xor_clauses(random.sample(range(1, 15), 4), random.random() < 0.5)
        clauses = shuffled(random, clauses)
        seen.append(decided(clauses))
        assert seen[-1] == (None if pysat(clauses) else "UNSAT")
    assert seen.count("UNSAT") > 5


def disagreement(random, unknowns, samples, most, weight=1):
    """Random parities of the unknowns, of which at most so many may be wrong."""
    top, clauses = unknowns + samples, []
    errors = [random.choice((v, -v)) for v in range(unknowns + 1, top + 1)]
    for error in errors:
        rest = [abs(error), *(v for v in range(1, unknowns + 1) if random.random() < 0.5)]
        while len(rest) > 4:
            top += 1
            clauses += xor_clauses([*rest[:3], top], False)
            rest = [top, *rest[3:]]
        clauses += xor_clauses(rest, random.random() < 0.5)
    return with_constraints([at_most(errors, weight * most, [weight] * samples)], clauses)


def test_small_codes_against_brute_force():
    seen = []
    for seed in range(40):
        random = Random(seed)
        formula = disagreement(random, 3, random.randint(5, 8), random.randint(1, 2), 1 + seed % 2)
        seen.append(decided(formula))
        assert seen[-1] in (None, "SAT" if has_model(formula) else "UNSAT")
    assert min(seen.count("SAT"), seen.count("UNSAT")) > 5


@pytest.mark.parametrize("samples", [15, 17, 24])
def test_the_fewest_errors_are_found_exactly(samples):
    """With one, two or three information sets, some of which share errors."""
    refuted = 0
    for seed in range(2):
        most = 1
        while (found := decided(disagreement(Random(seed), 8, samples, most))) == "UNSAT":
            most += 1
        assert found == "SAT"
        refuted += most - 1
    assert refuted
