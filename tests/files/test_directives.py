"""What files say beside their constraints: XORs in comments, projections, multipliers, weights."""

import io
import json

import pytest

import symssc
from symssc import Xor

CLAUSE = "p cnf 4 1\n1 2 3 0\n"
SUM = "* #variable= 4 #constraint= 1\n+1 x1 +1 x2 +1 x3 >= 1 ;\n"
WORDS = "* #variable= 4 #constraint= 1\n+1 a +1 b +1 c >= 1 ;\n"


def read(text, **options):
    return symssc.read_dimacs(io.StringIO(text), **options)


@pytest.mark.parametrize(
    ("text", "count"),
    [
        (f"{SUM}* xor x1 x2 1\n", 8),
        (f"{SUM}* xor x1 x2 0\n", 6),
        (f"{SUM}*XOR ~x1 x2 x4 0 ;\n", 7),
        (f"{WORDS}* xor a b 0\n* xor c d 1\n", 3),
        ("* xor x1 x1 1\n", 0),
        (f"{SUM}* xor of x1 and x2 is not needed\n* ind is short for index\n", 14),
        (f"{SUM}* ind x1 x2 0\n", 4),
        (f"{SUM}* p show x1 0\n* p show 4 0\n", 4),
        (f"{WORDS}* ind a b c\n", 7),
        (f"{WORDS}* p show a d 0\n", 4),
        ("preserved: x1 x2 x3 ;\n+1 x1 +1 x2 +1 x3 -1 x4 >= 1 ;\n", 7),
        ("* ind 1 0\n1 x0 1 x1 >= 2 ;\n", 1),
        (f"{CLAUSE}c ind x1 x2 0\n", 4),
        ("p pcnf 4 1 3\nvp 1 2 0\n1 2 3 0\nVP 3 0\n", 7),
        ("p cnf 4 1 2\nc t pmc\nc p show 1 4 0\n1 2 3 0\n", 4),
        (f"c t mc\nc weights are not given\nc must multiply by hand\n{CLAUSE}", 14),
        (f"c t mc\n{CLAUSE}c p weight 1 0.25 0\n", 14),
        (f"{CLAUSE}c MUST MULTIPLY BY 16 0\n", 224),
        (f"{CLAUSE}c MUST MULTIPLY BY 1{'0' * 5000}\n", 14 * 10**5000),
        (f"{CLAUSE}c MUST MULTIPLY BY 2**70\n", 14 << 70),
        (f"{CLAUSE}c MUST MUTIPLY BY 2**3\n", 112),
    ],
    ids=lambda value: repr(value[-40:]) if isinstance(value, str) else "",
)
def test_the_count_follows_the_file(text, count):
    result = symssc.count(read(text))
    assert (result.count == count, result.warnings) == (True, ())


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"{CLAUSE}c p weight 1 0.25 0\n", "weights to literals"),
        (f"{CLAUSE}c weights 0.5 0.5 1 1 1 1 1 1\n", "weights to literals"),
        (f"{CLAUSE}c w -1 1/3\n", "weights to literals"),
        ("p cnf 4 1\nw 1 0.25\nw\t-2\t1e-3 0\n1 2 3 0\n", "weights to literals"),
        (f"{SUM}* w 1 0.25\n", "weights to literals"),
        (f"{WORDS}* p weight a 2 0\n", "weights to literals"),
        (f"c t pmc\n{CLAUSE}", "shows no variable"),
        (CLAUSE.replace("4 1", "4 1 7"), "third number is 7"),
        (f"{CLAUSE}c ind -1 2 0\n", "not a list of variables"),
        (f"{WORDS}* ind 1 2 0\n", "not a list of variables"),
        (f"{SUM}* xor gate 1\n", "may be meant as an XOR"),
    ],
)
def test_what_would_be_left_out_is_refused(text, cause):
    with pytest.raises(symssc.InputError, match=f"{cause}.*--lenient"):
        symssc.count(read(text))
    result = symssc.count(read(text, lenient=True))
    assert result.count == 14
    assert [cause in each for each in result.warnings] == [True]


def test_the_users_projection_replaces_the_files_and_its_multiplier():
    assert symssc.count(read(f"{CLAUSE}c ind -1 2 0\n"), project=[1]).count == 2
    formula = read(f"{CLAUSE}c p show 1 2 0\nc MUST MULTIPLY BY 16\n")
    assert [symssc.count(formula, project=shown).count for shown in ([1], [2, 1])] == [2, 64]


def test_a_listing_tells_that_it_ignores_the_objective():
    with pytest.warns(RuntimeWarning, match="objective is ignored"):
        assert len(list(symssc.models(read("h 1 2 0\n1 -1 0\n")))) == 3


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("c t wmc", r"weighted count \(wmc\)"),
        ("c t pwmc\nc p show 1 2 3 4 0", r"weighted count \(pwmc\)"),
        ("c MUST MULTIPLY BY 3/8 0", "`3/8 0` is no whole number"),
        ("c MUST MULTIPLY BY 2**999999999", "within the limit"),
        ("c MUST MULTIPLY BY 1\nc MUST MULTIPLY BY 2", "second multiplier"),
    ],
)
def test_only_a_count_is_refused(line, cause):
    text = f"{line}\n{CLAUSE}"
    with pytest.raises(symssc.InputError, match=f"{cause}.*--lenient"):
        symssc.count(read(text))
    lenient = symssc.count(read(text, lenient=True))
    assert (lenient.count, bool(lenient.warnings)) == (14, True)
    assert symssc.solve(read(text)).warnings == ()


def test_orbits_are_not_multiplied():
    result = symssc.count(read(f"{CLAUSE}c MUST MULTIPLY BY 4\n"), up_to_symmetry=True)
    assert (result.count, result.models) == (6, 14)
    assert "multiplier is ignored" in result.warnings[0]


def test_an_xor_of_an_opb_file_is_refuted_and_kept_in_the_core(cli):
    text = f"{SUM}* xor x1 x2 0\n* xor x1 x2 1\n"
    done = cli("--core", "core", "--proof", "proof", input=text)
    assert done.returncode == 20
    assert symssc.check(read(text), "proof")
    assert symssc.read_dimacs("core").clauses == [Xor([-1, 2]), Xor([1, 2])]


def test_the_competitions_format(cli):
    done = cli("count", "--lenient", input=f"c t pmc\n{CLAUSE}")
    assert [line for line in done.stdout.splitlines() if not line.startswith("c o ")] == [
        "s SATISFIABLE",
        "c s type pmc",
        "c s log10-estimate 1.14612803567824",
        "c s exact arb int 14",
    ]
    done = cli("count", "--json", "--lenient", input=f"{SUM}* w 1 0.5\n")
    assert "weights" in json.loads(done.stdout)["warnings"][0]
