"""Files as people bring them."""

import bz2
import gzip
import io
import lzma

import pytest

import symssc
from symssc._files import formats

TEXT = "c a comment\np cnf 3 3\n1 0\n-1 -2 0\n2 3 0\n"
CLAUSES = [[1], [-1, -2], [2, 3]]

SAME = {
    "plain": TEXT.encode(),
    "crlf": TEXT.replace("\n", "\r\n").encode(),
    "cr": TEXT.replace("\n", "\r").encode(),
    "latin-1": TEXT.replace("a comment", "café").encode("latin-1"),
    "capitals": TEXT.upper().encode(),
    "tabs": TEXT.replace(" ", " \t ").replace("\n", " \n\n  ").encode(),
    "no-break spaces": TEXT.replace(" ", "\N{NO-BREAK SPACE}").encode(),
    "typographic minus": TEXT.replace("-", "\N{MINUS SIGN}").encode(),
    "wrapped": b"p cnf 3 3\n1\n0 -1\nc here too\n-2 0 2\n3 0",
    "glued comments": b"p cnf 3 3\n1 0c one\n-1 -2c two\n0 2 3 0C",
    "trailer": f"{TEXT}%\n0\n\n".encode(),
    "gzip": gzip.compress(TEXT.encode()),
    "two gzip members": gzip.compress(TEXT[:20].encode()) + gzip.compress(TEXT[20:].encode()),
    "bzip2": bz2.compress(TEXT.encode()),
    "xz": lzma.compress(TEXT.encode("utf-16")),
} | {
    name: TEXT.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
}
WARNED = {
    "no `p cnf` header": "1 0\n-1 -2 0\n2 3 0\n",
    "stray 0": TEXT + "0\n",
    "does not end in 0": TEXT.removesuffix("0\n"),
    "all of them count": TEXT.replace("3 3", "3 2"),
    "above the declared count": TEXT.replace("3 3", "2 3"),
}
DOUBTED = {
    "cut short": TEXT.replace("3 3", "3 4"),
    "lack a closing 0": TEXT.replace("-2 0", "-2"),
}
REFUSED = {
    "is empty": b"c nothing\n",
    "line 2: `two` is not a literal": b"p cnf 2 1\n1 two 0\n",
    "line 2: `1.5` is not a literal": b"p cnf 2 1\n1.5 0\n",
    "`1-2` is not a literal": b"p cnf 2 1\n1-2 0\n",
    "line 1: `a` is not a literal; a title": b"a small example\np cnf 1 1\n1 0\n",
    "line 1: `e` is not a literal; a title": b"e 1 is a title\np cnf 1 1\n1 0\n",
    "line 1: `H` is not a literal; a title": b"H 2 O\np cnf 1 1\n1 0\n",
    "line 1: `***` is not a literal; a title": b"*** mine ***\np cnf 1 1\n1 0\n",
    "line 3: assumption lines": b"p cnf 2 1\n1 2 0\na 1 0\n",
    "line 1: assumption lines": b"p inccnf\n1 2 0\na 1 0\n",
    "line 2: this line belongs in a MaxSAT": b"p cnf 2 1\nh 1 2 0\n",
    "line 1: this is a DIMACS graph": b"e 1 2\n",
    "`c3` is not a literal": b"p cnf 3 1\n1 c3 0\n",
    "QDIMACS": b"p cnf 2 1\na 1 0\n1 2 0\n",
    "symssc gen color": b"p edge 2 1\ne 1 2\n",
    "must come once": 2 * TEXT.encode(),
    "expected `p cnf VARIABLES CLAUSES`": b"p cnf 3\n",
    "follows the `%`": f"{TEXT}%\n1 2 0\n".encode(),
    "4,000,000,000 variables are more than the limit": b"p cnf 4000000000 1\n1 0\n",
    "past the limit": b"p cnf 1 1\n268435456 0\n",
    "longer than the limit": b"p cnf 1 1\n" + 100 * b"0" + b"1 0\n",
    "data is cut short": gzip.compress(TEXT.encode())[:-9],
    "data is damaged": lzma.compress(TEXT.encode())[:12] + bytes(range(90)),
    "zip file": b"PK\x03\x04" + bytes(30),
}


def read(data, **options):
    return symssc.read_dimacs(io.BytesIO(data), **options)


@pytest.mark.parametrize("data", SAME.values(), ids=SAME)
def test_spellings_of_one_formula(data):
    formula = read(data)
    assert (formula.clauses, formula.variables, formula.warnings) == (CLAUSES, 3, ())


@pytest.mark.parametrize(("warning", "text"), WARNED.items(), ids=WARNED)
def test_harmless_oddities_warn(warning, text):
    formula = read(text.encode())
    assert formula.clauses == CLAUSES
    assert [warning in line for line in formula.warnings] == [True]


@pytest.mark.parametrize(("doubt", "text"), DOUBTED.items(), ids=DOUBTED)
def test_possible_damage_needs_lenient(doubt, text):
    with pytest.raises(symssc.InputError, match=f"{doubt}.*--lenient"):
        read(text.encode())
    assert read(text.encode(), lenient=True).clauses == CLAUSES


@pytest.mark.parametrize(("cause", "data"), REFUSED.items(), ids=REFUSED)
def test_what_is_no_formula_is_refused(cause, data):
    with pytest.raises(symssc.InputError) as refusal:
        read(data, lenient=True)
    assert cause in str(refusal.value)


def test_only_a_counted_zero_is_the_empty_clause():
    assert read(b"p cnf 1 2\n1 0\n0\n").clauses == [[1], []]
    assert read(b"p cnf 1 1\n1 0\n0\n").clauses == [[1]]
    with pytest.raises(symssc.InputError, match="lone 0"):
        read(b"1 0\n0\n-1 2 0\n")


def test_a_compression_bomb_stops_at_the_limit(monkeypatch):
    monkeypatch.setattr(formats, "MAX_FORMULA_BYTES", 10_000)
    with pytest.raises(symssc.InputError, match="10,000 bytes once decompressed"):
        read(gzip.compress(b"p cnf 1 0\n" + 20_000 * b"\n"))
