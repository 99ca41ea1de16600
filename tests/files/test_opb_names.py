"""OPB files whose variables have names of their own."""

import io
import json
import re
from pathlib import Path

import pytest

import symssc

# Three birds and two holes. The names are those that a proof for VeriPB likes to use itself.
BIRDS = [("b0", "t0"), ("x0", "p[1,2]"), ("x7", "a1")]
PIGEONS = "".join(f"+1 {a} +1 {b} >= 1 ;\n" for a, b in BIRDS) + "".join(
    f"-1 {a} -1 {b} -1 {c} >= -1 ;\n" for a, b, c in zip(*BIRDS, strict=True)
)
COLOURS = "+1 red +1 Red +1 x[1,2] = 1 ;\n+1 ~red >= 1 ;\n"


def read(text, **options):
    return symssc.read_dimacs(io.StringIO(text), **options)


@pytest.mark.parametrize(
    ("text", "names", "literals"),
    [
        ("+2 red -1 ~blue >= 1 ;", ("red", "blue"), [1, 2]),
        ("+2*v10 +1*v9 >= +2;", ("v9", "v10"), [2, 1]),
        ("2 x1 1 x0 >= 2 ;", ("x0", "x1"), [2, 1]),
        ("* #variable= 4 #constraint= 1\n2 x3 1 x0 >= 2 ;", ("x0", "x1", "x2", "x3"), [4, 1]),
        ("2 x_1-2-1 ~a.b(3)>=1;", ("x_1-2", "a.b(3)"), [1, 2]),
        ("+2 größe\n+1 c >= 2 ;", ("größe", "c"), [1, 2]),
        ("2x3-1~x1>=1;", None, [3, 1]),
    ],
)
def test_names_and_their_numbers(text, names, literals):
    formula = read(text)
    assert (formula.names, formula.warnings) == (names, ())
    assert formula.clauses == read("+2 x{} +1 x{} >= 2 ;".format(*literals)).clauses


def test_names_that_may_be_slips_give_a_warning():
    assert "3 names are more" in read(f"* #variable= 2 #constraint= 2\n{COLOURS}").warnings[0]


@pytest.mark.parametrize("other", ["X1", "x01"])
def test_two_spellings_are_two_names(other):
    formula = read(f"+1 x1 >= 1 ;\n+1 {other} <= 0 ;\n")
    assert (set(formula.names), symssc.count(formula).count) == ({"x1", other}, 1)


def test_commands_speak_the_files_names(cli):
    Path("f").write_text(COLOURS)
    assert cli("f", "-q", "--assume", "~Red").stdout == "s SATISFIABLE\nv -red -Red x[1,2]\n"
    assert "assumptions: -Red -x[1,2] 0" in cli("f", "--assume", "-Red,-x[1,2]").stdout
    assert json.loads(cli("f", "--json").stdout)["names"] == ["red", "Red", "x[1,2]"]
    assert cli("models", "f", "-q", "--project", "red").stdout == "v -red\ns SATISFIABLE\n"
    assert "(Red x[1,2])" in cli("symmetry", "f").stdout
    assert cli("f", "--assume", "x1").returncode == cli("count", "f", "--project", "b").returncode
    assert "the file's own, not 'x1'" in cli("f", "--assume", "x1").stderr


def test_what_is_written_keeps_the_names(cli):
    Path("f").write_text("".join(f"+1 x0 +1 x{a} +1 x{a + 1} +1 x{a + 2} = 2 ;\n" for a in (1, 4)))
    output = read(cli("simplify", "f").stdout)
    assert output.warnings == ()
    true = {output.names[x - 1] for x in symssc.solve(output).model if x > 0}
    assert [len(true & {"x0", f"x{a}", f"x{a + 1}", f"x{a + 2}"}) for a in (1, 4)] == [2, 2]
    core = read(cli("--core", "-", input=PIGEONS).stdout)
    assert set(core.names) == set(read(PIGEONS).names)


def test_a_proof_for_veripb_is_the_same_but_for_the_names():
    formula, proofs = read(PIGEONS.replace("p[1,2]", "p[1][2]")), []
    for given in (formula, formula.clauses):
        symssc.solve(given, engine="orbits", proof=(text := io.StringIO()), proof_format="veripb1")
        proofs.append(re.split(r"[\s~]+", text.getvalue()))
    pairs = set(zip(*proofs, strict=True))
    assert len(pairs) == len(dict(pairs)) == len({plain for _, plain in pairs})
    assert pairs >= {(name, f"x{number}") for number, name in enumerate(formula.names, 1)}
