"""The export to VeriPB, judged by tests/veripb_rules.py. `make outside` asks VeriPB itself."""

import gzip
import io
from collections import Counter
from pathlib import Path
from random import Random

import pytest
from formulas import dimacs, pysat, symmetric_formula
from random_certificates import Case
from veripb_rules import Checker, Invalid

import symssc
from symssc._export.conversion import FORMATS, convert
from symssc._files import source
from symssc.generators import generate

STORED = Path(__file__).parents[1] / "certificates"
NAMES = sorted(path.stem for path in STORED.glob("*.proof"))
VERSIONS = list(FORMATS.values())


def converted(formula, certificate, version="3.0", whole=True):
    pieces = []
    formula = symssc.read_dimacs(io.StringIO(formula))
    try:
        convert(formula, io.BytesIO(certificate.encode("latin-1")), pieces.append, version)
    except symssc.InputError as error:
        if whole or "ends without a refutation" not in str(error):
            raise
    return "".join(pieces)


def stored(name):
    return (STORED / f"{name}.cnf").read_text(), (STORED / f"{name}.proof").read_text()


def satisfiable_variant(formula):
    clauses = symssc.read_dimacs(io.StringIO(formula)).clauses
    for clause in Random(0).sample(clauses, len(clauses)):
        clause.append(999)
        if pysat(clauses):
            break
    return dimacs(clauses)


@pytest.mark.parametrize("name", NAMES)
def test_a_stored_certificate_refutes_only_its_formula(name):
    formula, certificate = stored(name)
    for version in VERSIONS[: 1 if name == "lex-leader" else 2]:
        proof = converted(formula, certificate, version)
        assert Checker(formula, proof).is_refuted
    with pytest.raises(Invalid):
        Checker(satisfiable_variant(formula), proof)


@pytest.mark.parametrize("engine", ["points", "orbits", "cubes", "cubes-cdcl", "branch", "auto"])
def test_each_engine_writes_both_formats(engine, tmp_path):
    formulas = (symmetric_formula(Random(seed), 4) for seed in range(12))
    formulas = [list(generate("ph", 3, 2)), *[f for f in formulas if not pysat(f)][:3]]
    for number, clauses in enumerate(formulas):
        proof_format = list(FORMATS)[number % 2]
        symssc.solve(clauses, engine=engine, proof=tmp_path / "proof", proof_format=proof_format)
        proof = (tmp_path / "proof").read_text()
        assert proof.startswith(f"pseudo-Boolean proof version {FORMATS[proof_format]}\n")
        assert Checker(dimacs(clauses), proof).is_refuted


def test_steps_of_every_kind_in_any_order():
    kinds, rules = Counter(), Counter()
    for seed in range(24):
        case = Case(Random(seed), linear=seed % 3 > 0, steps=12)
        proof = converted(case.text, case.certificate, VERSIONS[seed % 2], whole=False)
        rules += Checker(case.text, proof).rules
        kinds.update(case.kinds)
    assert len(kinds) == 10
    assert min(rules[rule] for rule in ("dom", "pol", "j", "ia", "del")) > 0


# Its first three clauses make 1, 2 and 3 true, and then the rest has no model.
CHAIN = dimacs([[1], [-1, 2], [-2, 3], *([-3, a, b] for a in (4, -4) for b in (5, -5))])


@pytest.mark.parametrize(
    "certificate",
    [
        "d -1 2 0\nd 1 0\nd -2 3 0\n4 0\n0\n",  # derived literals outlive their reasons
        "d 7 8 0\nd 4 -4 0\n4 -4 0\n4 5 5 0\nd 5 4 4 0\n4 0\n",  # absent, trivial, repeated
        "c a comment\n4\n5 0 d 4 5 0 c and another\n4",  # steps across lines
        "-9 4 0\n9 -4 0\n9 0\n0\n",  # a definition
        "p ssc 2\nb 0\n3 0\n3 0\n4 5 0\n-3 4 -5 0\n-4 5 0\n-4 -5 0\ne 0\n4 0\n0\n",
        "p ssc 1\ns 4 -4 0\nr 0 9 0\ne 0\ns -3 0\nr 0 0\ne 0\n4 0\n0\n",  # vacuous blocks
        "d\x03\x04\x00a\x08\x00a\x00",  # binary DRAT
    ],
)
def test_where_veripb_differs_from_our_checker(certificate):
    assert Checker(CHAIN, converted(CHAIN, certificate)).is_refuted


def test_a_fact_outlives_the_linear_constraint_that_gave_it():
    rows = [
        "3 x1 1 x2 1 x3 >= 3",
        *(f"1 ~x1 1 {a}x4 1 {b}x5 >= 1" for a in ("", "~") for b in ("", "~")),
    ]
    formula = "* #variable= 5 #constraint= 5\n" + "".join(f"{row} ;\n" for row in rows)
    assert Checker(formula, converted(formula, "p ssc 2\nz 1 0\n4 0\n0\n")).is_refuted


def test_an_implied_clause_needs_no_witness():
    proof = converted(dimacs([[1, 2], [1, -2], [3, 4]]), "-9 3 0\n1 4 0\n", whole=False)
    assert proof.splitlines()[2:] == ["red 1 x3 1 ~x9 >= 1 : x9 -> 0 ;", "rup 1 x1 1 x4 >= 1 ;"]


