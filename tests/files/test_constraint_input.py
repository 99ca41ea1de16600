"""Linear and XOR constraints, from files and from Python."""

import io
import operator
import os
import pickle
from itertools import product
from random import Random

import pytest
from cnfgen.formula.opb import OPB as CnfgenOpb
from pysat.formula import CNFPlus

import symssc
from symssc import AtLeast, AtMost, Exactly, Xor
from symssc._files import source
from symssc._files.text import formula_text
from symssc._terms.digits import decimal, integer
from symssc._terms.formula import as_formula

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "40"))
RELATIONS = {">=": operator.ge, "<=": operator.le, "=": operator.eq}
NAMES = [2, 3, 5, 11]  # with gaps, so that inner and outer numbers differ

OPB = "* #variable= 9 #constraint= 2\n+2 x1 -3 ~x7 >= -1 ;\n+1 x1 +1 x4 = 1 ;\n"
STATED = [AtLeast([1, 7], 2, [2, 3]), AtLeast([1, 4], 1), AtLeast([-1, -4], 1)]
SAME_OPB = [
    OPB,
    OPB.upper(),
    OPB.replace(" ;", ";").replace(">= ", ">=").replace("+1 x", "1*x"),
    OPB.replace("+", "+ ").replace(" ;\n", " ; * why\n"),
    OPB.replace(" >=", "\n* a comment; here\n>=").replace(";\n+1", "; +1"),
    OPB.replace("+2 x1 -3 ~x7 >= -1", "min: ;\n@label -1 x1 -1 x1 +3 ~x7 +0 x2 <= +1"),
]
REFUSED = {
    "line 2: a second objective": "min: +1 x1 ;\nmax: +1 x1 ;\n",
    "line 2: expected `;` after the objective": "max: 1 x1\n1 x1 >= 0;\n",
    "or else soft constraints": "min: 1 x1 ;\n[2] +1 x1 >= 1 ;\n",
    "a whole cost in brackets": "soft: 5 ;\n[0.5] +1 x1 >= 1 ;\n",
    "found `+1e3`": "min: +2 x1 +1e3 ;\n",
    "found `1_000`": "+2 x1 >= 1_000 ;\n",
    "an LP file": "Minimize\n cost: 2 a + 3 b\nSubject To\n one: a + b >= 1\nEnd\n",
    "an MPS file": "* a comment\nNAME tiny\nROWS\n N cost\nENDATA\n",
    "FlatZinc": "var 1..3: a :: output_var;\nsolve satisfy;\n",
    "SMT-LIB": "; a comment\n(declare-const a Bool)\n(check-sat)\n",
    "MCNF": "h 1 2 0\no1 3 -1 0\no2 4 -2 0\n",
    "`x2` lacks a weight": "* a comment\nx2 >= 1 ;\n",
    "found `1.5`": "1.5 x1 >= 1 ;\n",
    "found `>>`": "+1 x1 >> 0 ;\n",
    "found `2`": "* a comment\n+1 2 >= 1 ;\n",
    "line 1: expected `;` after the bound": "+1 x1 >= 1 +1 x2 >= 1 ;\n",
    "variables without a name": "* #variable= 2000000 #constraint= 1\n+1 a >= 1 ;\n",
    "in a `vp` line": "p pcnf 2 0\nvp 1 -2 0\n",
    "weights of literals": "p wcnf 1 1\nw 1 0.5 0\n1 0\n",
    "expected an integer bound, found `;`": "+1 x1 >= ;\n",
    "`x268435456` is past the limit": "+1 x268435456 >= 1 ;\n",
    "line 4: a second header": 2 * OPB,
    "no header and no constraint": "* nothing\n",
    "line 2: expected an integer bound, found `two`": "p knf 2 1\nk two 1 2 0\n",
    "has no bound": "p cnf+ 2 1\n1 2 <=\n",
    "line 2: expected WEIGHT*LITERAL": "p cnf+ 2 1\nw 2 1 3 2 >= 2\n",
    "line 3: `x1` starts a constraint, but": "p cnf 2 2\n1 2\nx1 2 0\n",
    "`<=` is not a literal": "p cnf 2 1\nx1 2 <= 1\n",
    "line 2: `>` is not a literal": "p cnf 2 1\n> 1 2 0\n",
    "expected `p knf VARIABLES": "p knf 2\n",
}
DOUBTED = {
    "declares 3 constraints but the file has 2": OPB.replace("= 2", "= 3"),
    "line 2: expected `;` after the bound": OPB.replace(" ;", "", 1),
    "an XOR needs variables and then 0 or 1": f"{OPB}* xor x1 x4\n",
    "does not end in `;`": OPB.removesuffix(" ;\n"),
    "XOR of no literals": "p cnf 1 1\nx 0\n",
}


