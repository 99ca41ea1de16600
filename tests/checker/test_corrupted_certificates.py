"""Each way a certificate can lie."""

import gzip
import re
from pathlib import Path
from random import Random

import pytest
from formulas import accepts, decided, pysat, shuffled

import symssc
from symssc.generators import generate

STORED = sorted((Path(__file__).parents[1] / "certificates").rglob("*.proof"))

# Unsatisfiable, with every permutation and every flip as a symmetry.
SQUARE = [[1, 2], [-1, 2], [1, -2], [-1, -2]]
# Satisfiable: exactly one of two.
EITHER = [[1, 2], [-1, -2]]
ORBIT = "p ssc 1;s 0;g 1 -1 0;g 2 -2 0;r 0 1 2 0;n 1 1 1 0;n 2 2 1 0;e 0;0"
STABILISED = "p ssc 1;s 0;g 1 -1 0;g 1 2 2 1 0;r 0 1 2 0;f 2 0;n 1 1 1 0;e 0;0"
CUBES = "p ssc 1;s 0;q -1 -2 0 1 2 0;q 1 -2 0 -1 2 0;q -1 2 0 1 -2 0;q 1 2 0 -1 -2 0;e 0;0"
LEX = "p ssc 1;l 1 2 0;g 1 2 2 1 0;x 1 0 0;e 0;1 0;0"
WORDS = "p ssc 4;l 1 2 0;g 1 -1 0;g 1 2 2 1 0;w 1 2 0;m 1 0 1 0;m 2 0 3 0;e 0;0"


def verdict(clauses, text):
    return accepts(clauses, text.replace(";", "\n"))


@pytest.mark.parametrize(
    "text", [ORBIT, STABILISED, CUBES, LEX, WORDS, "1 0;0", "p ssc 1;c hello;2 0;0"]
)
def test_honest_certificates(text):
    assert verdict(SQUARE, text)


def test_other_clauses_need_not_be_symmetric():
    assert verdict([*SQUARE, [1, 3]], ORBIT)


