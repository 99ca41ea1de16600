"""XOR constraints, spelled out or hidden, alone or beside a bound."""

from itertools import product
from random import Random

import pytest
from cutting_planes.test_cutting_planes import at_most, has_model, verdict, with_constraints
from formulas import pysat, shuffled

from symssc._portfolio.facts import Facts, Stage
from symssc._portfolio.strategies import parities
from symssc._proofs.reduction import Reduction
from symssc._xor.elimination import xor_clauses


def decided(formula):
    return verdict(
        formula, lambda system, run: parities(Facts(run, Stage.INPUT, Reduction.of_system(system)))
    )


def through_gates(variables, odd, first, _):
    """A chain of XORs, each of three AND gates."""
    so_far, *rest = variables
    for index, literal in enumerate(rest):
        both, neither, output = range(first + 3 * index, first + 3 * index + 3)
        inputs = [(so_far, literal), (-so_far, -literal), (-both, -neither)]
        for gate, (a, b) in zip((both, neither, output), inputs, strict=True):
            yield from ([-gate, a], [-gate, b], [gate, -a, -b])
        so_far = output
    yield [so_far if odd else -so_far]


def through_a_code(variables, odd, first, random):
    """Two auxiliary variables name, in a scrambled way, a pair and the parity of its values."""
    a, b, c, d = variables
    names = random.sample(list(product((1, -1), repeat=2)), 4)
    for index, (s, t) in enumerate(names):
        for (x, y), wanted in (((a, b), index % 2), ((c, d), (index + odd) % 2)):
            for clause in xor_clauses([x, y], wanted):
                yield [s * first, t * (first + 1), *clause]


@pytest.mark.parametrize("spelling", [through_gates, through_a_code])
def test_hidden_parities(spelling):
    seen = []
    for seed in range(25):
        random = Random(seed)
        clauses = []
        for index in range(1, 15):
            variables = random.sample(range(1, 15), 4)
            clauses += spelling(variables, random.random() < 0.5, 20 * index, random)
        clauses = shuffled(random, clauses)
        seen.append(decided(clauses))
        assert seen[-1] in (None, "SAT" if pysat(clauses) else "UNSAT")
    assert seen.count("UNSAT") > 5
    assert seen.count("SAT") > 3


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