def read(text, **options):
    return symssc.read_dimacs(io.StringIO(text), **options)


@pytest.mark.parametrize("text", SAME_OPB)
def test_spellings_of_opb(text):
    formula = read(text)
    assert (formula.clauses, len(formula), formula.variables) == (STATED, 3, 9)
    assert formula.warnings == ()


@pytest.mark.parametrize(("cause", "text"), REFUSED.items(), ids=REFUSED)
def test_a_refusal_names_line_and_cause(cause, text):
    with pytest.raises(symssc.InputError) as refusal:
        read(text, lenient=True)
    assert cause in str(refusal.value)


@pytest.mark.parametrize(("doubt", "text"), DOUBTED.items(), ids=DOUBTED)
def test_possible_damage_needs_lenient(doubt, text):
    with pytest.raises(symssc.InputError, match=f"{doubt}.*--lenient"):
        read(text)
    assert doubt in read(text, lenient=True).warnings[0]


def test_an_empty_clause_before_a_constraint_is_no_stray_zero():
    assert read("p cnf 2 1\n0\nx1 2 0\n", lenient=True).clauses == [[], Xor([1, 2])]


def test_a_relation_may_end_in_zero():
    formula = read("p cnf+ 2 3\n1 2 <= 1 0\n1 > 0 0 0\n")
    assert formula.clauses == [[], AtLeast([-1, -2], 1), AtLeast([1], 1)]


def random_case(random, kind):
    """A text, and a test of an assignment that owes nothing to the reader."""
    lines, tests = [], []
    for _ in range(count := random.randint(1, 3)):
        literals = [
            random.choice([-1, 1]) * v for v in random.choices(NAMES, k=random.randint(1, 4))
        ]
        weights, relation = [1] * len(literals), ">="
        bound, words = random.randint(-1, 3), " ".join(map(str, literals))
        if kind in ("opb", "cnf+"):
            relation = random.choice(list(RELATIONS))
        if kind == "opb" or (kind == "cnf+" and random.random() < 0.5):
            weights = [random.randint(-3, 3) for _ in literals]
            terms = list(zip(weights, literals, strict=True))
            words = "w " + " ".join(f"{w}*{x}" for w, x in terms)
        if kind == "opb":
            words = " ".join(f"{w:+} {'~' * (x < 0)}x{abs(x)}" for w, x in terms)
            lines.append(f"{words} {relation} {bound} ;")
        elif set(weights) == {1} and "w" not in words and random.random() < 0.3:
            lines.append(f"{words} 0")
            relation, bound = ">=", 1
        elif kind == "cnf":
            lines.append(f"x{random.choice(['', ' '])}{words} 0")
            relation = None
        else:
            lines.append(f"k {bound} {words} 0" if kind == "knf" else f"{words} {relation} {bound}")
        tests.append((weights, literals, RELATIONS.get(relation, lambda n, _: n % 2), bound))

    def holds(true):
        return all(
            compare(sum(w for w, x in zip(ws, xs, strict=True) if x in true), bound)
            for ws, xs, compare, bound in tests
        )

    header = f"* #variable= 11 #constraint= {count}" if kind == "opb" else f"p {kind} 11 {count}"
    return "\n".join([header, *lines, ""]), holds


@pytest.mark.parametrize("kind", ["opb", "knf", "cnf+", "cnf"])
def test_what_is_read_has_the_models_of_the_text(kind, monkeypatch):
    for seed in range(ROUNDS):
        text, holds = random_case(Random(seed), kind)
        monkeypatch.setattr(source, "_CHUNK_BYTES", seed + 1)
        first = read(text)
        assert read("".join(formula_text(first))).clauses == first.clauses
        for formula in (first, as_formula(list(first)), pickle.loads(pickle.dumps(first))):
            names = formula._numbering.outer(range(1, formula._cnf.variables + 1))
            for true in product(*[(v, -v) for v in NAMES]):
                point = bytes([0, *(v in true for v in names)])
                assert formula._satisfied_by(point) == holds(true), text


