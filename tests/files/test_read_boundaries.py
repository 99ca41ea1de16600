"""What is read never depends on where the reader's blocks end."""

import bz2
import gzip
import io
import lzma
from random import Random

import pytest

import symssc
from symssc._files import source

SPACES = " \t\xa0\u2003\u2009\u202f\u3000"
LINE_ENDS = ["\n", "\r", "\r\n"]
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-be"]
COMPRESSIONS = {"plain": bytes, "gzip": gzip.compress, "bzip2": bz2.compress, "xz": lzma.compress}


class Trickle:
    """A pipe that gives fewer bytes than were asked for."""

    def __init__(self, data, size):
        self.file, self.size = io.BytesIO(data), size

    def read(self, count):
        return self.file.read(min(count, self.size))


def scrambled(random, lines):
    def spelled(word):
        return word.replace("-", random.choice("-\u2212")) + random.choice(SPACES)

    return "".join("".join(map(spelled, line.split())) + random.choice(LINE_ENDS) for line in lines)


def naive_clauses(text):
    lines = [line.replace("\u2212", "-").split() for line in text.splitlines()]
    return [[int(word) for word in line[:-1]] for line in lines if line[0] not in "cp"]


def each_block_size(data, size, monkeypatch):
    for block in range(1, size + 2):
        monkeypatch.setattr(source, "_CHUNK_BYTES", block)
        yield Trickle(data, block) if block % 2 else io.BytesIO(data)


@pytest.mark.parametrize("compression", COMPRESSIONS)
@pytest.mark.parametrize("encoding", ENCODINGS)
def test_a_formula_at_every_block_size(encoding, compression, monkeypatch):
    random = Random(encoding + compression)
    rows = [" ".join(str(random.choice([-1, 1]) * random.randint(1, 999)) for _ in "123")] * 2
    text = scrambled(random, ["p cnf 999 2", "c voilà 1 0", *(f"{row} 0" for row in rows)])
    data = text.encode(encoding)
    for file in each_block_size(COMPRESSIONS[compression](data), len(data), monkeypatch):
        formula = symssc.read_dimacs(file)
        assert (formula.clauses, formula.warnings) == (naive_clauses(text), ())


def test_a_long_clause_without_an_ascii_space(monkeypatch):
    text = "p cnf 999 1\n" + "\xa0".join(map(str, [*range(900, 999), 0]))
    for file in each_block_size(text.encode(), len(text.encode()), monkeypatch):
        assert symssc.read_dimacs(file).clauses == naive_clauses(text)


@pytest.mark.parametrize("compression", ["plain", "gzip"])
@pytest.mark.parametrize("encoding", ENCODINGS)
def test_a_proof_at_every_block_size(encoding, compression, monkeypatch):
    square = [[12, 34], [12, -34], [-12, 34], [-12, -34]]
    data = scrambled(Random(encoding), ["p ssc 1", "c é", "-12 0", "0"]).encode(encoding)
    packed = COMPRESSIONS[compression](data)
    for file in each_block_size(packed, len(data), monkeypatch):
        assert symssc.check(square, file).verified
    for file in each_block_size(packed, len(data), monkeypatch):
        assert symssc.check(square[1:], file).reason.startswith("line 4:")
