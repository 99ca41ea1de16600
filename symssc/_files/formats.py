"""Tells a formula's format by its content, and hands it to the reader of that format."""

from __future__ import annotations

import os
from collections.abc import Iterator

from symssc._files.dimacs import DimacsReader
from symssc._files.output import COMPRESSIONS
from symssc._files.reader import Reader
from symssc._files.source import Source, name_of, peek, read_chunks
from symssc._terms.errors import InputError, OptionError, printable
from symssc._terms.formula import Formula
from symssc._terms.limits import MAX_FORMULA_BYTES
from symssc._terms.options import require_flag

# The format is told from this much of the text.
_HEAD_BYTES = 1 << 16
_FORMULA_HEADERS = [[b"p", kind] for kind in (b"cnf", b"cnf+", b"knf", b"pcnf", b"wcnf", b"inccnf")]


def read_dimacs(source: Source, *, lenient: bool = False, wcnf: bool = False) -> Formula:
    """Read a path, an open file, or "-" for standard input; plain, gzip, bzip2 or xz.

    The file may be DIMACS CNF, with or without XOR lines, KNF, CNF+, OPB or MaxSAT. One that could
    be CNF too is MaxSAT if `wcnf` says so, or if it has no header and that suffix. Harmless
    oddities end up in the formula's `warnings`. A file that may be damaged raises InputError,
    unless `lenient` asks to read it as it stands.

    >>> import io
    >>> read_dimacs(io.StringIO("p cnf 2 1\\n1 -2 0\\n")).clauses
    [[1, -2]]
    """
    head, chunks = peek(read_chunks(source, MAX_FORMULA_BYTES), _HEAD_BYTES)
    name, lenient = name_of(source), require_flag("lenient", lenient)
    reader, chunks = _reader(head, chunks, name, require_flag("wcnf", wcnf))
    formula = reader(name, lenient).read(chunks)
    if isinstance(source, str | os.PathLike) and source != "-":
        formula._paths = (os.path.abspath(source),)
    return formula


def _reader(
    head: bytes, chunks: Iterator[bytes], name: str, wcnf: bool
) -> tuple[type[Reader], Iterator[bytes]]:
    """Also returns all the chunks again. The usual file is spared the imports."""
    if not wcnf and (head.startswith(b"p cnf ") or (head[:1] == b"c" and b"\np cnf " in head)):
        return DimacsReader, chunks
    from symssc._files.opb import OpbReader, is_opb

    if not wcnf and is_opb(head):
        return OpbReader, chunks
    from symssc._files.wcnf import WcnfReader, is_wcnf

    stem, suffix = os.path.splitext(name.lower())
    is_named_so = (stem if suffix in COMPRESSIONS else stem + suffix).endswith(".wcnf")
    if not wcnf:
        wcnf, chunks = is_wcnf(chunks, is_named_so=is_named_so)
    return WcnfReader if wcnf else DimacsReader, chunks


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
    kind, chunks = _reader(head, chunks, path, False)
    reader = kind(path, False)
    try:
        reader.read(chunks)
    except InputError:  # a proof fails as a formula, at the latest on its empty clause
        return reader.header is not None
    return True
