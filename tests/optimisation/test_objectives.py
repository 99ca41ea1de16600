"""Objectives on their way in, in certificates, and in the other commands."""

import io
import json
import signal
from itertools import combinations
from pathlib import Path
from random import Random

import pytest
from costs import cost_of, formula_of, problem
from formulas import all_symmetries, image, random_clause, variables_of
from pysat.formula import WCNF, WCNFPlus
from veripb_rules import Checker

import symssc
from symssc._api.simplify import simplified
from symssc._files.text import formula_text
from symssc._terms.options import Options

OLD = "p wcnf 3 5 9\n9 1 2 0\n12 -1 -2 0\n3 -1 0\n2 -2 3 0\n1 -3 0\n"
NEW = "3 -1 0\nc a comment\n2 -2 3 0\nh 1 2 0\nh -1 -2 0\n1 -3 0"
OPB = "min: +3 x1 +1 x3 +2 x4 ;\n+1 x1 +1 x2 = 1 ;\n+1 ~x2 +1 x3 +1 x4 >= 1 ;\n"
OPTIMA = {
    OLD: 1,
    NEW: 1,
    OPB: 1,
    "max: 2 a -3 b 1 ~c +10 ;\n1 a 1 ~b 1 ~c <= 2 ;\n": 12,
    "min: -7 ;\n1 x1 >= 1 ;\n": -7,
    "min: 2 x1 -2 x1 0 x2 ;\n": 0,
    f"min: {10**700} x1 {10**700 + 1} x2 ;\n1 x1 1 x2 >= 1 ;\n": 10**700,
    "p wcnf 1 3\n4 0\n0 1 0\n9 -1 0\n": 4,
    "h 1 0\n5 0\n": 5,
    "h 1 0\n": 0,
    "h 1 0 3 -1 0\n": 3,
    "p wcnf 2 3 9\n9 1\n2 0\n3 -1 0 2\n-2\n0\n": 2,
    "1 1 0\n2 2 0\n3 3 0\nh 1 2 3 <= 1\n": 3,
    "p wcnf+ 3 4 7\n1 1 0\n2 2 0\n3 3 0\n7 w 1*1 1*2 2*3 <= 2 0\n": 3,
    "2.0 -1 0\n1.5e+20 -2 0\nh 1 0\nh 2 0\n": 150000000000000000002,
    "soft: 8 ;\n[4] +1 x1 >= 1 ;\n[5] +1 x2 >= 1 ;\n-1 x1 -1 x2 >= -1 ;\n": 4,
    "soft: 4 ;\n[4] +1 x1 >= 1 ;\n[5] +1 x2 >= 1 ;\n-1 x1 -1 x2 >= -1 ;\n": None,
    "min: +2 x1 +3 x2 +7 x3 ;\n+1 x1 x2 +1 x3 >= 1 ;\n": 5,
    "h 0\n1 1 0\n": None,
    "999999999999 1 0\n" * 9000 + "h -1 0\n": 9000 * 999999999999,
    "h 1 2 0\n-5 1 3 0\n1 -2 0\n": -4,
}
REFUSED = {
    "line 2: the line does not end in 0": "h 1 0\n3 1 2",
    "line 1: the line does not end in 0": "h 1\n2 0\n",
    "declares 3 clauses but the file has 2": 'c{\nc "ncls": 3,\nc}\nh 1 2 0\n3 -1 0\n',
    "only hard constraints have a relation": "h 1 0\n2 1 2 3 <= 1\n",
    "--wcnf reads it as MaxSAT": "2 1 0\n3 -1 0\n",
    "line 2: expected `h` or a whole weight, found `0.5`": "h 1 0\n0.5 1 0\n",
    "line 2: `x2` is not a literal": "h 1 0\n1 x2 0\n",
    "declares 2 clauses but the file has 1": "p wcnf 2 2 5\n1 1 0\n",
    "line 2: a header must come once": "h 1 0\np wcnf 1 1\n",
    "expected `p wcnf VARIABLES": "p wcnf 2\n",
    "more than the limit": "h 268435456 0\n",
}


def read(text, **options):
    return symssc.read_dimacs(io.StringIO(text), **options)


@pytest.mark.parametrize("text", OPTIMA, ids=range(len(OPTIMA)))
def test_files(text):
    formula, proof = read(text), io.StringIO()
    assert symssc.minimize(formula, proof=proof).objective == OPTIMA[text]
    verdict = symssc.check(formula, io.StringIO(proof.getvalue()))
    assert (verdict.verified, verdict.objective) == (True, OPTIMA[text])
    written = "".join(formula_text(simplified(formula, Options(), print)))
    assert symssc.minimize(read(written, wcnf=not formula._is_opb)).objective == OPTIMA[text]
    with pytest.raises(symssc.InputError, match="minimize"):
        symssc.solve(formula)


