"""VeriPB is given no objective, but a formula of its own with the bound as a constraint."""

from __future__ import annotations

import os

from symssc._files.output import OutputFile, refuse_overwriting
from symssc._files.text import formula_text
from symssc._terms.errors import OptionError
from symssc._terms.formula import Formula

SUFFIX = ".bound.opb"


def path_beside(formula: Formula, proof: str | None) -> str | None:
    """For a proof with this path, or with none. None if the input itself will do."""
    if formula._objective is None:
        return None
    if proof in (None, "-") or (os.path.exists(proof or "") and not os.path.isfile(proof or "")):
        raise OptionError(f"VeriPB's formula goes to PROOF{SUFFIX}, so the proof must go to a file")
    refuse_overwriting(formula._paths, [f"{proof}{SUFFIX}"])
    return f"{proof}{SUFFIX}"


def write_beside(refuted: Formula, path: str | None) -> None:
    if path is not None:
        plain = refuted._with(refuted._cnf)
        plain._format = "opb"
        with OutputFile(path) as output:
            output.write_whole(formula_text(plain))