LIES = {
    "a word in version 2": (SQUARE, WORDS.replace("ssc 4", "ssc 2"), "no place"),
    "a word outside a block": (SQUARE, "p ssc 4;m 1 0 1 0;0", "no place"),
    "a word of a false symmetry": (EITHER, WORDS, "no symmetry"),
    "a word for the worse": (SQUARE, WORDS.replace("m 1 0", "m -1 0"), "does not improve"),
    "a word that may lose earlier": (SQUARE, WORDS.replace("0 3 0", "0 3 1 0"), "does not improve"),
    "a word that only ties": (SQUARE, WORDS.replace("m 1 0 1", "m 1 0 1 1"), "does not improve"),
    "an empty word": (SQUARE, WORDS.replace("m 1 0 1", "m 1 0"), "does not improve"),
    "half a comparison": (SQUARE, WORDS.replace("m 1 0 1", "m 1 0 2"), "does not improve"),
    "an empty clause with a word": (SQUARE, WORDS.replace("m 1 0", "m 0"), "does not improve"),
    "a word with no such letter": (SQUARE, WORDS.replace("0 3 0", "0 4 0"), "no such permutation"),
    "a word beyond the order": (SQUARE, WORDS.replace("m 1 0", "m 1 3 0"), "order lacks"),
    "a conjugate of itself": (SQUARE, WORDS.replace("w 1 2", "w 3 2"), "two permutations"),
    "a conjugate the other way": (SQUARE, WORDS.replace("w 1 2", "w 2 1"), "does not improve"),
    "nothing": (SQUARE, "", "without deriving the empty clause"),
    "only a header": (SQUARE, "p ssc 1", "without deriving the empty clause"),
    "a bare claim": (SQUARE, "p ssc 1;0", "does not follow"),
    "no end": (SQUARE, "1 2 0", "without deriving the empty clause"),
    "an open block": (SQUARE, ORBIT.removesuffix(";e 0;0"), "inside a block"),
    "a cut line": (SQUARE[1:], "d 3 0;1", "line 2: the clause does not follow"),
    "a late header": (SQUARE, "1 0;p ssc 1;0", "too late"),
    "a block without a header": (SQUARE, ORBIT.removeprefix("p ssc 1;"), "no place"),
    "a word": (SQUARE, "p ssc 1;1 x 0;0", "expected a literal"),
    "a huge number": (SQUARE, "99999999999 0;0", "expected a literal"),
    "a lemma that does not follow": (EITHER, "1 0;-1 0;0", "does not follow"),
    "a deleted reason": (SQUARE, "d 1 2 0;1 0;0", "does not follow"),
    "a deleted unit": ([[1]], "d 1 0;-1 0;0", "does not follow"),
    "a witness that is no symmetry": ([[1, 2], [-1, 2], [-1, -2]], "1 1 -2 0", "does not follow"),
    "half a pair in a witness": (EITHER, "1 1 1 2 0", "half a pair"),
    "an empty set": (EITHER, "p ssc 1;s 0;e 0;0", "is empty"),
    "a foreign transport clause": (EITHER, "p ssc 1;s 0;r 0 0;e 0;0", "lacks a transport"),
    "a false symmetry": (EITHER, ORBIT, "its image under a permutation"),
    "a false second symmetry": (SQUARE[:2], ORBIT, "its image under a permutation"),
    "symmetries of other clauses": ([[3, 4]], ORBIT, "lacks a transport"),
    "images that are true, of images that are not": (
        [[1, 2], [-3]],
        ORBIT.replace("g 1 -1", "g 1 -3 3 1").replace("g 2 -2", "g 2 -3 3 2"),
        "its image under a permutation",
    ),
    "a false stabiliser": (SQUARE, STABILISED.replace("f 2", "f 1"), "moves the point"),
    "no bijection": (SQUARE, ORBIT.replace("g 1 -1", "g 1 2"), "not a bijection"),
    "a variable moved twice": (SQUARE, ORBIT.replace("g 1 -1", "g 1 1 1 -1"), "not a bijection"),
    "half a pair": (SQUARE, ORBIT.replace("g 1 -1", "g 1"), "half a pair"),
    "a satisfied clause": (SQUARE, ORBIT.replace("r 0 1 2", "r 0 -1 2"), "does not falsify"),
    "a moved origin": (SQUARE, ORBIT.replace("s 0", "s 0;o 1 0"), "does not falsify"),
    "two origins": (SQUARE, ORBIT.replace("s 0", "s 0;o 0;o 1 0"), "second origin"),
    "a forgotten neighbour": (SQUARE, ORBIT.replace("n 2 2 1 0;", ""), "not covered"),
    "a wrong witness": (SQUARE, ORBIT.replace("n 2 2", "n 2 1"), "misses cluster"),
    "a missing witness": (SQUARE, ORBIT.replace("n 2 2", "n 2 3"), "no permutation 3"),
    "a missing cluster": (SQUARE, ORBIT.replace("n 2 2 1", "n 2 2 2"), "no cluster 2"),
    "a negative index": (SQUARE, ORBIT.replace("n 2 2 1", "n 2 2 -1"), "positive"),
    "a neighbour of nothing": (SQUARE, "p ssc 1;s 0;n 1 1 1 0", "after an `r` line"),
    "one cube for all": (EITHER, "p ssc 1;s 1 2 0;r 0 0;e 0;0", "does not follow"),
    "an empty cube": (EITHER, "p ssc 1;s 0;q 1 -1 -2 0 1 2 0;e 0;0", "holds no point"),
    "too large a cube": (EITHER, "p ssc 1;s 0;q 0 1 2 0;e 0;0", "does not falsify"),
    "a forgotten cube": (SQUARE, CUBES.replace("q 1 2 0 -1 -2 0;", ""), "not covered"),
    "a cube with a foreign clause": (EITHER, CUBES, "lacks a transport"),
    "a false coverage lemma": (EITHER, "p ssc 1;s 0;q -1 -2 0 1 2 0;h 0", "does not follow"),
    "a lemma inside a block": (SQUARE, "p ssc 1;s 0;1 0", "no place"),
    "a false leader": ([[2], [-1, -2]], LEX, "no symmetry"),
    "a skipped position": (EITHER, LEX.replace("x 1", "x 2"), "skip or leave"),
    "a reversed comparison": (EITHER, LEX.replace("x 1", "x -1"), "skip or leave"),
    "a partial order": (EITHER, LEX.replace("l 1 2", "l 1"), "lacks a moved variable"),
    "a repeated position": (EITHER, LEX.replace("l 1 2", "l 1 2 -1"), "twice"),
    "an old tie": ([*EITHER, [3]], "p ssc 1;l 1 2 0;g 1 -1 2 -2 0;x 1 2 0 3 0", "not new"),
    "a second order": (EITHER, LEX.replace("1 0;0", "l 2 1 0;g 1 2 2 1 0"), "no symmetry"),
    "a comparison without a symmetry": (EITHER, "p ssc 1;l 1 2 0;x 1 0 0", "no place"),
}