@pytest.mark.parametrize("kind", ["opb", "knf", "cnf+", "cnf"])
def test_damaged_text_is_read_or_refused_alike_at_any_block_size(kind, monkeypatch):
    def outcome(text, size):
        monkeypatch.setattr(source, "_CHUNK_BYTES", size)
        try:
            formula = read(text, lenient=True)
        except symssc.InputError as error:
            assert str(error).startswith("input: ")
            assert str(error).isprintable()
            return str(error)
        return formula.clauses, formula.warnings, formula.names, formula._shown, formula._counting

    scraps = [*"xkwcp0-+*~;<>=%@: \n\r\0\xa0é", "", "", "9" * 70, "c ind ", "min:", " 0 "]
    scraps += ["\n* xor x2 ", "\n* ind ", "\nvp ", "\nw 1 ", "preserved:", "c must multiply by "]
    for seed in range(10 * ROUNDS):
        random = Random(seed)
        letters = list(random_case(random, kind)[0])
        for _ in range(random.randint(1, 3)):
            letters[random.randrange(len(letters))] = random.choice(scraps)
        text = "".join(letters[random.choice([0, 0, 11]) :])
        assert outcome(text, 1000) == outcome(text, random.randint(1, 9)), text


def test_integers_of_any_size():
    for digits in (1, 640, 641, 4301, 9000):
        assert integer(b"-1" + b"0" * digits) == -(10**digits)
        assert integer(decimal(-(7**digits)).encode()) == -(7**digits)
    (constraint,) = read(f"+1{'0' * 5000} x1 +1 x2 >= 2{'0' * 5000} ;")
    assert constraint == AtLeast([1, 2], 2 * 10**5000, [10**5000, 1])


def test_huge_weights_from_end_to_end():
    big, proof = 10**5000, io.BytesIO()
    stated = [Exactly([1, 2, 3], big + 2, [big, big, 1])]
    assert symssc.solve(stated, proof=proof).satisfiable is False
    assert symssc.check(stated, io.BytesIO(proof.getvalue())).verified
    assert symssc.symmetry(stated).order == 2


def test_an_opb_model_is_spelled_as_in_its_competition(cli):
    done = cli("-q", input="* #variable= 3 #constraint= 1\n+3 x1 +2 x2 +2 x3 = 4 ;\n")
    assert (done.returncode, done.stdout) == (10, "s SATISFIABLE\nv -x1 x2 x3\n")


def test_projections_add_up():
    assert read("c index\nc ind is none\np cnf 5 1\n1 0\n")._shown is None
    assert read("c p show 0\np cnf 5 1\n1 0\n")._shown == ()
    assert read("c p  show 4 2 0\np cnf 5 1\nC IND 1 2 0\n1 0")._shown == (1, 2, 4)
    assert read(f"{OPB}* ind 4 0\n")._shown == (4,)
    assert read("p cnf 4 0\nc ind 1,2, 4 0\n")._shown == (1, 2, 4)


def test_the_constraints_of_pysat_and_cnfgen_are_kept():
    plus = CNFPlus()
    plus.append([1, 2])
    plus.append([[1, 2, 3], 1], is_atmost=True)
    plus.append([[1, 4], 2, [2, 3]], is_atmost=True)
    expected = [[1, 2], AtLeast([-1, -2, -3], 2), AtLeast([-1, -4], 3, [2, 3])]
    plus.to_fp(file := io.StringIO())
    assert as_formula(plus).clauses == read(file.getvalue()).clauses == expected
    opb = CnfgenOpb()
    opb.cardinality_eq([1, -2, 3], 2)
    assert as_formula(opb).clauses == as_formula([Exactly([1, -2, 3], 2)]).clauses


def test_code_that_knows_only_clauses_cannot_misread_a_constraint():
    with pytest.raises(TypeError):
        [list(clause) for clause in read(OPB)]


@pytest.mark.parametrize(
    "arguments",
    [([0], 1), ([1.0], 1), (3, 1), ([1], 0.5), ([1], 1, [1, 2]), ([1], 1, "a"), ([2**28], 1)],
)
def test_wrong_constraints(arguments):
    with pytest.raises(symssc.InputError, match="AtMost"):
        AtMost(*arguments)


@pytest.mark.parametrize("heaviest", [1, 20])
def test_one_long_equality_needs_no_encoding(heaviest, monkeypatch):
    monkeypatch.setattr("symssc._encodings.choice.adders", None)
    weights = [1 + v % heaviest for v in range(40_000)]
    result = symssc.solve(
        [symssc.Exactly(range(1, 40_001), sum(weights) // 3, weights)], timeout=60
    )
    assert (result.status, result.warnings) == ("SAT", ())
