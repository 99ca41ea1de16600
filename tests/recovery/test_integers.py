"""Integers are found behind the exports of several tools, and what is restated is proved."""

import io
import json
import os
from itertools import combinations, pairwise, product
from math import factorial
from random import Random

import cpmpy as cp
import pytest
from cpmpy.tools.io.dimacs import write_dimacs
from cpmpy.tools.io.opb import write_opb
from formulas import dimacs
from pysat.integer import Integer, IntegerEngine
from random_models import Expressions
from veripb_rules import Checker

import symssc
from symssc._backends.run import running
from symssc._kernel import likely_bits
from symssc._portfolio import strategies
from symssc._portfolio.confirmation import check_steps
from symssc._portfolio.facts import Facts, Stage
from symssc._portfolio.table import AUTO, Table
from symssc._proofs.reduction import Reduction
from symssc._recovery.domains import binary_domains
from symssc._recovery.extension import lifted_from
from symssc._recovery.recover import Recovery, recoveries
from symssc._terms.formula import as_formula
from symssc._terms.options import Options
from symssc._terms.work import finish
from symssc.generators import generate

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "1000")) // 5


def read(text):
    return symssc.read_dimacs(io.StringIO(text))


def different(count, values):
    return cp.Model([a != b for a, b in combinations(cp.intvar(1, values, shape=count), 2)])


def as_in_sugar(count, values):
    """The order encoding, with a helper variable for each of "less" and "greater"."""
    ladders = [range(i * (values - 1) + 1, (i + 1) * (values - 1) + 1) for i in range(count)]
    clauses = [[-high, low] for ladder in ladders for low, high in pairwise(ladder)]
    top = count * (values - 1)
    for pair in combinations(ladders, 2):
        clauses.append([top + 1, top + 2])
        for top, (x, y) in enumerate((pair, pair[::-1]), top + 1):  # noqa: B020
            clauses += [[-top, *[-v for v in x[k - 1 : k]], *y[k : k + 1]] for k in range(values)]
    return dimacs(clauses)


def by_pysat(count, values):
    variables = [Integer(f"x{i}", 1, values, encoding="coupled") for i in range(count)]
    engine = IntegerEngine(vars=variables)
    for a, b in combinations(variables, 2):
        engine.add_not_equal(a, b)
    return dimacs(engine.clausify().clauses)


def in_bits(count, values):
    numbers = [range(3 * i + 1, 3 * i + 4) for i in range(count)]

    def is_not(bits, value):
        return [-bit if value >> at & 1 else bit for at, bit in enumerate(bits)]

    clauses = [is_not(bits, value) for bits in numbers for value in range(values, 8)]
    for a, b in combinations(numbers, 2):
        clauses += (is_not(a, value) + is_not(b, value) for value in range(values))
    return dimacs(clauses)


EXPORTS = {
    "opb": lambda *sizes: write_opb(different(*sizes)),
    "opb, direct": lambda *sizes: write_opb(different(*sizes), encoding="direct"),
    "dimacs": lambda *sizes: write_dimacs(different(*sizes), p_header=True),
    "sugar": as_in_sugar,
    "pysat": by_pysat,
    "binary": in_bits,
}


@pytest.mark.parametrize("export", [name for name in EXPORTS if name != "pysat"])
def test_the_values_are_interchangeable_again(export):
    group = symssc.symmetry(read(EXPORTS[export](8, 7)), constraints=True)
    assert group.order == factorial(8) * factorial(7)
    assert list(map(len, group.integers)) == [7] * 8


@pytest.mark.parametrize(("export", "count"), list(product(EXPORTS, (7, 8))))
def test_answers_hold_for_the_file(export, count, monkeypatch, tmp_path):
    kept = "find_encodings", "recover", "recover_integers", "lex_leaders", "orbits"
    monkeypatch.setattr(
        "symssc._portfolio.table.AUTO", [s for s in AUTO if s.search.__name__ in kept]
    )
    formula = read(EXPORTS[export](count, 7))
    result = symssc.solve(formula, proof=tmp_path / "proof", timeout=60)
    assert (result.satisfiable, result.recovered, result.warnings) == (count == 7, True, ())
    assert result.satisfiable or symssc.check(formula, tmp_path / "proof")


@pytest.mark.parametrize("export", ["opb", "sugar", "binary"])
def test_the_certificate_converts_to_veripb(export, monkeypatch):
    kept = "find_encodings", "recover", "recover_integers", "cutting_planes"
    monkeypatch.setattr(
        "symssc._portfolio.table.AUTO", [s for s in AUTO if s.search.__name__ in kept]
    )
    text, proof = EXPORTS[export](7, 4), io.StringIO()
    assert symssc.solve(read(text), proof=proof, proof_format="veripb1").recovered
    assert Checker(text, proof.getvalue()).is_refuted


