"""Where VeriPB cannot read the input, the formula that a proof refutes is written beside it."""

from __future__ import annotations

import os
import re
from copy import copy
from itertools import chain

from symssc._files.output import OutputFile, refuse_overwriting
from symssc._files.reader import lines_of
from symssc._files.source import read_bytes
from symssc._files.text import formula_text
from symssc._scheduling.child import Notify
from symssc._terms.errors import InputError, OptionError, printable
from symssc._terms.formula import Formula
from symssc._terms.limits import MAX_FORMULA_BYTES

_MARK = "* written by symssc: the formula that the proof beside it refutes\n"
# What every version of VeriPB reads.
_NAME = r"[A-Za-z][][{}^\w-]+"
_CNF_LINE = re.compile(rb"c[\t -~]*|p cnf \d+ \d+ *|( *-?[1-9]\d* )* *0 *|")
_OPB_LINE = re.compile(rb"\*[\t -~]*|( *[+-]?\d+ +~?%b )+ *>?= *[+-]?\d+ *; *|" % _NAME.encode())


def with_readable_names(formula: Formula) -> Formula:
    if all(re.fullmatch(_NAME, name, re.ASCII) for name in formula.names or ()):
        return formula
    numbered = copy(formula)
    numbered.names = None
    return numbered


def path_beside(formula: Formula, proof: str | None, notify: Notify) -> str | None:
    """For a proof with this path, or with none. None if nothing is to be written."""
    if formula._xors:
        raise OptionError("VeriPB reads no XOR constraints; use the proof format ssc")
    is_mixed = formula._linear and len(formula._cnf)
    # The user could not well write these formulas.
    is_needed = formula._objective is not None or formula._own is not None or is_mixed
    if not is_needed and _is_readable(formula):
        return None
    suffix = ".input.opb" if formula._objective is None else ".bound.opb"
    if proof is None or proof == "-" or (os.path.exists(proof) and not os.path.isfile(proof)):
        cause = f"VeriPB's formula goes to PROOF{suffix}, so the proof must go to a file"
        if is_needed:
            raise OptionError(cause)
        notify("warning", f"VeriPB cannot read the input as it stands; {cause}")
        return None
    refuse_overwriting(formula._paths, [path := proof + suffix])
    if os.path.lexists(path) and not _is_ours(path):
        cause = "VeriPB's formula goes there, but symssc has not written that file"
        raise OptionError(f"{printable(path)}: {cause}; move it, or rename the proof")
    if formula._objective is None:
        notify("warning", f"VeriPB cannot read the input as it stands, so give it {path}")
    return path


def _is_readable(formula: Formula) -> bool:
    if formula.warnings or formula._is_assumed or with_readable_names(formula) is not formula:
        return False
    if not formula._paths or not os.path.isfile(formula._paths[0]):  # it cannot be read again
        return not formula._is_opb
    lines = lines_of(read_bytes(formula._paths[0], MAX_FORMULA_BYTES))
    try:
        if formula._is_opb and not next(lines).startswith(b"* #variable= "):
            return False
        return all(map((_OPB_LINE if formula._is_opb else _CNF_LINE).fullmatch, lines))
    except InputError:
        return False


def _is_ours(path: str) -> bool:
    if not os.path.isfile(path):
        return False
    start = next(read_bytes(path, MAX_FORMULA_BYTES), b"")
    return not start or start.partition(b"\n")[2].startswith(_MARK.encode())


def write_beside(refuted: Formula, path: str | None) -> None:
    if path is not None:
        plain = refuted._with(refuted._cnf)
        plain._format = "opb"
        text = formula_text(plain)
        with OutputFile(path) as output:
            output.write_whole(chain([next(text), _MARK], text))
