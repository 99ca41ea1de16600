"""Tells a formula's format by its content, and hands it to the reader of that format."""

from __future__ import annotations

import os
from collections.abc import Iterator

from symssc._files.dimacs import DimacsReader
from symssc._files.reader import Reader
from symssc._files.source import Source, name_of, peek, read_chunks, suffix_of
from symssc._terms.errors import InputError
from symssc._terms.formula import Formula
from symssc._terms.limits import MAX_FORMULA_BYTES
from symssc._terms.options import require_flag

# The format is told from this much of the text.
HEAD_BYTES = 1 << 16


def read_dimacs(source: Source, *, lenient: bool = False, wcnf: bool = False) -> Formula:
    """Read a path, an open file, or "-" for standard input; plain or compressed.

    The file may be DIMACS CNF, with or without XOR lines, KNF, CNF+, OPB, WBO or MaxSAT. One that
    could be CNF or MaxSAT is told by `wcnf` or by its suffix. Harmless oddities end up in the
    formula's `warnings`. A file that may be damaged or may mean something else raises InputError,
    unless `lenient` asks to read it as it stands.

    >>> import io
    >>> read_dimacs(io.StringIO("p cnf 2 1\\n1 -2 0\\n")).clauses
    [[1, -2]]
    """
    head, chunks = peek(read_chunks(source, MAX_FORMULA_BYTES), HEAD_BYTES)
    name, lenient = name_of(source), require_flag("lenient", lenient)
    try:
        reader, chunks = reader_for(head, chunks, name, lenient, require_flag("wcnf", wcnf))
        formula = reader.read(chunks)
    except InputError:
        from symssc._files.foreign import foreign_format

        if what := foreign_format(head):
            raise InputError(f"{name}: {what}") from None
        raise
    if isinstance(source, str | os.PathLike) and source != "-":
        formula._paths = (os.path.abspath(source),)
    return formula


def reader_for(
    head: bytes, chunks: Iterator[bytes], name: str, lenient: bool, wcnf: bool
) -> tuple[Reader, Iterator[bytes]]:
    """Also returns all the chunks again. The usual file is spared the imports."""
    dimacs = DimacsReader(name, lenient)
    if not wcnf and (head.startswith(b"p cnf ") or (head[:1] == b"c" and b"\np cnf " in head)):
        return dimacs, chunks
    from symssc._files.foreign import LP
    from symssc._files.opb import OpbReader, is_opb
    from symssc._files.wcnf import WcnfReader, is_wcnf

    suffix = suffix_of(name)
    if not wcnf and is_opb(head):
        # lp_solve's files can look just like OPB, but their variables are real numbers.
        if suffix == ".lp" and b"#variable" not in head:
            raise InputError(f"{name}: {LP}")
        return OpbReader(name, lenient), chunks
    told, chunks = (True, chunks) if wcnf else is_wcnf(chunks, is_named_so=suffix == ".wcnf")
    dimacs.may_be_maxsat = told is None and suffix not in (".cnf", ".dimacs")
    return WcnfReader(name, lenient) if told else dimacs, chunks
