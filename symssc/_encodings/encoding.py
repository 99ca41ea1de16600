"""What every encoder returns."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from symssc._proofs.linear import Template
from symssc._terms.linear import Linear
from symssc._terms.work import PYTHON_STEP

# To make a clause and to write it down.
CLAUSE_WORK = 9 * PYTHON_STEP


class Encoding(NamedTuple):
    """Clauses for a constraint over the variables 1..n. Those above n are new."""

    variables: int
    clauses: list[list[int]]
    # Defines the new variables, and makes each clause implied, given the one or two halves.
    derive: Callable[[Template, Sequence[Linear]], None]