@pytest.mark.parametrize(("clauses", "text", "reason"), LIES.values(), ids=LIES)
def test_a_lie_is_rejected(clauses, text, reason):
    result = verdict(clauses, text)
    assert not result
    assert reason in result.reason


def flips(count):
    """Flipping any variable keeps the stable set, whose clause has 2 ** count images."""
    variables = range(1, count + 1)
    group = "".join(f"g {v} -{v} 0;" for v in variables)
    neighbours = "".join(f"n {v} {v} 1 0;" for v in variables)
    return f"p ssc 1;s 0;{group}r 0 {' '.join(map(str, variables))} 0;{neighbours}e 0;0"


def test_the_images_of_a_small_certificate_are_bounded():
    assert verdict(SQUARE, flips(10))
    assert "more images than the checker's limit" in verdict(SQUARE, flips(60)).reason


def test_the_manuals_fine_print():
    assert verdict(SQUARE, ORBIT.replace("g 1 -1", "g 3 3 1 -1"))
    # `n` counts only `r` lines.
    mixed = ORBIT.replace(
        "r 0", "q -1 -2 0 1 2 0;q 1 -2 0 -1 2 0;q -1 2 0 1 -2 0;q 1 2 0 -1 -2 0;r 0"
    )
    assert verdict(SQUARE, mixed)
    assert "no cluster 5" in verdict(SQUARE, mixed.replace("n 1 1 1", "n 1 1 5")).reason
    # A derived literal counts as a unit clause, even once its reasons are deleted.
    assert "line 3" in verdict([[1], [-1, 2]], "d -1 2 0;d 1 0;-2 -2 0").reason


def stored_formula(proof):
    (path,) = set(proof.parent.glob(f"{proof.stem}.*")) - {proof}
    return symssc.read_dimacs(path)


@pytest.mark.parametrize("proof", STORED, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_released_certificates_still_check(proof):
    """These files never change. A new kind of certificate adds one."""
    assert symssc.check(stored_formula(proof), proof)


def test_the_fixtures_hold_every_kind_of_line():
    lines = (line for path in STORED for line in path.read_text().splitlines())
    assert {line[0] for line in lines} >= set("pdsogrfnqhelxyktazbu")


@pytest.mark.parametrize("engine", ["points", "orbits", "cubes", "cubes-cdcl", "branch", "cdcl"])
def test_no_certificate_fits_a_satisfiable_formula(engine, tmp_path):
    clauses = shuffled(Random(3), generate("ph", 4, 3))
    decided(clauses, tmp_path, engine=engine)
    for missing in range(len(clauses)):
        fewer = clauses[:missing] + clauses[missing + 1 :]
        assert pysat(fewer)
        assert not symssc.check(fewer, tmp_path / "proof")


def test_line_ends_encodings_and_compression_do_not_matter(tmp_path):
    text = ORBIT.replace(";", "\r\n")
    for data in (text.encode("utf-8-sig"), text.encode("utf-16"), gzip.compress(text.encode())):
        (tmp_path / "proof").write_bytes(data)
        assert symssc.check(SQUARE, tmp_path / "proof")


def test_parallel_checking_finds_a_fault_in_any_share(tmp_path):
    clauses = list(generate("ph", 6, 5))
    assert decided(clauses, tmp_path, engine="points", start="zero").clusters > 1500
    lines = (tmp_path / "proof").read_text().splitlines()
    assert accepts(clauses, "\n".join(lines), jobs=3)
    for at in (1000, 1001, 1002):
        broken = [*lines[:at], "r 1 2 3 4 5 6 7 8 9 10 0 1 2 3 4 5 0", *lines[at:]]
        assert "does not falsify" in accepts(clauses, "\n".join(broken), jobs=3).reason


def test_the_checker_imports_nothing_of_the_search():
    folder = Path(symssc.__file__).parent / "_checker"
    sources = "".join(path.read_text() for path in folder.glob("*.py"))
    assert "class StableSet" in sources
    assert set(re.findall(r"symssc\.(\w+)", sources)) <= {
        *("_checker", "_checker_kernel", "_terms", "_files", "_scheduling")
    }
    assert "Cadical" not in sources
