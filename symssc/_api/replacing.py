"""Which files a proof may replace."""

from __future__ import annotations

import os

from symssc._files.dimacs import DimacsReader
from symssc._files.formats import HEAD_BYTES, reader_for
from symssc._files.source import peek, read_chunks
from symssc._terms.errors import InputError, OptionError, printable
from symssc._terms.limits import MAX_FORMULA_BYTES

_FORMULA_HEADERS = [[b"p", kind] for kind in b"cnf cnf+ knf pcnf wcnf wcnf+ inccnf".split()]


def refuse_replacing(proof: object, *, is_second_name: bool = False) -> None:
    """`symssc a.cnf b` is more likely a slip, or a pattern's matches, than a wish to lose b."""
    if not isinstance(proof, str | os.PathLike) or proof == "-":
        return
    if not os.path.isfile(path := os.fsdecode(proof)) or not os.path.getsize(path):
        return
    if _holds_formula(path):
        raise OptionError(f"{printable(path)}: it holds a formula, which a proof never replaces")
    if is_second_name and not _holds_proof(path):
        cause = "a second file name replaces only a proof; to replace this file, use --proof"
        raise OptionError(f"{printable(path)}: {cause}")


def _holds_formula(path: str) -> bool:
    try:
        head, chunks = peek(read_chunks(path, MAX_FORMULA_BYTES), HEAD_BYTES)
        lines = [line.split()[:2] for line in head.lower().splitlines()]
        if any(words in _FORMULA_HEADERS or words == [b"*", b"#variable="] for words in lines):
            return True
        reader, chunks = reader_for(head, chunks, path, False, False)
    except InputError:
        return False
    if isinstance(reader, DimacsReader):
        reader.may_be_maxsat = False
    try:
        reader.read(chunks)
    except InputError:  # a proof fails as a formula, at the latest on its empty clause
        return reader.header is not None
    return True


def _holds_proof(path: str) -> bool:
    """One without a header could be a damaged formula, unless it ends in the empty clause."""
    from symssc._checker.formats import ProofText, UnknownFormat

    try:
        pieces, last = iter(proof := ProofText(path)), b""
        for piece in pieces:
            if not last and piece.startswith((b"p ssc ", b"pseudo-Boolean proof")):
                return True
            last = piece.rstrip() or last
    except (InputError, UnknownFormat):
        return False
    return last.rpartition(b"\n")[2].strip() == b"0" and proof.other_format() is None
