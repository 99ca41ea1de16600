"""Assumptions and cores, against PySAT and brute force."""

import io
import json
from itertools import product
from pathlib import Path
from random import Random

import pytest
from formulas import dimacs, pysat

import symssc
from symssc import AtLeast, AtMost, Xor
from symssc._api import cores
from symssc._terms.formula import as_formula
from symssc.generators import generate

SYMMETRIC = [("ph", 4, 3), ("ph", 3, 3), ("fph", 4, 3), ("parity", 4), ("ramsey", 3, 3, 6)]
SYMMETRIC += [("tseitin", 6, 3), ("clique-color", 4, 3, 2), ("latin", 3)]


def units(literals):
    return [[literal] for literal in literals]


def has_model(statements):
    formula = as_formula(statements)
    points = product((0, 1), repeat=formula._cnf.variables)
    return any(formula._satisfied_by(bytes([0, *point])) for point in points)


@pytest.mark.parametrize("engine", ["auto", "orbits", "branch", "cdcl"])
def test_cores_and_failed_assumptions_are_unsatisfiable(engine):
    for seed, family in enumerate(2 * SYMMETRIC[: 4 if engine == "orbits" else None]):
        random, instance = Random(f"{engine}{seed}"), generate(*family)
        spare = instance.variables + 1
        clauses = [*instance, [spare, spare + 1]]
        variables = random.sample(range(1, spare + 3), random.randint(0, 4))
        assumed = [random.choice([v, v, -v]) for v in variables]
        proof = io.BytesIO()
        options = {"engine": engine, "canon": "refine", "proof": proof}
        result = symssc.solve(clauses, assumptions=assumed, core=True, **options)
        assert result.satisfiable == pysat(clauses + units(assumed))
        if result.satisfiable:
            assert set(assumed) <= set(result.model)
            assert (result.core, result.failed_assumptions) == (None, None)
            continue
        assert set(result.failed_assumptions) <= set(assumed)
        assert all(clause in clauses for clause in result.core)
        assert not pysat(result.core + units(result.failed_assumptions))
        assert symssc.check(clauses, io.BytesIO(proof.getvalue()), assumptions=assumed)


def test_what_the_refutation_does_not_use_is_left_out():
    pigeons = list(generate("ph", 8, 7))
    guarded = [[-57, *clause] if min(clause) > 0 else clause for clause in pigeons]
    result = symssc.solve([[58, 59], *guarded, [60]], assumptions=[-58, 57, 61], core=True)
    assert (result.failed_assumptions, result.core) == ([57], guarded)
    assert symssc.solve([[1, 2]], assumptions=[3, 1, -3]).failed_assumptions == [3, -3]
    assert symssc.solve([[1], [-1]], assumptions=[2]).failed_assumptions == []


def test_cores_of_constraints():
    refuted = 0
    for seed in range(12):
        random = Random(seed)

        def some(count, random=random):
            return [random.choice([v, -v]) for v in random.sample(range(2, 9), count)]

        statements = [some(2), some(2), AtLeast(some(5), 3), AtMost(some(4), 3, [1, 2, 3, 1])]
        statements += [Xor(some(4)), Xor(some(2))]
        assumed = some(3)
        result = symssc.solve(statements, assumptions=assumed, core=True)
        assert result.satisfiable == has_model(statements + units(assumed))
        if not result.satisfiable:
            refuted += 1
            assert all(item in as_formula(statements).clauses for item in result.core)
            assert not has_model(result.core + units(result.failed_assumptions))
    assert refuted > 2


def test_the_command_line(cli):
    Path("f.cnf").write_text(dimacs([[1, 2], [3, 4], [-2, 5]]))
    done = cli("f.cnf", "p", "--assume", "-1,3", "--assume", "-5", "--core", "core.cnf")
    assert (done.returncode, "c failed assumptions: -1 -5 0\n" in done.stdout) == (20, True)
    assert symssc.read_dimacs("core.cnf").clauses == [[1, 2], [-2, 5], [-1], [-5]]
    assert cli("check", "f.cnf", "p", "--assume", "-1 3 -5").returncode == 0
    assert not symssc.check(symssc.read_dimacs("f.cnf"), "p")
    text = "+1 x1 +1 x2 +1 x3 >= 2 ;\n+1 x4 >= 1 ;\n"
    done = cli("--assume", "-x1 x5 ~x2", "--core", "-", "--json", input=text)
    assert json.loads(done.stderr)["failed_assumptions"] == [-1, -2]
    assert done.stdout.splitlines()[1:] == [text[:24], "-1 x1 >= 0 ;", "-1 x2 >= 0 ;"]


@pytest.mark.parametrize("proof_format", ["dsr", "veripb1"])
def test_a_core_beside_a_proof_in_another_format(proof_format):
    clauses, alone, beside = generate("ph", 4, 3), io.BytesIO(), io.BytesIO()
    symssc.solve(clauses, proof=alone, proof_format=proof_format)
    result = symssc.solve(clauses, proof=beside, proof_format=proof_format, core=True)
    assert (result.core, beside.getvalue()) == (list(clauses), alone.getvalue())
    assert result.proof_statistics["bytes"] == len(alone.getvalue())
    assert symssc.solve(clauses, core=True).proof_statistics is None


def test_the_answer_stands_if_a_limit_ends_the_explaining(monkeypatch):
    def used(*_):
        raise cores.LimitReached("time limit")

    monkeypatch.setattr(cores, "_used", used)
    result = symssc.solve([[1]], assumptions=[2, -1], core=True)
    assert (result.status, result.failed_assumptions, result.core) == ("UNSAT", [2, -1], None)
    assert "time limit" in result.warnings[0]