def is_restated(formula, seed):
    """The steps hold, and the restated formula has a model just if the given one has."""
    system, has_integers = formula._system(), False
    for found in (each for each in recoveries(system, 0) if isinstance(each, Recovery)):
        check_steps(formula, found.reduction.steps, found.reduction.system, Options())
        with running(formula, Options(), lambda *_: None) as run:
            before, after = (
                finish(
                    strategies.kissat(
                        Facts(run, Table(AUTO), Stage.INPUT, Reduction.of_system(each))
                    )
                )
                for each in (system, found.reduction.system)
            )
            assert (before.model is None) == (after.model is None), seed
            if after.model is not None:
                assert formula._satisfied_by(finish(lifted_from(found, after, run)).model), seed
        has_integers |= bool(found.integers)
    return has_integers


def test_random_tables_over_bits():
    """Some clauses leave a bit out, and most formulas have a bound on a sum of the bits."""
    restated = 0
    for seed in range(ROUNDS // 3):
        random = Random(seed)
        variables = iter(random.sample(range(1, 40), 39))
        numbers = [[next(variables) for _ in range(random.randint(2, 3))] for _ in range(9)]
        formula = []
        for a, b in random.sample(list(combinations(numbers, 2)), 28):
            for _ in range(random.randint(2, 2 ** len(a + b) // 3)):
                kept = random.sample(a + b, len(a + b) - (random.random() < 0.1))
                formula.append([random.choice((bit, -bit)) for bit in kept])
        weights, bits = zip(*[(1 << at, x) for n in numbers for at, x in enumerate(n)], strict=True)
        formula += [symssc.AtMost(bits, random.randint(10, 25), weights=weights)] * (seed % 4 > 0)
        restated += is_restated(as_formula(formula), seed)
    assert restated > ROUNDS // 12


def test_the_variables_of_a_gadget_are_no_integer():
    pairs = {x: [[2 * x, 2 * x + 1], [-2 * x, -2 * x - 1]] for x in range(1, 31)}
    pairs |= {-x: [[2 * x, -2 * x - 1], [-2 * x, 2 * x + 1]] for x in range(1, 31)}
    cases = (product(*map(pairs.get, clause)) for clause in generate("random", 3, 30, 200))
    clauses = [[*a, *b, *c] for each in cases for a, b, c in each]
    cnf = as_formula(clauses)._cnf
    assert len(likely_bits(cnf)) == 30
    assert binary_domains(cnf) == []


def test_random_models():
    restated = 0
    for seed in range(ROUNDS):
        random = Random(seed)
        expressions = Expressions(random, integers=4 + seed % 5)
        count = cp.sum([x + (x == 1) for x in expressions.integers]) >= random.randint(0, 6)
        conditions = [expressions.condition(random.randint(0, 1)) for _ in range(2)]
        model = cp.Model(conditions, [count] * (seed % 4 > 0))
        try:
            text = write_opb(model, encoding=random.choice(["order", "order", "direct"]))
        except Exception:  # CPMpy's writer refuses some, as when a constraint is plainly false
            continue
        formula = symssc.read_dimacs(io.StringIO(text), lenient=True)
        restated += is_restated(formula, seed)
    assert restated > ROUNDS // 5


def test_the_report_shows_the_integers(cli, tmp_path):
    (tmp_path / "f.opb").write_text(EXPORTS["opb"](7, 6))
    lines = cli("symmetry", "--constraints", "f.opb").stdout.splitlines()
    assert lines[0] == "Integers, each with a literal for each value: 7"
    assert lines[1].count("=(") == 4
    report = json.loads(cli("symmetry", "--constraints", "f.opb", "--json").stdout)
    assert [len(value["means"]) for value in report["integers"][0]] == [1, 2, 2, 2, 2, 1]


def test_a_comparison_that_several_constraints_share():
    """Its encoding hangs from the rest by one variable."""
    grid = cp.intvar(1, 3, shape=(4, 5))
    corners = product(combinations(range(4), 2), combinations(range(5), 2))
    model = cp.Model([~cp.AllEqual([grid[cell] for cell in product(*each)]) for each in corners])
    formula = read(write_dimacs(model, p_header=True))
    *_, found = recoveries(formula._system(), 0)
    check_steps(formula, found.reduction.steps, found.reduction.system, Options())
    assert symssc.symmetry(formula, constraints=True).order == factorial(4) * factorial(
        5
    ) * factorial(3)