@pytest.mark.parametrize("cause", REFUSED)
def test_refusals(cause):
    with pytest.raises(symssc.InputError, match=cause):
        read(REFUSED[cause])


def test_the_name_or_the_option_settles_a_file_of_soft_clauses(cli):
    for name in "soft.wcnf", "soft.txt":
        Path(name).write_text("3 1 0\n2 -1 0\n")
    assert cli("soft.wcnf", "-q").stdout.endswith("o 2\ns OPTIMUM FOUND\nv 1\n")
    assert cli("soft.txt", "-q", "--wcnf").returncode == 30
    plain = cli("soft.txt")
    assert (plain.returncode, "--wcnf" in plain.stderr) == (1, True)
    assert cli("soft.txt", "--lenient").returncode == 10
    Path("plain.wcnf").write_text("p cnf 1 2\n1 0\n-1 0\n")
    assert cli("plain.wcnf").returncode == 20
    assert "o 1\n" in cli("plain.wcnf", "--wcnf").stdout


def test_the_library():
    weighted = WCNFPlus()
    weighted.append([[1, 2, 3], 1], is_atmost=True)
    weighted.extend([[1], [2], [3, 4], []], weights=[3, 2, 2, 5])
    assert symssc.minimize(weighted).objective == 7
    assert symssc.minimize(WCNF()).objective == 0
    assert symssc.minimize([[1, 2], [2, 3]], [1, 2, 3]).model == [-1, 2, -3]
    assert symssc.minimize([[1]], {2: 4, -2: 4}).objective == 4
    assert symssc.minimize(read("p cnf 2 1\n1 2 0\n"), {1: 1, 5: -1}).objective == -1
    assert "no objective" in symssc.minimize(read("min: ;\n1 x1 >= 1 ;")).warnings[0]
    assert symssc.minimize([[1, 2]], {1: 1, 2: 3}, assumptions=[-1]).objective == 3
    assert symssc.minimize([[1]], [1], assumptions=[2, -1]).failed_assumptions == [-1]
    for objective in {1: 0.5}, [(3, 1)], {0: 1}, "x1", {1: "2"}, {2**30: 1}:
        with pytest.raises(symssc.InputError):
            symssc.minimize([[1]], objective)
    with pytest.raises(symssc.InputError, match="already"):
        symssc.minimize(weighted, [1])


@pytest.mark.parametrize(
    ("text", "line"), [(OLD, "v -1 2 3"), (NEW, "v 011"), (OPB, "v -x1 x2 x3 -x4")]
)
def test_output(cli, text, line):
    done = cli("-", "--proof", "proof", input=text)
    values = [int(each[2:]) for each in done.stdout.splitlines() if each.startswith("o ")]
    assert values == sorted(set(values), reverse=True)
    assert (done.returncode, values[-1], done.stderr) == (30, 1, "")
    assert done.stdout.endswith(f"s OPTIMUM FOUND\n{line}\n")
    assert cli("check", "-", "proof", input=text).stdout.endswith("c optimum: 1\ns VERIFIED\n")
    fields = json.loads(cli("--json", input=text).stdout)
    assert fields.items() >= {"status": "SAT", "objective": 1, "bound": 1, "optimal": True}.items()


@pytest.mark.parametrize("ending", [None, signal.SIGINT, signal.SIGTERM])
def test_a_run_that_is_stopped_prints_its_best(spawn, ending):
    random = Random(0)
    soft = [(random.randint(1, 9), random_clause(random, 150, (2,))) for _ in range(3000)]
    Path("hard.wcnf").write_text("".join(f"{w} {a} {b} 0\n" for w, (a, b) in soft))
    child = spawn("hard.wcnf", "proof", "--timeout", 60 if ending else 3)
    lines = []
    while not lines or not lines[-1].startswith("o "):
        lines.append(child.stdout.readline())
    if ending:
        child.send_signal(ending)
    last = {line[0]: line[2:].strip() for line in [*lines, *child.stdout]}
    assert (child.wait(), last["s"], Path("proof").exists()) == (10, "SATISFIABLE", False)
    model = [v if bit == "1" else -v for v, bit in enumerate(last["v"], 1)]
    assert cost_of(soft, model) == int(last["o"]) > int(last["c"].removeprefix("proved bound:"))


