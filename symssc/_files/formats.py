"""Tells a formula's format by its content, and hands it to the reader of that format."""

from __future__ import annotations

import os

from symssc._files.dimacs import DimacsReader
from symssc._files.reader import Reader
from symssc._files.source import Source, name_of, peek, read_chunks
from symssc._terms.errors import InputError, OptionError, printable
from symssc._terms.formula import Formula
from symssc._terms.limits import MAX_FORMULA_BYTES
from symssc._terms.options import require_flag

# The format is told from this much of the text.
_HEAD_BYTES = 1 << 16
_FORMULA_HEADERS = [[b"p", kind] for kind in (b"cnf", b"cnf+", b"knf", b"pcnf", b"wcnf", b"inccnf")]


def read_dimacs(source: Source, *, lenient: bool = False) -> Formula:
    """Read a path, an open file, or "-" for standard input; plain, gzip, bzip2 or xz.

    The file may be DIMACS CNF, with or without XOR lines, KNF, CNF+ or OPB. Harmless oddities end
    up in the formula's `warnings`. A file that may be damaged raises InputError, unless `lenient`
    asks to read it as it stands.

    >>> import io
    >>> read_dimacs(io.StringIO("p cnf 2 1\\n1 -2 0\\n")).clauses
    [[1, -2]]
    """
    head, chunks = peek(read_chunks(source, MAX_FORMULA_BYTES), _HEAD_BYTES)
    formula = _reader(head, name_of(source), require_flag("lenient", lenient)).read(chunks)
    if isinstance(source, str | os.PathLike) and source != "-":
        formula._paths = (os.path.abspath(source),)
    return formula


def _reader(head: bytes, name: str, lenient: bool) -> Reader:
    if not head.lstrip().startswith((b"c", b"p ")):  # the usual file is spared an import
        from symssc._files.opb import OpbReader, is_opb

        if is_opb(head):
            return OpbReader(name, lenient)
    return DimacsReader(name, lenient)


def refuse_replacing_formula(proof: object) -> None:
    """`symssc a.cnf b.cnf` is more likely a slip, or a pattern's matches, than a wish to lose b."""
    if not isinstance(proof, str | os.PathLike) or proof == "-":
        return
    if os.path.isfile(path := os.fsdecode(proof)) and _holds_formula(path):
        raise OptionError(f"{printable(path)}: it holds a formula, which a proof never replaces")


def _holds_formula(path: str) -> bool:
    try:
        head, chunks = peek(read_chunks(path, MAX_FORMULA_BYTES), _HEAD_BYTES)
    except InputError:
        return False
    lines = [line.split()[:2] for line in head.lower().splitlines()]
    if any(words in _FORMULA_HEADERS or words == [b"*", b"#variable="] for words in lines):
        return True
    reader = _reader(head, path, False)
    try:
        reader.read(chunks)
    except InputError:  # a proof fails as a formula, at the latest on its empty clause
        return reader.header is not None
    return True