def test_satisfied_clauses_are_no_goals_of_a_witness():
    formula = dimacs([[1, 2, 3], [-4, 1], [4], [5, 6]])
    proof = converted(formula, "5 -6 5 5 6 5 0\n", whole=False)
    assert proof.splitlines()[2:4] == ["rup 1 x1 >= 1 ;", "del id 1 2 ;"]
    assert Checker(formula, proof).rules["red"] == 1


def test_the_proof_is_the_same_wherever_the_pieces_of_text_end(monkeypatch):
    for name in ("cdcl", "lex-leader", "orbits"):
        expected = converted(*stored(name))
        with monkeypatch.context() as patch:
            patch.setattr(source, "_CHUNK_BYTES", 7)
            assert converted(*stored(name)) == expected


def test_independent_permutations_need_no_large_weights():
    swaps = range(1, 200, 2)
    formula = dimacs([[v, v + 1] for v in swaps])
    order = " ".join(map(str, range(1, 201)))
    block = "".join(f"g {v} {v + 1} {v + 1} {v} 0\nx {v} 0 0\n" for v in swaps)
    proof = converted(formula, f"p ssc 1\nl {order} 0\n{block}e 0\n", whole=False)
    assert proof.split("\ndef\n")[1].startswith("1 u1 -1 v1 1 u2 -1 v2 ")


def test_a_damaged_certificate_gives_one_line():
    samples = [stored(name) for name in ("orbits", "cubes", "branch", "orbits-searched")]
    samples += [(c.text, c.certificate) for c in (Case(Random(s), True, 15) for s in range(4))]
    refused = 0
    for seed in range(400):
        random = Random(seed)
        formula, certificate = samples[seed % len(samples)]
        words = certificate.replace("\n", " \n ").split(" ")
        words[random.randrange(len(words))] = random.choice(
            ["", "0", "-1", "99", "x", "\n", "(", "-", "9" * 30, *random.choices(words, k=9)]
        )
        try:
            converted(formula, " ".join(words), whole=False)
        except symssc.InputError as error:
            assert str(error).isprintable()
            refused += 1
    assert refused > 100


@pytest.mark.parametrize(
    ("formula", "complaint"),
    [("p cnf 2 1\nx 1 2 0\n", "XOR"), ("p knf 3 2\n1 2 0\nk 2 1 2 3 0\n", "must go to a file")],
)
def test_input_that_veripb_cannot_read_is_refused_by_name(formula, complaint):
    with pytest.raises(symssc.OptionError, match=complaint):
        symssc.solve(
            symssc.read_dimacs(io.StringIO(formula)), proof=io.StringIO(), proof_format="veripb"
        )


HEADER = "* #variable= 2 #constraint= 2\n"


@pytest.mark.parametrize(
    ("text", "options", "is_written"),
    [
        (f"{HEADER}+1 x1 +1 x2 >= 2 ;\n+1 ~x1 >= 1 ;\n", (), False),
        ("c two units\np cnf 1 2\n1 0\n-1 0\n", (), False),
        (f"{HEADER}preserved: x1 ;\n+1 x1 +1 x2 >= 2 ;\n+1 ~x1 >= 1 ;\n", (), True),
        (f"{HEADER}+1 a +1 b >= 2 ;\n+1 ~a >= 1 ;\n", (), True),
        (f"{HEADER}+1 x1 +1 x2 >= 2 ;\n+1 x1 <= 0 ;\n", (), True),
        (f"{HEADER}+1 x1 x2 >= 1 ;\n+1 ~x1 >= 1 ;\n", (), True),
        ("p knf 2 2\n-1 0\nk 2 1 2 0\n", (), True),
        ("p cnf 1 2\n1 0 -1 0\n", (), True),
        ("p cnf 1 1\n1 0\n", ("--assume", "-1"), True),
    ],
)
def test_a_formula_that_veripb_cannot_read_is_written_beside(cli, text, options, is_written):
    Path("f").write_text(text)
    for _ in range(2):
        done = cli("f", "p", "--proof-format", "veripb", *options)
        assert (done.returncode, "p.input.opb" in done.stderr) == (20, is_written)
    assert Path("p.input.opb").exists() == is_written
    refuted = Path("p.input.opb" if is_written else "f").read_text()
    assert Checker(refuted, Path("p").read_text()).is_refuted


def test_a_file_beside_the_proof_is_replaced_only_if_it_is_ours(cli):
    Path("p.bound.opb").write_text("mine")
    done = cli("-", "p", "--proof-format", "veripb", input="h 1 0\n1 -1 0\n")
    assert (done.returncode, Path("p.bound.opb").read_text()) == (2, "mine")


def test_the_command(cli):
    formula, certificate = stored("orbits")
    Path("a.cnf").write_text(formula)
    piped = cli("convert", "a.cnf", "-", input=certificate)
    assert (piped.returncode, piped.stdout) == (0, converted(formula, certificate))
    cli("convert", "a.cnf", STORED / "orbits.proof", "--proof-format", "veripb1", "-o", "a.pbp.gz")
    written = gzip.decompress(Path("a.pbp.gz").read_bytes()).decode()
    assert written == converted(formula, certificate, "1.2")

    Path("a.cnf").write_text(satisfiable_variant(formula))
    wrong = cli("convert", "a.cnf", STORED / "orbits.proof", "-o", "b.pbp")
    assert (wrong.returncode, wrong.stdout, len(wrong.stderr.splitlines())) == (1, "", 1)
    assert not Path("b.pbp").exists()