def test_a_certificate_that_is_off_by_one_is_rejected():
    def with_claim(proof, value, model):
        header, _, _, steps = proof.split("\n", 3)
        return io.StringIO(f"{header}\no {value}\nv {' '.join(map(str, model))} 0\n{steps}")

    worse = 0
    for seed in range(0, 120, 2):
        hard, soft, least = problem(seed)
        if least is None or max(variables_of([c for _, c in soft]), default=0) > 12:
            continue
        formula, proof = formula_of(hard, soft), io.StringIO()
        model = symssc.minimize(formula, proof=proof).model
        assert symssc.check(formula, with_claim(proof.getvalue(), least, model))
        for value in least - 1, least + 1:
            verdict = symssc.check(formula, with_claim(proof.getvalue(), value, model))
            assert (verdict.rejected, verdict.objective) == (True, None)
        for other in symssc.models(formula._without_objective(), limit=20):
            other += model[len(other) :]
            if (value := cost_of(soft, other)) > least:
                assert symssc.check(formula, with_claim(proof.getvalue(), value, other)).rejected
                worse += 1
    assert worse > 100


@pytest.mark.parametrize(
    ("cause", "proof"),
    [
        ("falsifies a clause", "p ssc 3\no 0\nv -1 -2 -3 0\n0\n"),
        ("complement", "p ssc 3\no 1\nv 1 -1 2 3 0\n0\n"),
        ("expected `o VALUE`", "p ssc 3\nv -1 2 3 0\n0\n"),
        ("line 6", "c\np ssc 3\no 3\nc\nv 1 -2 -3 0\n0\n"),
    ],
)
def test_a_wrong_solution_is_rejected(cause, proof):
    assert cause in symssc.check(read(OLD), io.StringIO(proof)).reason
    assert not symssc.check([[1, 2]], io.StringIO(proof))


@pytest.mark.parametrize("text", [OLD, OPB, "h 1 0\nh -1 0\n1 1 2 0\n"])
def test_veripb_gets_the_bound_as_a_constraint(cli, text):
    Path("problem").write_text(text)
    assert cli("problem", "direct", "--proof-format", "veripb").returncode in (20, 30)
    cli("problem", "own")
    assert cli("convert", "problem", "own", "-o", "converted").returncode == 0
    for name in "direct", "converted":
        formula = Path(f"{name}.bound.opb").read_text()
        assert "min:" not in formula
        assert Checker(formula, Path(name).read_text()).is_refuted
    assert "must go to a file" in cli("convert", "problem", "own").stderr


def test_other_commands_say_what_they_do_with_the_objective(cli):
    counted = cli("count", "-", input=OLD)
    assert counted.stdout.endswith("int 4\n")
    assert "objective is ignored" in counted.stderr
    assert "objective is ignored" in cli("models", "-", input=OPB).stderr
    assert cli("symmetry", "-", input=NEW).stdout.startswith("Each symmetry keeps the objective")
    assert "the optimum is the same" in cli("simplify", "-", input=OPB).stdout
    for option in ["--proof-format", "dsr"], ["--checkpoint", "saved"]:
        assert cli("-", *option, input=OLD).returncode == 2


def test_the_group_is_that_of_hard_and_soft_clauses_together():
    orders = set()
    for seed in range(60):
        random = Random(seed)
        pairs = [list(pair) for pair in combinations(range(1, 5), 2) if random.random() < 0.6]
        hard = [[1, 2, 3, 4], *pairs[3:]]
        soft = [
            (random.choice((1, 1, 2)), tuple(c)) for c in [*pairs[:3], *[[-1], [-2]][seed % 3 :]]
        ]
        costs = {(weight, frozenset(clause)) for weight, clause in soft}
        expected = [
            g for g in all_symmetries(hard) if {(w, image(g, c)) for w, c in costs} == costs
        ]
        group = symssc.symmetry(formula_of(hard, soft))
        assert group.order == len(expected), seed
        assert sorted(v for orbit in group.orbits for v in orbit) == [1, 2, 3, 4]
        orders.add(group.order)
    assert len(orders) > 2


def test_simplify_keeps_the_optimum():
    broken = 0
    for seed in range(1, 200, 5):
        hard, soft, least = problem(seed)
        formula, heard = formula_of(hard, soft), []
        simple = simplified(formula, Options(), lambda *event: heard.append(event))  # noqa: B023
        assert (symssc.minimize(simple).objective, heard) == (least, []), seed
        broken += len(simple) > len(formula._relaxed()[0])
    assert broken > 10
